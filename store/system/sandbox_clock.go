package system

import (
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/rating"
	"meterbook/store/accounting"
	"meterbook/store/db"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/due"
	"meterbook/store/internal/outbox"
	"meterbook/store/internal/reratings"
	"meterbook/store/internal/settings"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/webhooks"
)

// Limits on a sandbox's clock.
const (
	maxClockYear       = 2200
	maxYearsPerAdvance = 10
)

func checkClock(field string, t time.Time) error {
	if t.Before(rating.Earliest) || t.Year() > maxClockYear {
		return billing.Invalidf(field, "must be in a year from %d to %d", rating.Earliest.Year(), maxClockYear)
	}
	return nil
}

// AdvanceClock moves a sandbox's clock. It stops wherever something falls due,
// and calls work there, which must do what is due.
func (s *Service) AdvanceClock(ctx context.Context, to time.Time, work func(context.Context) error) error {
	ctx = txn.Privileged(ctx) // Only a sandbox's clock moves, and its customers may move it.
	s.advancing.Lock()
	defer s.advancing.Unlock()
	to = to.Truncate(billing.Precision)
	if err := s.db.Transact(ctx, db.Read, func(o *txn.Op) error { return checkAdvance(o, to) }); err != nil {
		return err
	}
	for {
		if err := work(ctx); err != nil {
			return err
		}
		var arrived, waiting bool
		if err := s.db.Transact(ctx, db.WriteAlone, func(o *txn.Op) error {
			next, err := nextDue(o)
			if err != nil {
				return err
			}
			waiting = !next.IsZero() && !next.After(o.Now)
			arrived = !waiting && !o.Now.Before(to)
			if arrived || waiting {
				return nil
			}
			return setClock(o, calendar.Soonest(next, to))
		}); err != nil || arrived {
			return err
		}
		if waiting {
			time.Sleep(10 * time.Millisecond) // Another server has claimed the work.
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
}

// SkipClock moves a sandbox's clock without doing anything on the way, as if the server were down.
func (s *Service) SkipClock(ctx context.Context, to time.Time) error {
	return s.db.Transact(ctx, db.WriteAlone, func(o *txn.Op) error {
		if err := checkAdvance(o, to); err != nil {
			return err
		}
		return setClock(o, to)
	})
}

func setClock(o *txn.Op, to time.Time) error {
	o.Instance.Clock = to
	return settings.SaveInstance(o.Tx, o.Instance)
}

func checkAdvance(o *txn.Op, to time.Time) error {
	switch now := o.Now.Format(time.RFC3339); {
	case o.Instance.Clock.IsZero():
		return txn.ErrNotSandbox
	case to.Before(o.Now):
		return billing.Refuse(billing.Because(billing.ClockBackwards,
			"the clock only moves forward, and it is now %s", now).
			About("now", "", now))
	case to.After(o.Now.AddDate(maxYearsPerAdvance, 0, 0)):
		return billing.Invalidf("now", "is more than %d years in the future; the current time is %s",
			maxYearsPerAdvance, now)
	}
	return checkClock("now", to)
}

// nextDue returns when there is next work to do, or the zero time.
func nextDue(o *txn.Op) (time.Time, error) {
	if _, rerating, err := reratings.Next(o.Tx); err != nil || rerating {
		return o.Now, err
	}
	settlement, err := due.Next(o.Tx)
	if err != nil {
		return time.Time{}, err
	}
	dunning, err := accounts.NextDunningAt(o.Tx)
	if err != nil {
		return time.Time{}, err
	}
	invoicing, err := accounting.NextInvoicing(o)
	if err != nil {
		return time.Time{}, err
	}
	// A delivery that is due already has no sender, and must not stop the clock.
	delivery, err := outbox.Next(o.Tx, o.Now)
	if err != nil {
		return time.Time{}, err
	}
	usageCheck, err := accounts.NextUsageCheck(o.Tx, o.Now)
	if err != nil {
		return time.Time{}, err
	}
	webhook, err := webhooks.Next(o.Tx, o.Now)
	return calendar.Soonest(settlement, dunning, invoicing, delivery, usageCheck, webhook), err
}
