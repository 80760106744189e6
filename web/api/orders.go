package api

import (
	"cmp"
	"context"

	"meterbook/billing"
	"meterbook/billing/subscription"
	"meterbook/store"
	"meterbook/store/accounting"
	"meterbook/store/system"
	"meterbook/views/wire"
)

// orderRequest is a request for an order on a subscription.
type orderRequest[Body any] struct {
	ID      billing.SubscriptionID `path:"id"`
	Preview bool                   `query:"preview" doc:"Price it and change nothing."`
	Key     store.IdempotencyKey   `header:"Idempotency-Key" doc:"The same request with the same key replays its answer."`
	Body    Body
}

// order places an order, or previews it, unless the price is not the expected one.
func (s *server) order(
	ctx context.Context, preview bool, key store.IdempotencyKey, expected *decimal,
	place func(accounting.Consent) (subscription.Quote, error),
) (wire.Order, error) {
	amount, err := parseOptional("expected_amount", expected, decimal.amount)
	if err != nil {
		return wire.Order{}, err
	}
	quote, err := place(accounting.Consent{Preview: preview, Amount: amount, Key: key})
	return withStatus(ctx, s, err, func(status system.Status) wire.Order {
		order := wire.NewOrder(quote.Order, status.Catalog)
		order.Shortfall = quote.Short
		return order
	})
}

type purchase struct {
	ID        billing.SubscriptionID `json:"id"`
	Account   billing.AccountID      `json:"account"`
	Product   billing.ProductID      `json:"product"`
	Plan      billing.PlanID         `json:"plan"`
	Region    billing.RegionID       `json:"region,omitempty" doc:"By default that of the resources, or else the book's first."`
	Units     *int64                 `json:"units,omitempty" doc:"Required, unless the plan's maximum is 1." example:"1"`
	Months    *int                   `json:"months,omitempty" doc:"Required, unless it is a trial: then it is the term that auto_renew buys, by default the shortest." example:"1"`
	Trial     bool                   `json:"trial,omitempty" doc:"Start with the plan's free term. An account gets one trial of a product."`
	Resources []billing.ResourceID   `json:"resources,omitempty" doc:"Up to 100 resources to move onto the plan."`
	AutoRenew bool                   `json:"auto_renew,omitempty" doc:"Renew it automatically, for the same term."`
	Coupon    billing.CouponCode     `json:"coupon,omitempty" doc:"A code to redeem first. It stays unused if the purchase is refused."`
	Expected  *decimal               `json:"expected_amount,omitempty" doc:"Any other price is refused."`
}

func (s *server) purchase(ctx context.Context, in *struct {
	Preview bool                 `query:"preview" doc:"Price it and change nothing."`
	Key     store.IdempotencyKey `header:"Idempotency-Key" doc:"The same request with the same key replays its answer."`
	Body    purchase
}) (wire.Order, error) {
	request, err := s.purchaseRequest(ctx, in.Body)
	if err != nil {
		return wire.Order{}, err
	}
	order, err := s.order(ctx, in.Preview, in.Key, in.Body.Expected, func(c accounting.Consent) (subscription.Quote, error) {
		request.Consent = c
		return s.Store.Purchase(ctx, request)
	})
	return order, unknownAccountAsInvalid(err)
}

// purchaseRequest fills in what a purchase may leave out, and refuses it if anything else is missing.
func (s *server) purchaseRequest(ctx context.Context, p purchase) (accounting.Purchase, error) {
	request := accounting.Purchase{
		ID: p.ID, Account: p.Account, Product: p.Product, Plan: p.Plan, Region: p.Region,
		Units: *cmp.Or(p.Units, new(int64(1))), Months: *cmp.Or(p.Months, new(0)), Auto: p.AutoRenew, Trial: p.Trial,
		Coupon: accounting.CouponEntry{Code: p.Coupon},
	}
	if len(p.Resources) > 0 {
		request.Resources = &p.Resources
	}
	if p.Months == nil && !p.Trial {
		return request, billing.Invalidf("months", "is missing")
	}
	if p.Units != nil {
		return request, nil
	}
	status, err := s.Store.Status(ctx)
	if err != nil {
		return request, err
	}
	if e := status.Catalog.At(p.Product, status.Now); e != nil { // The store reports an unknown product or plan.
		if plan := e.Plan(p.Plan); plan != nil && plan.Prepaid != nil && !plan.Prepaid.IsFlat() {
			return request, billing.Invalidf("units", "is missing")
		}
	}
	return request, nil
}

