package pay

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"meterbook/billing"
	"meterbook/billing/payment"
	"meterbook/store"
	"meterbook/store/accounting"
)

// checkTimeout ends a check before its lease would pass to another server.
const checkTimeout = 90 * time.Second

// Check sends the charges and refunds that are waiting, and refreshes the payments that are open or that a Stripe
// event has mentioned. It counts the payments.
func (s *Stripe) Check(ctx context.Context) (done store.Done, err error) {
	c, err := s.client(ctx)
	if billing.CodeOf(err) == billing.Refused {
		return done, nil
	}
	for err == nil {
		var check accounting.PaymentCheck
		if check, err = s.store.ClaimPaymentCheck(ctx); err != nil || check.ID == 0 {
			break
		}
		if failure := c.check(ctx, check); failure != nil {
			done.Failures = append(done.Failures, fmt.Errorf("check %s: %w", check.ID, failure))
			err = cmp.Or(ctx.Err(), c.reportKey(ctx, failure))
		} else {
			done.Count++
		}
	}
	return done, err
}

func (c client) check(ctx context.Context, check accounting.PaymentCheck) error {
	ctx, cancel := context.WithTimeout(ctx, checkTimeout)
	defer cancel()
	k, err := c.advance(ctx, check.ID)
	if err != nil || k.State == payment.Open {
		return err
	}
	return c.store.FinishPaymentCheck(ctx, check)
}

// reportKey alerts the staff if a failure shows that the API key no longer works.
func (c client) reportKey(ctx context.Context, failure error) error {
	if f, ok := errors.AsType[*apiError](failure); ok && f.isAuthError() {
		return c.store.ReportStripeKey(ctx, f.message)
	}
	return nil
}

// advance sends a payment's pending charge or refunds. It refreshes first, since an earlier attempt may have succeeded.
func (c client) advance(ctx context.Context, id payment.ID) (payment.Case, error) {
	k, err := c.refresh(ctx, id)
	if err != nil {
		return k, err
	}
	if k.IsAutomatic() && k.State == payment.Open && k.Intent == "" {
		return c.charge(ctx, id)
	}
	for _, r := range k.Reversals {
		if r.IsUnsent() {
			if err := c.refund(ctx, k.Payment, r); err != nil {
				return k, err
			}
		}
	}
	return k, nil
}

// refresh updates a payment from Stripe, and changes nothing there.
func (c client) refresh(ctx context.Context, id payment.ID) (payment.Case, error) {
	k, err := c.store.Payment(ctx, id)
	if err == nil && k.State != payment.Succeeded {
		find := c.findCheckout
		if k.IsAutomatic() {
			find = c.findCharge
		}
		var outcome payment.Outcome
		if outcome, err = find(ctx, k.Payment); err == nil {
			k, err = c.store.RecordPayment(ctx, id, outcome)
		}
	}
	if err != nil || k.State != payment.Succeeded || k.Intent == "" {
		return k, err
	}
	reversals, err := c.findReversals(ctx, k.Payment)
	if isMissing(err) || err == nil && len(reversals) == 0 {
		return k, nil
	} else if err != nil {
		return k, err
	}
	return c.store.RecordReversals(ctx, id, reversals)
}

// Await returns a payment for a customer who is back from Checkout. It asks Stripe, as the webhook may not have come.
func (s *Stripe) Await(ctx context.Context, id payment.ID) (payment.Case, error) {
	k, err := s.store.Payment(ctx, id)
	if err != nil || k.State != payment.Open || k.Session == "" {
		return k, err
	}
	ctx = store.Privileged(ctx) // The payment is the customer's own, and Stripe says how it stands.
	c, err := s.client(ctx)
	if err == nil {
		_, err = c.refresh(ctx, id)
	}
	if err != nil {
		slog.WarnContext(ctx, "cannot ask about a payment; a job will", "payment", id, "error", err)
	}
	return s.store.Payment(ctx, id)
}
