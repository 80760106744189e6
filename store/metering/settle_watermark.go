package metering

import (
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/store/db"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/due"
	"meterbook/store/internal/invoices"
	"meterbook/store/internal/settings"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
)

// Intake cannot tell from its own clock whether a period has been rated, since the clock may have been ahead. So
// settlement first stores a watermark, the time up to which it may rate, and intake queues any period that ends by then.

// watermarkStep is the watermark's precision. Periods end on whole minutes.
const watermarkStep = time.Minute

// advanceWatermark lets settlement rate up to the operation's time. It waits for the events that are being stored, so
// each of them is either seen by the rating or queues its own period.
func (s *Service) advanceWatermark(ctx context.Context, o *txn.Op) error {
	through := o.Now.Truncate(watermarkStep)
	if !through.After(o.Instance.SettledThrough) {
		return nil
	}
	return s.db.Transact(ctx, db.WriteAlone, func(o *txn.Op) error { return settings.SettleThrough(o.Tx, through) })
}

// limitToWatermark keeps a rating from going beyond the watermark.
func limitToWatermark(o *txn.Op) {
	o.Now = calendar.Earlier(o.Now, o.Instance.SettledThrough.Add(watermarkStep-billing.Precision))
}

// handleClockRollback resets what was scheduled by a clock that has since been put back. The caller holds s.settling.
func (s *Service) handleClockRollback(ctx context.Context, o *txn.Op) error {
	last := s.lastSettled
	if last.IsZero() {
		last = o.Instance.SettledThrough
	}
	if o.Now.Before(last.Add(-watermarkStep)) {
		if err := s.db.Transact(ctx, db.WriteAlone, resetFutureSchedules); err != nil {
			return err
		}
	}
	s.lastSettled = o.Now
	return nil
}

func resetFutureSchedules(o *txn.Op) error {
	waiting, err := due.After(o.Tx, o.Now.Add(importSettleDelay))
	if err != nil {
		return err
	}
	for _, entry := range waiting {
		if own := DuePeriodAt(o, entry.Series, entry.Start, entry.Recurring); own.DueAt.Before(entry.DueAt) {
			if err := due.Reschedule(o.Tx, own); err != nil {
				return err
			}
		}
	}
	if err := invoices.RetryBy(o.Tx, o.Now); err != nil {
		return err
	}
	if err := accounts.ScheduleAllDunningBy(o.Tx, o.Now); err != nil {
		return err
	}
	if !o.Instance.ClosedThrough.After(o.Now) {
		return nil
	}
	// Today's usage would be refused as archived, so reopen the periods that no file covers.
	archived, err := usage.LastArchived(o.Tx)
	if err != nil {
		return err
	}
	return settings.CloseThrough(o.Tx, archived)
}
