package api

import (
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/entitlement"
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
	CreatedAt  *time.Time         `json:"created_at,omitempty" doc:"When it began, if that was before now. The time since is billed."`
	Reason     string             `json:"reason,omitempty" doc:"Why it began earlier or reuses an id, for the audit log."`
	ReuseID    bool               `json:"reuse_id,omitempty" doc:"Take the id of a released resource even if this account has had it. It needs a reason."`
}

func (s *server) createResource(ctx context.Context, in *struct {
	Preview bool `query:"preview" doc:"Say what an earlier created_at would bill, and create nothing."`
	Body    newResource
}) (changed wire.ChangedResource, err error) {
	b := in.Body
	n := accounting.NewResource{
		ID: b.ID, Name: b.Name, Account: b.Account, Product: b.Product, Plan: b.Plan, Region: b.Region,
		Attributes: b.Attributes, Reason: b.Reason, ReuseID: b.ReuseID,
	}
	if n.CreatedAt, err = optionalTime("created_at", b.CreatedAt); err != nil {
		return changed, err
	}
	var r entitlement.Entitled
	var effect bill.Backdating
	if in.Preview || b.CreatedAt != nil {
		r, effect, err = s.Store.PreviewResource(ctx, n)
	}
	if err == nil && !in.Preview {
		r, err = s.Store.CreateResource(ctx, n)
	}
	return wire.NewChangedResource(r, effect), unknownAccountAsInvalid(err)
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
	CreatedAt  *time.Time     `json:"created_at,omitempty" doc:"An earlier start, whose time is billed. Send it without plan and attributes."`
	Reason     string         `json:"reason,omitempty" doc:"Required with created_at, except in a preview."`
}

func (s *server) changeResource(ctx context.Context, in *struct {
	ID      billing.ResourceID `path:"id"`
	Preview bool               `query:"preview" doc:"Say what an earlier created_at would bill, and change nothing."`
	Body    resourceChange
}) (changed wire.ChangedResource, _ error) {
	b := in.Body
	start, err := optionalTime("created_at", b.CreatedAt)
	switch {
	case err != nil:
		return changed, err
	case b.CreatedAt == nil && in.Preview:
		return changed, billing.Invalidf("created_at", "is missing")
	case b.CreatedAt == nil:
		r, err := s.Store.ChangeResource(ctx, in.ID, b.Plan, b.Attributes)
		return wire.NewChangedResource(r, bill.Backdating{}), err
	case b.Plan != "" || len(b.Attributes) > 0:
		return changed, billing.Invalidf("created_at", "cannot be sent together with plan or attributes")
	}
	effect, err := s.Store.BackdateResource(ctx,
		accounting.Backdate{Resource: in.ID, Start: start, Reason: b.Reason, Preview: in.Preview})
	if err != nil {
		return changed, err
	}
	r, err := s.Store.Resource(ctx, in.ID)
	return wire.NewChangedResource(r, effect), err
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
