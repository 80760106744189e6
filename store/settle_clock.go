package store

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
	"meterbook/store/internal/usage"
)

// Intake cannot tell from its own clock whether a period has been rated, since the clock may have been ahead. So
// settlement first writes down how far it is about to rate, and intake queues any period that ends by then.

// settleStep is how finely that is written down. Periods end on whole minutes.
const settleStep = time.Minute

// announceSettlement lets settlement rate up to the operation's time. It waits for the events that are being stored,
// so each is either seen by the rating or queues its own period.
func (s *Store) announceSettlement(ctx context.Context, o *op) error {
	through := o.now.Truncate(settleStep)
	if !through.After(o.instance.SettledThrough) {
		return nil
	}
	return s.run(ctx, db.WriteAlone, func(o *op) error { return settings.SettleThrough(o.Tx, through) })
}

// keepToAnnounced stops a rating from going further than announceSettlement has allowed.
func (o *op) keepToAnnounced() {
	o.now = calendar.Earlier(o.now, o.instance.SettledThrough.Add(settleStep-billing.Precision))
}

// followClockBack undoes the waits that were timed by a clock which has since been put back. It needs s.settling.
func (s *Store) followClockBack(ctx context.Context, o *op) error {
	last := s.lastSettled
	if last.IsZero() {
		last = o.instance.SettledThrough
	}
	if o.now.Before(last.Add(-settleStep)) {
		if err := s.run(ctx, db.WriteAlone, (*op).endFutureWaits); err != nil {
			return err
		}
	}
	s.lastSettled = o.now
	return nil
}

func (o *op) endFutureWaits() error {
	waiting, err := due.After(o.Tx, o.now.Add(importHold))
	if err != nil {
		return err
	}
	for _, m := range waiting {
		if own := o.mark(m.Series, m.Start, m.Onward); own.DueAt.Before(m.DueAt) {
			if err := due.Hurry(o.Tx, own); err != nil {
				return err
			}
		}
	}
	if err := invoices.RetryBy(o.Tx, o.now); err != nil {
		return err
	}
	if err := accounts.ReviewDeadlines(o.Tx, o.now); err != nil {
		return err
	}
	if !o.instance.ClosedThrough.After(o.now) {
		return nil
	}
	// Today's usage would be refused as archived, so reopen the periods that no file covers.
	archived, err := usage.LastArchived(o.Tx)
	if err != nil {
		return err
	}
	return settings.CloseThrough(o.Tx, archived)
}
