package api

import (
	"context"
	"encoding/json"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"meterbook/billing"
	"meterbook/billing/subscription"
	"meterbook/store"
	"meterbook/store/accounting"
	"meterbook/store/system"
	"meterbook/views/wire"
)

func subscriptionResponse(sub subscription.Subscription, status system.Status) wire.Subscription {
	return wire.NewSubscription(sub, status.Catalog.At(sub.Product, status.Now))
}

func (s *server) getSubscription(ctx context.Context, in *byID[billing.SubscriptionID]) (wire.Subscription, error) {
	sub, err := s.Store.Subscription(ctx, in.ID)
	return withStatus(ctx, s, err, func(status system.Status) wire.Subscription {
		return subscriptionResponse(sub, status)
	})
}

func (s *server) listSubscriptions(ctx context.Context, in *struct {
	Account   billing.AccountID `query:"account"`
	Product   billing.ProductID `query:"product"`
	Live      bool              `query:"live" doc:"Leave out those that have been released."`
	ExpiresBy string            `query:"expires_by"`
	wire.ListQuery
}) (list wire.List[wire.Subscription], err error) {
	expiresBy, err := queryTime("expires_by", in.ExpiresBy, time.UTC)
	if err != nil {
		return list, err
	}
	filter := accounting.SubscriptionFilter{Account: in.Account, Product: in.Product, Live: in.Live, ExpiresBy: expiresBy}
	page, err := s.Store.Subscriptions(ctx, filter, in.Paging())
	return withStatus(ctx, s, err, func(status system.Status) wire.List[wire.Subscription] {
		return wire.NewList(page, func(sub subscription.Subscription) wire.Subscription {
			return subscriptionResponse(sub, status)
		})
	})
}

type renewalMode struct {
	Renewal subscription.Mode `json:"renewal,omitempty" enum:"manual,auto,none"`
	Months  int               `json:"renewal_months,omitempty" minimum:"0" doc:"The term that auto buys; by default the one it has, or the shortest."`
	Next    nextTerm          `json:"next,omitempty"`
}

// nextTerm tells a field that is null, which withdraws a scheduled change, from one that is left out.
type nextTerm struct{ change *subscription.Selection }

func (n *nextTerm) UnmarshalJSON(text []byte) error {
	n.change = new(subscription.Selection)
	return json.Unmarshal(text, n.change)
}

func (nextTerm) Schema(huma.Registry) *huma.Schema {
	s := &huma.Schema{
		Type: huma.TypeObject, Nullable: true, AdditionalProperties: false, MinProperties: new(1),
		Description: "A change for the next term that is bought. What it leaves out stays as it is. Null withdraws it.",
		Properties: map[string]*huma.Schema{
			"plan":  {Type: huma.TypeString, MinLength: new(1)},
			"units": {Type: huma.TypeInteger, Format: "int64", Minimum: new(1.0)},
		},
	}
	s.PrecomputeMessages()
	return s
}

func (s *server) setRenewal(ctx context.Context, in *struct {
	ID   billing.SubscriptionID `path:"id"`
	Body renewalMode
}) (wire.Subscription, error) {
	if in.Body == (renewalMode{}) {
		return wire.Subscription{}, billing.Invalidf("renewal", "is missing")
	}
	sub, err := s.Store.EditRenewal(ctx, accounting.RenewalEdit{
		ID: in.ID, Mode: in.Body.Renewal, Months: in.Body.Months, Next: in.Body.Next.change,
	})
	return withStatus(ctx, s, err, func(status system.Status) wire.Subscription {
		return subscriptionResponse(sub, status)
	})
}

type reminder struct {
	Notice billing.NoticeID `json:"notice" doc:"The id of the notice that was issued."`
}

type reminderRequest[ID ~string] struct {
	ID  ID                   `path:"id"`
	Key store.IdempotencyKey `header:"Idempotency-Key" doc:"The same request with the same key sends no second notice."`
}

func (s *server) remind(ctx context.Context, in *reminderRequest[billing.SubscriptionID]) (reminder, error) {
	id, err := s.Store.Remind(ctx, in.ID, in.Key)
	return reminder{id}, err
}

func (s *server) remindDebtor(ctx context.Context, in *reminderRequest[billing.AccountID]) (reminder, error) {
	id, err := s.Store.RemindDebtor(ctx, in.ID, in.Key)
	return reminder{id}, err
}
