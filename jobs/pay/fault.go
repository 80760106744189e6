package pay

import (
	"errors"
	"fmt"
	"net/http"
	"regexp"

	"github.com/stripe/stripe-go/v85"

	"meterbook/billing"
	"meterbook/billing/payment"
)

// fault is a request that Stripe refused or did not answer. It holds no secret.
type fault struct {
	status  int // Zero if there was no answer.
	kind    stripe.ErrorType
	code    stripe.ErrorCode
	failure payment.Failure
	intent  payment.Ref
	message string
}

func (f *fault) Error() string { return "Stripe: " + f.message }

var secrets = regexp.MustCompile(`\b([sr]k|whsec)_[\w*+/=]+|_secret_\w+`)

// faultOf takes every error that comes from the library, whose own text quotes keys and client secrets.
func faultOf(err error) error {
	if err == nil {
		return nil
	}
	f := &fault{message: err.Error()}
	if e, ok := errors.AsType[*stripe.Error](err); ok {
		f = &fault{status: e.HTTPStatusCode, kind: e.Type, code: e.Code, failure: failure(e.Type, e.Code, e.DeclineCode), message: e.Msg}
		if e.PaymentIntent != nil {
			f.intent = payment.Ref(e.PaymentIntent.ID)
		}
	}
	f.message = fmt.Sprintf("%.300s", secrets.ReplaceAllString(f.message, "…"))
	return f
}

// refusal returns the fault if it proves that Stripe did not do, and will not do, what was asked.
func refusal(err error) *fault {
	f, ok := errors.AsType[*fault](err)
	if !ok || f.kind == stripe.ErrorTypeIdempotency || f.code == stripe.ErrorCodeRateLimit {
		return nil
	}
	if f.status == http.StatusBadRequest || f.status == http.StatusPaymentRequired || f.status == http.StatusNotFound {
		return f
	}
	return nil
}

func (f *fault) isAboutKey() bool {
	return f.status == http.StatusUnauthorized || f.status == http.StatusForbidden
}

func (f *fault) outcome() payment.Outcome {
	return payment.Outcome{State: payment.Failed, Failure: f.failure, Intent: f.intent}
}

// shown turns a fault into a refusal that a page can show.
func shown(err error) error {
	f, ok := errors.AsType[*fault](err)
	switch {
	case !ok:
		return err
	case refusal(f) != nil || f.isAboutKey():
		return billing.Refuse(billing.Because(payment.Rejected, "Stripe refused: %s", f.message).About(f.message, "", ""))
	}
	return billing.Refuse(billing.Because(payment.Unavailable, "Stripe did not answer: %s", f.message).About(f.message, "", ""))
}

// isMissing is also the answer for all that was made under another Stripe account's key.
func isMissing(err error) bool {
	f := refusal(err)
	return f != nil && f.code == stripe.ErrorCodeResourceMissing
}
