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

// Visit is what Checkout shows, and where it sends the customer afterwards.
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
	l, err := s.link(store.Privileged(ctx))
	if err != nil {
		return "", err
	}
	p, err := s.store.OpenCheckout(ctx, v.Checkout)
	if err != nil {
		return "", err
	}
	ctx = store.Privileged(ctx) // The payment is the customer's own, and Stripe says how it stands.
	if p.State == payment.Succeeded {
		return v.Done(p.ID), nil // The form was sent again.
	}
	session, err := l.api.V1CheckoutSessions.Create(ctx, v.params(p))
	if err := faultOf(err); err != nil {
		slog.WarnContext(ctx, "cannot open Checkout", "payment", p.ID, "error", err)
		if f := refusal(err); f != nil {
			if _, err := s.store.RecordPayment(ctx, p.ID, f.outcome()); err != nil {
				return "", err
			}
		}
		return "", shown(err)
	}
	// Nobody gets the address before the session is stored, so none can be paid unknown.
	_, err = s.store.RecordPayment(ctx, p.ID, payment.Outcome{State: payment.Open, Session: payment.Ref(session.ID)})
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
		Params: once(p.Token), Metadata: tagged(p.Token), ClientReferenceID: new(p.ID.String()),
		CustomerEmail: &v.Email, Locale: new(v.stripeLocale()), SuccessURL: new(v.Done(p.ID)), CancelURL: &v.Back,
		// Some accounts have it on by default. It refuses this request, or makes Stripe the seller and adds its tax.
		ManagedPayments: &stripe.CheckoutSessionCreateManagedPaymentsParams{Enabled: new(false)},
	}
	if v.Consent {
		// Only a card can be charged later. Each gets a customer of its own, so none has to be kept in step.
		// From API version 2026-09-30 the list is allowed_payment_method_types, which the pinned version lacks.
		params.PaymentMethodTypes, params.CustomerCreation = []*string{new("card")}, new("always")
	}
	if p.Purpose == payment.SaveCard {
		params.Mode = new("setup")
		return params
	}
	params.Mode = new("payment")
	params.AdaptivePricing = &stripe.CheckoutSessionCreateAdaptivePricingParams{Enabled: new(false)}
	params.PaymentIntentData = &stripe.CheckoutSessionCreatePaymentIntentDataParams{Metadata: tagged(p.Token), Description: describe(p)}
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

// paid is the outcome of money that has come.
func paid(units int64, code stripe.Currency) payment.Outcome {
	currency := money.Currency(strings.ToUpper(string(code)))
	return payment.Outcome{State: payment.Succeeded, Amount: payment.FromUnits(units, currency), Currency: currency}
}

// findCheckout says how a visit to Checkout stands.
func (l link) findCheckout(ctx context.Context, p payment.Payment) (payment.Outcome, error) {
	if p.Session == "" {
		return payment.Outcome{State: payment.Abandoned}, nil
	}
	params := &stripe.CheckoutSessionRetrieveParams{Expand: []*string{new(expansion(p))}}
	session, err := l.api.V1CheckoutSessions.Retrieve(ctx, string(p.Session), params)
	if err := faultOf(err); isMissing(err) {
		return payment.Outcome{State: payment.Abandoned}, nil
	} else if err != nil {
		return payment.Outcome{}, err
	}
	return sessionOutcome(session), nil
}

// expansion names only the intent that a payment has, since a restricted key must be able to read all that is expanded.
func expansion(p payment.Payment) string {
	if p.Purpose == payment.SaveCard {
		return "setup_intent.payment_method"
	}
	return "payment_intent.payment_method"
}

func sessionOutcome(s *stripe.CheckoutSession) payment.Outcome {
	o, intent, setup := payment.Outcome{State: payment.Open}, s.PaymentIntent, s.SetupIntent
	switch {
	case s.PaymentStatus == stripe.CheckoutSessionPaymentStatusPaid:
		if o = paid(s.AmountTotal, s.Currency); intent != nil && intent.SetupFutureUsage != "" {
			o.Card = instrument(s.Customer, intent.PaymentMethod)
		}
	case s.Status == stripe.CheckoutSessionStatusExpired:
		o.State = payment.Abandoned
	case s.Status != stripe.CheckoutSessionStatusComplete:
	case setup != nil && setup.Status == stripe.SetupIntentStatusSucceeded:
		o.State, o.Card = payment.Succeeded, instrument(s.Customer, setup.PaymentMethod)
	case intent != nil && hasFailed(intent): // A bank debit takes days to.
		o.State, o.Failure = payment.Failed, failureOf(intent)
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
