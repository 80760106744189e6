package pay

import (
	"cmp"
	"context"

	"github.com/stripe/stripe-go/v85"

	"meterbook/billing/payment"
)

// findCharge returns the state of a saved card's charge. The outcome has no intent if Stripe has no such charge.
func (c client) findCharge(ctx context.Context, p payment.Payment) (payment.Outcome, error) {
	// A list, because a search lags behind and an idempotency key is forgotten after a day.
	intents, err := listAll(ctx, c.api.V1PaymentIntents.List(ctx, &stripe.PaymentIntentListParams{
		ListParams: largestPages, Customer: new(string(p.Source.Customer)),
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

// charge creates a charge that Stripe has just been found not to have. After an error it may or may not exist.
func (c client) charge(ctx context.Context, id payment.ID) (payment.Case, error) {
	k, err := c.store.ConfirmCharge(ctx, id)
	if err != nil || k.State != payment.Open {
		return k, err
	}
	intent, err := c.api.V1PaymentIntents.Create(ctx, &stripe.PaymentIntentCreateParams{
		Params: idempotent(k.Token), Metadata: metadataOf(k.Token), Description: describe(k.Payment),
		Amount: new(payment.Units(k.Amount, k.Currency)), Currency: codeOf(k.Currency),
		Customer: new(string(k.Source.Customer)), PaymentMethod: new(string(k.Source.Method)),
		// The saved card decides the type. Nobody is there to follow a redirect.
		AutomaticPaymentMethods: &stripe.PaymentIntentCreateAutomaticPaymentMethodsParams{
			Enabled: new(true), AllowRedirects: new("never"),
		},
		OffSession: new(true), Confirm: new(true),
	})
	err = sanitize(err)
	if f := definiteFailure(err); f != nil {
		return c.store.RecordPayment(ctx, id, f.outcome())
	} else if err != nil {
		return k, err
	}
	return c.store.RecordPayment(ctx, id, intentOutcome(intent))
}

func intentOutcome(intent *stripe.PaymentIntent) payment.Outcome {
	o := payment.Outcome{State: payment.Open}
	switch {
	case intent.Status == stripe.PaymentIntentStatusSucceeded:
		o = paid(intent.AmountReceived, intent.Currency)
	case intent.Status == stripe.PaymentIntentStatusRequiresAction:
		o.State = payment.Failed
		o.Failure = payment.NeedsCustomer
	case hasFailed(intent):
		o.State = payment.Failed
		o.Failure = failureOf(intent)
	}
	o.Intent = payment.Ref(intent.ID)
	return o
}

func hasFailed(intent *stripe.PaymentIntent) bool {
	return intent.Status == stripe.PaymentIntentStatusRequiresPaymentMethod ||
		intent.Status == stripe.PaymentIntentStatusCanceled
}

func failureOf(intent *stripe.PaymentIntent) payment.Failure {
	if e := intent.LastPaymentError; e != nil {
		return failure(e.Type, e.Code, e.DeclineCode)
	}
	return payment.Failure(intent.Status)
}

// failure returns the reason to show for a failed charge. It hides the decline code, which may say that the card is
// stolen.
func failure(kind stripe.ErrorType, code stripe.ErrorCode, decline stripe.DeclineCode) payment.Failure {
	if decline == stripe.DeclineCodeAuthenticationRequired {
		return payment.NeedsCustomer
	}
	return payment.Failure(cmp.Or(string(code), string(kind)))
}

// detachCards detaches at Stripe the cards that have been removed here.
func (c client) detachCards(ctx context.Context) error {
	methods, err := c.store.CardsToDetach(ctx)
	if err != nil {
		return err
	}
	for _, method := range methods {
		_, err := c.api.V1PaymentMethods.Detach(ctx, string(method), nil)
		if err := sanitize(err); err != nil && definiteFailure(err) == nil { // It refuses one that has gone already.
			return err
		}
		if err := c.store.MarkCardDetached(ctx, method); err != nil {
			return err
		}
	}
	return nil
}
