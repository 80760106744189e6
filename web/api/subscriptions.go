package api

import (
	"context"
	"time"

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
}

func (s *server) setRenewal(ctx context.Context, in *struct {
	ID   billing.SubscriptionID `path:"id"`
	Body renewalMode
}) (wire.Subscription, error) {
	if in.Body == (renewalMode{}) {
		return wire.Subscription{}, billing.Invalidf("renewal", "is missing")
	}
	sub, err := s.Store.SetRenewal(ctx, in.ID, in.Body.Renewal, in.Body.Months)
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
