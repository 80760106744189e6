package pay

import (
	"cmp"
	"context"

	"github.com/stripe/stripe-go/v85"

	"meterbook/billing/payment"
)

// findCharge says how a charge of a saved card stands. It has no intent if Stripe has no such charge.
func (l link) findCharge(ctx context.Context, p payment.Payment) (payment.Outcome, error) {
	// A list, because a search lags behind and an idempotency key is forgotten after a day.
	intents, err := all(ctx, l.api.V1PaymentIntents.List(ctx, &stripe.PaymentIntentListParams{
		ListParams: wholePages, Customer: new(string(p.Source.Customer)),
		CreatedRange: &stripe.RangeQueryParams{GreaterThanOrEqual: p.AskedAt.Add(-day).Unix()},
	}))
	if err != nil && !isMissing(err) {
		return payment.Outcome{}, err
	}
	for _, intent := range intents {
		if intent.Metadata[tokenKey] == string(p.Token) {
			return intentOutcome(intent), nil
		}
	}
	return payment.Outcome{State: payment.Open}, nil
}

// charge sends a charge that Stripe has just been found not to have. An error leaves it unsure.
func (l link) charge(ctx context.Context, id payment.ID) (payment.Case, error) {
	k, err := l.store.ConfirmCharge(ctx, id)
	if err != nil || k.State != payment.Open {
		return k, err
	}
	intent, err := l.api.V1PaymentIntents.Create(ctx, &stripe.PaymentIntentCreateParams{
		Params: once(k.Token), Metadata: tagged(k.Token), Description: describe(k.Payment),
		Amount: new(payment.Units(k.Amount, k.Currency)), Currency: codeOf(k.Currency),
		Customer: new(string(k.Source.Customer)), PaymentMethod: new(string(k.Source.Method)),
		// The saved card decides the type. Nobody is there to follow a redirect.
		AutomaticPaymentMethods: &stripe.PaymentIntentCreateAutomaticPaymentMethodsParams{Enabled: new(true), AllowRedirects: new("never")},
		OffSession:              new(true), Confirm: new(true),
	})
	err = faultOf(err)
	if f := refusal(err); f != nil {
		return l.store.RecordPayment(ctx, id, f.outcome())
	} else if err != nil {
		return k, err
	}
	return l.store.RecordPayment(ctx, id, intentOutcome(intent))
}

func intentOutcome(intent *stripe.PaymentIntent) payment.Outcome {
	o := payment.Outcome{State: payment.Open}
	switch {
	case intent.Status == stripe.PaymentIntentStatusSucceeded:
		o = paid(intent.AmountReceived, intent.Currency)
	case intent.Status == stripe.PaymentIntentStatusRequiresAction:
		o.State, o.Failure = payment.Failed, payment.NeedsCustomer
	case hasFailed(intent):
		o.State, o.Failure = payment.Failed, failureOf(intent)
	}
	o.Intent = payment.Ref(intent.ID)
	return o
}

func hasFailed(intent *stripe.PaymentIntent) bool {
	return intent.Status == stripe.PaymentIntentStatusRequiresPaymentMethod || intent.Status == stripe.PaymentIntentStatusCanceled
}

func failureOf(intent *stripe.PaymentIntent) payment.Failure {
	if e := intent.LastPaymentError; e != nil {
		return failure(e.Type, e.Code, e.DeclineCode)
	}
	return payment.Failure(intent.Status)
}

// failure keeps a bank's own reason to itself, since it may say that the card is stolen.
func failure(kind stripe.ErrorType, code stripe.ErrorCode, decline stripe.DeclineCode) payment.Failure {
	if decline == stripe.DeclineCodeAuthenticationRequired {
		return payment.NeedsCustomer
	}
	return payment.Failure(cmp.Or(string(code), string(kind)))
}

// forgetCards has Stripe drop the cards that have been removed here.
func (l link) forgetCards(ctx context.Context) error {
	methods, err := l.store.CardsToDetach(ctx)
	if err != nil {
		return err
	}
	for _, method := range methods {
		_, err := l.api.V1PaymentMethods.Detach(ctx, string(method), nil)
		if err := faultOf(err); err != nil && refusal(err) == nil { // It refuses one that has gone already.
			return err
		}
		if err := l.store.MarkCardDetached(ctx, method); err != nil {
			return err
		}
	}
	return nil
}
