package api

import (
	"context"
	"time"

	"meterbook/billing"
	"meterbook/store/accounting"
	"meterbook/views/wire"
)

type newResource struct {
	ID         billing.ResourceID `json:"id"`
	Name       string             `json:"name,omitempty" doc:"What the portal calls it; by default its id."`
	Account    billing.AccountID  `json:"account"`
	Product    billing.ProductID  `json:"product"`
	Plan       billing.PlanID     `json:"plan,omitempty" doc:"By default the book's default."`
	Region     billing.RegionID   `json:"region,omitempty" doc:"By default the book's first."`
	Attributes billing.Data       `json:"attributes,omitempty"`
}

func (s *server) createResource(ctx context.Context, in *struct{ Body newResource }) (wire.Resource, error) {
	n := in.Body
	r, err := s.Store.CreateResource(ctx, accounting.NewResource{
		ID: n.ID, Name: n.Name, Account: n.Account, Product: n.Product, Plan: n.Plan, Region: n.Region,
		Attributes: n.Attributes,
	})
	return wire.NewResource(r), unknownAccountAsInvalid(err)
}

func (s *server) getResource(ctx context.Context, in *byID[billing.ResourceID]) (wire.Resource, error) {
	r, err := s.Store.Resource(ctx, in.ID)
	return wire.NewResource(r), err
}

func (s *server) listResources(ctx context.Context, in *struct {
	Account billing.AccountID `query:"account"`
	Product billing.ProductID `query:"product"`
	Plan    billing.PlanID    `query:"plan"`
	State   string            `query:"state" enum:"live,active,suspended,released" doc:"Live is active or suspended."`
	Search  string            `query:"search" doc:"Part of an id or a name."`
	wire.ListQuery
}) (wire.List[wire.ResourceSummary], error) {
	state := billing.ResourceState(in.State)
	page, err := s.Store.Resources(ctx, accounting.ResourceFilter{
		Account: in.Account, Product: in.Product, Plan: in.Plan, Search: in.Search,
		Live: in.State == "live", Active: state == billing.Active, Held: state == billing.Suspended,
		Released: state == billing.Released,
	}, in.Paging())
	return wire.NewList(page, wire.NewResourceSummary), err
}

type resourceChange struct {
	Plan       billing.PlanID `json:"plan,omitempty"`
	Attributes billing.Data   `json:"attributes,omitempty" doc:"Those left out keep their values."`
}

func (s *server) changeResource(ctx context.Context, in *struct {
	ID   billing.ResourceID `path:"id"`
	Body resourceChange
}) (wire.Resource, error) {
	r, err := s.Store.ChangeResource(ctx, in.ID, in.Body.Plan, in.Body.Attributes)
	return wire.NewResource(r), err
}

func (s *server) releaseResource(ctx context.Context, in *byID[billing.ResourceID]) (wire.Resource, error) {
	r, err := s.Store.ReleaseResource(ctx, in.ID)
	return wire.NewResource(r), err
}

func (s *server) setSuspended(suspended bool) func(context.Context, *byID[billing.ResourceID]) (wire.Resource, error) {
	return func(ctx context.Context, in *byID[billing.ResourceID]) (wire.Resource, error) {
		r, err := s.Store.HoldResource(ctx, in.ID, suspended)
		return wire.NewResource(r), err
	}
}

type postponement struct {
	Until time.Time `json:"until"`
}

func (s *server) postponeRelease(ctx context.Context, in *struct {
	ID   billing.ResourceID `path:"id"`
	Body postponement
}) (wire.Resource, error) {
	until, err := optionalTime("until", &in.Body.Until)
	if err != nil {
		return wire.Resource{}, err
	}
	r, err := s.Store.PostponeRelease(ctx, in.ID, until)
	return wire.NewResource(r), err
}
