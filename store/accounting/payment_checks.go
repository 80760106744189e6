package accounting

import (
	"context"
	"slices"
	"time"

	"meterbook/billing/calendar"
	"meterbook/billing/overdue"
	"meterbook/billing/payment"
	"meterbook/store/db"
	"meterbook/store/internal/payments"
	"meterbook/store/internal/txn"
)

// The wait before a payment is checked again doubles between these. The first is
// longer than a check can take, so two servers seldom make the same one.
const (
	firstCheck = 2 * time.Minute
	lastCheck  = time.Hour
)

// PaymentCheck is one server's turn to ask Stripe about a payment.
type PaymentCheck = payments.Check

// ClaimPaymentCheck takes the check that has been due longest, and plans the next in
// case this one does not finish. Its ID is 0 if none is due.
func (s *Service) ClaimPaymentCheck(ctx context.Context) (PaymentCheck, error) {
	for {
		check, err := txn.Read(ctx, s.db, func(o *txn.Op) (PaymentCheck, error) { return payments.NextCheck(o.Tx, txn.RealTime()) })
		if err != nil || check.ID == 0 {
			return check, err
		}
		next := txn.RealTime().Add(min(firstCheck<<min(check.Before, 5), lastCheck))
		mine, err := txn.Write(ctx, s.db, func(o *txn.Op) (bool, error) { return payments.RescheduleCheck(o.Tx, check, next) })
		if check.At = next; err != nil || mine {
			return check, err
		}
	}
}

// FinishPaymentCheck ends a payment's checks, unless there has been news of it since the claim.
func (s *Service) FinishPaymentCheck(ctx context.Context, check PaymentCheck) error {
	_, err := txn.Write(ctx, s.db, func(o *txn.Op) (bool, error) { return payments.RescheduleCheck(o.Tx, check, time.Time{}) })
	return err
}

// CheckPaymentsNow makes every check that is planned due now.
func (s *Service) CheckPaymentsNow(ctx context.Context) error {
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error { return payments.ScheduleChecksBy(o.Tx, txn.RealTime()) })
}

// ConfirmCharge is the last look before a charge is sent. It abandons one whose
// card has gone, whose need has been met in another way, or that a pause holds back.
func (s *Service) ConfirmCharge(ctx context.Context, id payment.ID) (payment.Case, error) {
	return txn.Write(txn.AsSystem(ctx), s.db, func(o *txn.Op) (payment.Case, error) {
		return withPayment(o, id, func(c *customer, k *payment.Case) error {
			if needed, err := c.needs(k.Payment); err != nil || needed {
				return err
			}
			return c.record(&k.Payment, payment.Outcome{State: payment.Abandoned})
		})
	})
}

func (c *customer) needs(p payment.Payment) (bool, error) {
	switch a := c.account; {
	case a.Card.Source != p.Source || a.Standing.IsPaused(c.Now):
		return false, nil
	case p.Purpose == payment.Debt:
		return a.Owed() > 0, nil
	case p.Purpose == payment.Threshold:
		return a.Card.Auto.IsDue(a.Account), nil
	}
	subs, err := c.unrenewed()
	for _, s := range subs {
		dueAt := calendar.Soonest(overdue.PolicyOf(c.Catalog, s.Product).NextRenewalStep(s), c.Now)
		if q, refusal, err := c.quoteAttempt(s, dueAt); err != nil || refusal == nil && q.Short > 0 {
			return err == nil, err
		}
	}
	return false, err
}

// PaymentReference is how one of Stripe's events names a payment.
type PaymentReference struct {
	Token  payment.Token
	Intent payment.Ref
}

// RecordStripeWebhook notes that one has come, and returns the payment that it mentions, or 0 if that is not ours.
func (s *Service) RecordStripeWebhook(ctx context.Context, m PaymentReference) (payment.ID, error) {
	return txn.Write(ctx, s.db, func(o *txn.Op) (payment.ID, error) {
		if err := stripeHeard.Put(o.Tx, txn.RealTime()); err != nil {
			return 0, err
		}
		return payments.Find(o.Tx, m.Token, m.Intent)
	})
}

// RecordStripeEvents plans a check of each payment that Stripe's events up to a time
// mention. With a gap, older events are gone, and every payment is checked.
func (s *Service) RecordStripeEvents(ctx context.Context, through time.Time, mentions []PaymentReference, gap bool) error {
	for batch := range slices.Chunk(mentions, 100) {
		if err := s.db.Transact(ctx, db.Write, func(o *txn.Op) error { return checkMentioned(o, batch) }); err != nil {
			return err
		}
	}
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		if err := stripeRead.Put(o.Tx, through); err != nil || !gap {
			return err
		}
		return payments.ScheduleAllChecks(o.Tx, txn.RealTime())
	})
}

func checkMentioned(o *txn.Op, mentions []PaymentReference) error {
	for _, m := range mentions {
		id, err := payments.Find(o.Tx, m.Token, m.Intent)
		if err == nil && id != 0 {
			err = payments.ScheduleCheck(o.Tx, id, txn.RealTime())
		}
		if err != nil {
			return err
		}
	}
	return nil
}
