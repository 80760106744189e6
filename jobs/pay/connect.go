package pay

import (
	"cmp"
	"context"

	"github.com/stripe/stripe-go/v85"

	"meterbook/billing/payment"
)

// Connect stores settings once Stripe has accepted their key. An empty secret keeps the one in use.
func (s *Stripe) Connect(ctx context.Context, typed payment.Settings) error {
	settings, err := s.store.MergeStripeSettings(ctx, typed)
	if err != nil {
		return err
	}
	if err := s.with(settings).probe(ctx); err != nil {
		return shown(err)
	}
	return s.store.ConnectStripe(ctx, settings)
}

// Test tries the key, looks for lost webhooks, and has the job check every open payment at once.
func (s *Stripe) Test(ctx context.Context) error {
	l, err := s.link(ctx)
	if err != nil {
		return err
	}
	if err := l.probe(ctx); err != nil {
		return shown(err)
	}
	return cmp.Or(shown(l.readEvents(ctx)), s.store.CheckPaymentsNow(ctx))
}

// probe reads one of each thing that a restricted key might be kept from.
func (l link) probe(ctx context.Context) error {
	one := stripe.ListParams{Limit: new(int64(1))}
	for _, read := range []func() error{
		func() error {
			return l.api.V1CheckoutSessions.List(ctx, &stripe.CheckoutSessionListParams{ListParams: one}).Err()
		},
		func() error {
			return l.api.V1PaymentIntents.List(ctx, &stripe.PaymentIntentListParams{ListParams: one}).Err()
		},
		func() error {
			return l.api.V1SetupIntents.List(ctx, &stripe.SetupIntentListParams{ListParams: one}).Err()
		},
		func() error {
			return l.api.V1PaymentMethods.List(ctx, &stripe.PaymentMethodListParams{ListParams: one}).Err()
		},
		func() error { return l.api.V1Refunds.List(ctx, &stripe.RefundListParams{ListParams: one}).Err() },
		func() error { return l.api.V1Disputes.List(ctx, &stripe.DisputeListParams{ListParams: one}).Err() },
		func() error { return l.api.V1Events.List(ctx, &stripe.EventListParams{ListParams: one}).Err() },
	} {
		if err := read(); err != nil {
			return faultOf(err)
		}
	}
	return nil
}
