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

// apiError is a request that Stripe refused or did not answer. It holds no secret.
type apiError struct {
	status  int // Zero if there was no answer.
	kind    stripe.ErrorType
	code    stripe.ErrorCode
	failure payment.Failure
	intent  payment.Ref
	message string
}

func (f *apiError) Error() string { return "Stripe: " + f.message }

var secrets = regexp.MustCompile(`\b([sr]k|whsec)_[\w*+/=]+|_secret_\w+`)

// sanitize converts an error of the Stripe library, whose text quotes keys and client secrets. All must go through it.
func sanitize(err error) error {
	if err == nil {
		return nil
	}
	f := &apiError{message: err.Error()}
	if e, ok := errors.AsType[*stripe.Error](err); ok {
		f = &apiError{
			status: e.HTTPStatusCode, kind: e.Type, code: e.Code, failure: failure(e.Type, e.Code, e.DeclineCode),
			message: e.Msg,
		}
		if e.PaymentIntent != nil {
			f.intent = payment.Ref(e.PaymentIntent.ID)
		}
	}
	f.message = fmt.Sprintf("%.300s", secrets.ReplaceAllString(f.message, "…"))
	return f
}

// definiteFailure returns the error if it proves that Stripe did not do, and will not do, what was asked; else nil.
func definiteFailure(err error) *apiError {
	f, ok := errors.AsType[*apiError](err)
	if !ok || f.kind == stripe.ErrorTypeIdempotency || f.code == stripe.ErrorCodeRateLimit {
		return nil
	}
	if f.status == http.StatusBadRequest || f.status == http.StatusPaymentRequired || f.status == http.StatusNotFound {
		return f
	}
	return nil
}

func (f *apiError) isAuthError() bool {
	return f.status == http.StatusUnauthorized || f.status == http.StatusForbidden
}

func (f *apiError) outcome() payment.Outcome {
	return payment.Outcome{State: payment.Failed, Failure: f.failure, Intent: f.intent}
}

// userError turns an apiError into a refusal that a page can show.
func userError(err error) error {
	f, ok := errors.AsType[*apiError](err)
	switch {
	case !ok:
		return err
	case definiteFailure(f) != nil || f.isAuthError():
		reason := billing.Because(payment.Rejected, "Stripe rejected the request: %s", f.message)
		return billing.Refuse(reason.About(f.message, "", ""))
	}
	reason := billing.Because(payment.Unavailable, "Stripe did not respond: %s", f.message)
	return billing.Refuse(reason.About(f.message, "", ""))
}

// isMissing reports whether Stripe has no such object, as is also the case for one made under another account's key.
func isMissing(err error) bool {
	f := definiteFailure(err)
	return f != nil && f.code == stripe.ErrorCodeResourceMissing
}
