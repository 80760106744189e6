package pay

import (
	"cmp"
	"context"

	"github.com/stripe/stripe-go/v85"

	"meterbook/billing/payment"
)

// Connect stores settings once Stripe has accepted their key. An empty secret keeps the current one.
func (s *Stripe) Connect(ctx context.Context, submitted payment.Settings) error {
	settings, err := s.store.MergeStripeSettings(ctx, submitted)
	if err != nil {
		return err
	}
	if err := s.with(settings).probe(ctx); err != nil {
		return userError(err)
	}
	return s.store.ConnectStripe(ctx, settings)
}

// Test checks the API key, looks for lost webhooks, and schedules an immediate check of every open payment.
func (s *Stripe) Test(ctx context.Context) error {
	c, err := s.client(ctx)
	if err != nil {
		return err
	}
	if err := c.probe(ctx); err != nil {
		return userError(err)
	}
	return cmp.Or(userError(c.readEvents(ctx)), s.store.CheckPaymentsNow(ctx))
}

// probe lists each kind of object that is needed, to find a restricted key that lacks a permission.
func (c client) probe(ctx context.Context) error {
	one := stripe.ListParams{Limit: new(int64(1))}
	for _, read := range []func() error{
		func() error {
			return c.api.V1CheckoutSessions.List(ctx, &stripe.CheckoutSessionListParams{ListParams: one}).Err()
		},
		func() error {
			return c.api.V1PaymentIntents.List(ctx, &stripe.PaymentIntentListParams{ListParams: one}).Err()
		},
		func() error {
			return c.api.V1SetupIntents.List(ctx, &stripe.SetupIntentListParams{ListParams: one}).Err()
		},
		func() error {
			return c.api.V1PaymentMethods.List(ctx, &stripe.PaymentMethodListParams{ListParams: one}).Err()
		},
		func() error { return c.api.V1Refunds.List(ctx, &stripe.RefundListParams{ListParams: one}).Err() },
		func() error { return c.api.V1Disputes.List(ctx, &stripe.DisputeListParams{ListParams: one}).Err() },
		func() error { return c.api.V1Events.List(ctx, &stripe.EventListParams{ListParams: one}).Err() },
	} {
		if err := read(); err != nil {
			return sanitize(err)
		}
	}
	return nil
}
