package accounting

import (
	"context"
	"slices"
	"time"

	"meterbook/billing/payment"
	"meterbook/store/db"
	"meterbook/store/internal/payments"
	"meterbook/store/internal/txn"
)

// The delay before a payment is checked again doubles between these. The first is longer than a check can take, so two
// servers seldom make the same one.
const (
	minCheckDelay = 2 * time.Minute
	maxCheckDelay = time.Hour
)

// PaymentCheck is one server's turn to fetch a payment's status from Stripe.
type PaymentCheck = payments.Check

// ClaimPaymentCheck claims the check that has been due longest, and schedules the next in case this one does not
// finish. Its ID is 0 if none is due.
func (s *Service) ClaimPaymentCheck(ctx context.Context) (PaymentCheck, error) {
	for {
		check, err := txn.Read(ctx, s.db, func(o *txn.Op) (PaymentCheck, error) {
			return payments.NextCheck(o.Tx, txn.RealTime())
		})
		if err != nil || check.ID == 0 {
			return check, err
		}
		next := txn.RealTime().Add(min(minCheckDelay<<min(check.Before, 5), maxCheckDelay))
		claimed, err := txn.Write(ctx, s.db, func(o *txn.Op) (bool, error) {
			return payments.RescheduleCheck(o.Tx, check, next)
		})
		check.At = next
		if err != nil || claimed {
			return check, err
		}
	}
}

// FinishPaymentCheck ends a payment's checks, unless another has been scheduled since this one was claimed.
func (s *Service) FinishPaymentCheck(ctx context.Context, check PaymentCheck) error {
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		_, err := payments.RescheduleCheck(o.Tx, check, time.Time{})
		return err
	})
}

// CheckPaymentsNow makes every scheduled check due now.
func (s *Service) CheckPaymentsNow(ctx context.Context) error {
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error { return payments.ScheduleChecksBy(o.Tx, txn.RealTime()) })
}

// ConfirmCharge is called just before a charge is sent to Stripe. It abandons the charge if its card is gone, its need
// has been met in another way, or collections are paused.
func (s *Service) ConfirmCharge(ctx context.Context, id payment.ID) (payment.Case, error) {
	return txn.Write(txn.AsSystem(ctx), s.db, func(o *txn.Op) (payment.Case, error) {
		return withPayment(o, id, func(c *customer, k *payment.Case) error {
			if err := c.countUnbilled(); err != nil {
				return err
			}
			renewalShort, err := c.isRenewalShort()
			if err != nil || c.account.Card.IsChargeNeeded(k.Payment, c.account.Account, renewalShort, c.Now) {
				return err
			}
			return c.recordOutcome(&k.Payment, payment.Outcome{State: payment.Abandoned})
		})
	})
}

// PaymentReference is how one of Stripe's events identifies a payment.
type PaymentReference struct {
	Token  payment.Token
	Intent payment.Ref
}

// RecordStripeWebhook records that a webhook has arrived from Stripe. It returns the payment that the webhook refers
// to, or 0 if that is not one of ours.
func (s *Service) RecordStripeWebhook(ctx context.Context, ref PaymentReference) (payment.ID, error) {
	return txn.Write(ctx, s.db, func(o *txn.Op) (payment.ID, error) {
		if err := stripeWebhookAt.Put(o.Tx, txn.RealTime()); err != nil {
			return 0, err
		}
		return payments.Find(o.Tx, ref.Token, ref.Intent)
	})
}

// RecordStripeEvents records that Stripe's events have been read up to a time, and schedules a check of each payment
// that they refer to. With a gap, older events are gone, and every payment is checked.
func (s *Service) RecordStripeEvents(ctx context.Context, through time.Time, refs []PaymentReference, gap bool) error {
	for batch := range slices.Chunk(refs, 100) {
		if err := s.db.Transact(ctx, db.Write, func(o *txn.Op) error { return scheduleChecks(o, batch) }); err != nil {
			return err
		}
	}
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		if err := stripeEventsReadAt.Put(o.Tx, through); err != nil || !gap {
			return err
		}
		return payments.ScheduleAllChecks(o.Tx, txn.RealTime())
	})
}

func scheduleChecks(o *txn.Op, refs []PaymentReference) error {
	for _, ref := range refs {
		id, err := payments.Find(o.Tx, ref.Token, ref.Intent)
		if err != nil {
			return err
		}
		if id == 0 {
			continue
		}
		if err := payments.ScheduleCheck(o.Tx, id, txn.RealTime()); err != nil {
			return err
		}
	}
	return nil
}
