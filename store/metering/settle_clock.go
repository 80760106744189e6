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
// settlement first writes down how far it is about to rate, and intake queues any period that ends by then.

// settleStep is how finely that is written down. Periods end on whole minutes.
const settleStep = time.Minute

// announceSettlement lets settlement rate up to the operation's time. It waits for the events that are being stored,
// so each is either seen by the rating or queues its own period.
func (s *Service) announceSettlement(ctx context.Context, o *txn.Op) error {
	through := o.Now.Truncate(settleStep)
	if !through.After(o.Instance.SettledThrough) {
		return nil
	}
	return s.db.Transact(ctx, db.WriteAlone, func(o *txn.Op) error { return settings.SettleThrough(o.Tx, through) })
}

// keepToAnnounced stops a rating from going further than announceSettlement has allowed.
func keepToAnnounced(o *txn.Op) {
	o.Now = calendar.Earlier(o.Now, o.Instance.SettledThrough.Add(settleStep-billing.Precision))
}

// followClockBack undoes the waits that were timed by a clock which has since been put back. It needs s.settling.
func (s *Service) followClockBack(ctx context.Context, o *txn.Op) error {
	last := s.lastSettled
	if last.IsZero() {
		last = o.Instance.SettledThrough
	}
	if o.Now.Before(last.Add(-settleStep)) {
		if err := s.db.Transact(ctx, db.WriteAlone, endFutureWaits); err != nil {
			return err
		}
	}
	s.lastSettled = o.Now
	return nil
}

func endFutureWaits(o *txn.Op) error {
	waiting, err := due.After(o.Tx, o.Now.Add(importHold))
	if err != nil {
		return err
	}
	for _, m := range waiting {
		if own := DuePeriodAt(o, m.Series, m.Start, m.Recurring); own.DueAt.Before(m.DueAt) {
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
