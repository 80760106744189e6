package pay

import (
	"context"
	"log/slog"
	"strings"

	"github.com/stripe/stripe-go/v85"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/payment"
	"meterbook/store"
	"meterbook/store/accounting"
)

// Visit describes a Checkout session: what it shows, and where it sends the customer afterwards.
type Visit struct {
	accounting.Checkout
	Title  string
	Email  string
	Locale string
	Done   func(payment.ID) string
	Back   string
}

// Checkout starts a payment, and returns the address of Stripe's page for it.
func (s *Stripe) Checkout(ctx context.Context, v Visit) (string, error) {
	c, err := s.client(store.Privileged(ctx))
	if err != nil {
		return "", err
	}
	p, err := s.store.OpenCheckout(ctx, v.Checkout)
	if err != nil {
		return "", err
	}
	return c.openSession(ctx, p, v)
}

// CheckoutFor returns the address of Stripe's page for a payment that is stored already.
func (s *Stripe) CheckoutFor(ctx context.Context, id payment.ID, v Visit) (string, error) {
	k, err := s.store.Payment(ctx, id)
	if err != nil {
		return "", err
	}
	c, err := s.client(store.Privileged(ctx))
	if err != nil {
		return "", err
	}
	v.Consent = k.Consent != ""
	return c.openSession(ctx, k.Payment, v)
}

func (c client) openSession(ctx context.Context, p payment.Payment, v Visit) (string, error) {
	ctx = store.Privileged(ctx) // The payment is the customer's own, and Stripe says how it stands.
	if p.State == payment.Succeeded {
		return v.Done(p.ID), nil // The form was sent again.
	}
	session, err := c.api.V1CheckoutSessions.Create(ctx, v.params(p))
	if err := sanitize(err); err != nil {
		slog.WarnContext(ctx, "cannot open Checkout", "payment", p.ID, "error", err)
		if f := definiteFailure(err); f != nil {
			if _, err := c.store.RecordPayment(ctx, p.ID, f.outcome()); err != nil {
				return "", err
			}
		}
		return "", userError(err)
	}
	// The URL is returned only after the session is stored, so no unknown session can be paid.
	_, err = c.store.RecordPayment(ctx, p.ID, payment.Outcome{State: payment.Open, Session: payment.Ref(session.ID)})
	return session.URL, err
}

// stripeLocale leaves any added language to the browser, because Stripe rejects a locale that it does not have.
func (v Visit) stripeLocale() string {
	if language := billing.Language(v.Locale); language == billing.English || language == billing.Chinese {
		return v.Locale
	}
	return "auto"
}

func (v Visit) params(p payment.Payment) *stripe.CheckoutSessionCreateParams {
	params := &stripe.CheckoutSessionCreateParams{
		Params: idempotent(p.Token), Metadata: metadataOf(p.Token), ClientReferenceID: new(p.ID.String()),
		CustomerEmail: &v.Email, Locale: new(v.stripeLocale()), SuccessURL: new(v.Done(p.ID)), CancelURL: &v.Back,
		// Some accounts have it on by default. It refuses this request, or makes Stripe the seller and adds its tax.
		ManagedPayments: &stripe.CheckoutSessionCreateManagedPaymentsParams{Enabled: new(false)},
	}
	if v.Consent {
		// Only a card can be charged later. Each gets a customer of its own, so none has to be kept in step.
		// From API version 2026-09-30 the list is allowed_payment_method_types, which the pinned version lacks.
		params.PaymentMethodTypes = []*string{new("card")}
		params.CustomerCreation = new("always")
	}
	if p.Purpose == payment.SaveCard {
		params.Mode = new("setup")
		return params
	}
	params.Mode = new("payment")
	params.AdaptivePricing = &stripe.CheckoutSessionCreateAdaptivePricingParams{Enabled: new(false)}
	params.PaymentIntentData = &stripe.CheckoutSessionCreatePaymentIntentDataParams{
		Metadata: metadataOf(p.Token), Description: describe(p),
	}
	if v.Consent {
		params.PaymentIntentData.SetupFutureUsage = new("off_session")
	}
	params.LineItems = []*stripe.CheckoutSessionCreateLineItemParams{{
		Quantity: new(int64(1)),
		PriceData: &stripe.CheckoutSessionCreateLineItemPriceDataParams{
			Currency: codeOf(p.Currency), UnitAmount: new(payment.Units(p.Amount, p.Currency)),
			ProductData: &stripe.CheckoutSessionCreateLineItemPriceDataProductDataParams{Name: &v.Title},
		},
	}}
	return params
}

func describe(p payment.Payment) *string { return new(p.ID.String() + ", " + string(p.Account)) }

func codeOf(c money.Currency) *string { return new(strings.ToLower(string(c))) }

// paid returns the outcome of a successful payment.
func paid(units int64, code stripe.Currency) payment.Outcome {
	currency := money.Currency(strings.ToUpper(string(code)))
	return payment.Outcome{State: payment.Succeeded, Amount: payment.FromUnits(units, currency), Currency: currency}
}

// findCheckout returns the state of a payment's Checkout session.
func (c client) findCheckout(ctx context.Context, p payment.Payment) (payment.Outcome, error) {
	if p.Session == "" {
		return payment.Outcome{State: payment.Abandoned}, nil
	}
	params := &stripe.CheckoutSessionRetrieveParams{Expand: []*string{new(expansion(p))}}
	session, err := c.api.V1CheckoutSessions.Retrieve(ctx, string(p.Session), params)
	if err := sanitize(err); isMissing(err) {
		return payment.Outcome{State: payment.Abandoned}, nil
	} else if err != nil {
		return payment.Outcome{}, err
	}
	return sessionOutcome(session), nil
}

// expansion returns the field to expand: only the payment's own kind of intent, since a restricted key must be able to
// read all that is expanded.
func expansion(p payment.Payment) string {
	if p.Purpose == payment.SaveCard {
		return "setup_intent.payment_method"
	}
	return "payment_intent.payment_method"
}

func sessionOutcome(s *stripe.CheckoutSession) payment.Outcome {
	o := payment.Outcome{State: payment.Open}
	intent := s.PaymentIntent
	setup := s.SetupIntent
	switch {
	case s.PaymentStatus == stripe.CheckoutSessionPaymentStatusPaid:
		o = paid(s.AmountTotal, s.Currency)
		if intent != nil && intent.SetupFutureUsage != "" {
			o.Card = instrument(s.Customer, intent.PaymentMethod)
		}
	case s.Status == stripe.CheckoutSessionStatusExpired:
		o.State = payment.Abandoned
	case s.Status != stripe.CheckoutSessionStatusComplete:
	case setup != nil && setup.Status == stripe.SetupIntentStatusSucceeded:
		o.State = payment.Succeeded
		o.Card = instrument(s.Customer, setup.PaymentMethod)
	case intent != nil && hasFailed(intent): // A bank debit can fail days later.
		o.State = payment.Failed
		o.Failure = failureOf(intent)
	}
	if intent != nil {
		o.Intent = payment.Ref(intent.ID)
	}
	return o
}

func instrument(customer *stripe.Customer, m *stripe.PaymentMethod) payment.Instrument {
	if customer == nil || m == nil || m.Card == nil {
		return payment.Instrument{}
	}
	return payment.Instrument{
		Source: payment.Source{Customer: payment.Ref(customer.ID), Method: payment.Ref(m.ID)},
		Brand:  string(m.Card.Brand), Last4: m.Card.Last4, Month: m.Card.ExpMonth, Year: m.Card.ExpYear,
	}
}