type subscriptionChange struct {
	Units    *int64         `json:"units,omitempty"`
	Plan     billing.PlanID `json:"plan,omitempty"`
	Expected *decimal       `json:"expected_amount,omitempty" doc:"Any other price is refused."`
}

func (s *server) changeSubscription(ctx context.Context, in *orderRequest[subscriptionChange]) (wire.Order, error) {
	return s.order(ctx, in.Preview, in.Key, in.Body.Expected, func(c accounting.Consent) (subscription.Quote, error) {
		return s.Store.Change(ctx, accounting.Change{ID: in.ID, Units: in.Body.Units, Plan: in.Body.Plan, Consent: c})
	})
}

type renewal struct {
	Months   int      `json:"months"`
	Expected *decimal `json:"expected_amount,omitempty" doc:"Any other price is refused."`
}

func (s *server) renew(ctx context.Context, in *orderRequest[renewal]) (wire.Order, error) {
	return s.order(ctx, in.Preview, in.Key, in.Body.Expected, func(c accounting.Consent) (subscription.Quote, error) {
		return s.Store.Renew(ctx, accounting.Renewal{ID: in.ID, Months: in.Body.Months, Consent: c})
	})
}

type cancellation struct {
	Expected *decimal `json:"expected_amount,omitempty" doc:"Any other refund is refused."`
}

func (s *server) cancel(ctx context.Context, in *orderRequest[*cancellation]) (wire.Order, error) {
	expected := cmp.Or(in.Body, &cancellation{}).Expected
	return s.order(ctx, in.Preview, in.Key, expected, func(c accounting.Consent) (subscription.Quote, error) {
		return s.Store.Cancel(ctx, accounting.Cancellation{ID: in.ID, Consent: c})
	})
}

type orderCorrection struct {
	Amount decimal `json:"amount" doc:"Before tax, and negative."`
	Reason string  `json:"reason,omitempty" doc:"Required, except in a preview."`
}

func (s *server) correctOrder(ctx context.Context, in *correctionRequest[string, orderCorrection]) (wire.Order, error) {
	id, errID := parseSerial[billing.OrderID]("order", in.ID)
	amount, errAmount := in.Body.Amount.amount("amount")
	if err := cmp.Or(errID, errAmount); err != nil {
		return wire.Order{}, err
	}
	correct := s.Store.CorrectOrder
	if in.Preview {
		correct = s.Store.PreviewOrderCorrection
	}
	order, err := correct(ctx, accounting.OrderCorrection{Order: id, Amount: amount, Reason: in.Body.Reason, Key: in.Key})
	return withStatus(ctx, s, err, func(status system.Status) wire.Order { return wire.NewOrder(order, status.Catalog) })
}

func (s *server) getOrder(ctx context.Context, in *byID[string]) (wire.Order, error) {
	id, err := parseSerial[billing.OrderID]("order", in.ID)
	if err != nil {
		return wire.Order{}, err
	}
	order, err := s.Store.Order(ctx, id)
	return withStatus(ctx, s, err, func(status system.Status) wire.Order { return wire.NewOrder(order, status.Catalog) })
}

func (s *server) listOrders(ctx context.Context, in *struct {
	ID           billing.AccountID      `path:"id"`
	Subscription billing.SubscriptionID `query:"subscription"`
	wire.ListQuery
}) (wire.List[wire.Order], error) {
	page, err := s.Store.Orders(ctx, in.ID, in.Subscription, in.Paging())
	return withStatus(ctx, s, err, func(status system.Status) wire.List[wire.Order] {
		return wire.NewList(page, func(o subscription.Order) wire.Order { return wire.NewOrder(o, status.Catalog) })
	})
}
