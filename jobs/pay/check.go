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

// checkTime ends a check before the store would give it to another server.
const checkTime = 90 * time.Second

// Check sends the charges and refunds that are waiting, and asks about the
// payments that are open or have been in the news. It counts the payments.
func (s *Stripe) Check(ctx context.Context) (done store.Done, err error) {
	l, err := s.link(ctx)
	if billing.CodeOf(err) == billing.Refused {
		return done, nil
	}
	for err == nil {
		var check accounting.PaymentCheck
		if check, err = s.store.ClaimPaymentCheck(ctx); err != nil || check.ID == 0 {
			break
		}
		if failure := l.check(ctx, check); failure != nil {
			done.Failures = append(done.Failures, fmt.Errorf("check %s: %w", check.ID, failure))
			err = cmp.Or(ctx.Err(), l.reportKey(ctx, failure))
		} else {
			done.Count++
		}
	}
	return done, err
}

func (l link) check(ctx context.Context, check accounting.PaymentCheck) error {
	ctx, cancel := context.WithTimeout(ctx, checkTime)
	defer cancel()
	k, err := l.advance(ctx, check.ID)
	if err != nil || k.State == payment.Open {
		return err
	}
	return l.store.FinishPaymentCheck(ctx, check)
}

// reportKey tells the staff if a failure says that the key no longer works.
func (l link) reportKey(ctx context.Context, failure error) error {
	if f, ok := errors.AsType[*fault](failure); ok && f.isAboutKey() {
		return l.store.ReportStripeKey(ctx, f.message)
	}
	return nil
}

// advance sends what Stripe lacks of a payment. It always looks first, for an earlier try may have got through.
func (l link) advance(ctx context.Context, id payment.ID) (payment.Case, error) {
	k, err := l.look(ctx, id)
	if err != nil {
		return k, err
	}
	if k.IsAutomatic() && k.State == payment.Open && k.Intent == "" {
		return l.charge(ctx, id)
	}
	for _, r := range k.Reversals {
		if r.IsUnsent() {
			if err := l.refund(ctx, k.Payment, r); err != nil {
				return k, err
			}
		}
	}
	return k, nil
}

// look brings a payment up to date with Stripe, and changes nothing there.
func (l link) look(ctx context.Context, id payment.ID) (payment.Case, error) {
	k, err := l.store.Payment(ctx, id)
	if err == nil && k.State != payment.Succeeded {
		find := l.findCheckout
		if k.IsAutomatic() {
			find = l.findCharge
		}
		var outcome payment.Outcome
		if outcome, err = find(ctx, k.Payment); err == nil {
			k, err = l.store.RecordPayment(ctx, id, outcome)
		}
	}
	if err != nil || k.State != payment.Succeeded || k.Intent == "" {
		return k, err
	}
	reversals, err := l.findReversals(ctx, k.Payment)
	if isMissing(err) || err == nil && len(reversals) == 0 {
		return k, nil
	} else if err != nil {
		return k, err
	}
	return l.store.RecordReversals(ctx, id, reversals)
}

// Await returns a payment for a customer who has come back from Checkout, perhaps before its webhook.
func (s *Stripe) Await(ctx context.Context, id payment.ID) (payment.Case, error) {
	k, err := s.store.Payment(ctx, id)
	if err != nil || k.State != payment.Open || k.Session == "" {
		return k, err
	}
	ctx = store.Privileged(ctx) // The payment is the customer's own, and Stripe says how it stands.
	l, err := s.link(ctx)
	if err == nil {
		_, err = l.look(ctx, id)
	}
	if err != nil {
		slog.WarnContext(ctx, "cannot ask about a payment; a job will", "payment", id, "error", err)
	}
	return s.store.Payment(ctx, id)
}
