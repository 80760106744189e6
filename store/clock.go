package store

import (
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/rating"
	"meterbook/store/db"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/due"
	"meterbook/store/internal/hooks"
	"meterbook/store/internal/outbox"
	"meterbook/store/internal/settings"
)

// Limits on a sandbox's clock.
const (
	maxClockYear  = 2200
	maxYearsAStep = 10
)

func checkClock(field string, t time.Time) error {
	if t.Before(rating.Earliest) || t.Year() > maxClockYear {
		return billing.Invalidf(field, "must be in a year from %d to %d", rating.Earliest.Year(), maxClockYear)
	}
	return nil
}

// AdvanceClock moves a sandbox's clock. It stops wherever something falls due,
// and calls work there, which must do what is due.
func (s *Store) AdvanceClock(ctx context.Context, to time.Time, work func(context.Context) error) error {
	ctx = Privileged(ctx) // Only a sandbox's clock moves, and its customers may move it.
	s.ticking.Lock()
	defer s.ticking.Unlock()
	to = to.Truncate(billing.Precision)
	if err := s.run(ctx, db.Read, func(o *op) error { return o.checkAdvance(to) }); err != nil {
		return err
	}
	for {
		if err := work(ctx); err != nil {
			return err
		}
		var arrived, waiting bool
		if err := s.run(ctx, db.WriteAlone, func(o *op) error {
			next, err := o.nextDue()
			if err != nil {
				return err
			}
			waiting = !next.IsZero() && !next.After(o.now)
			if arrived = !waiting && !o.now.Before(to); arrived || waiting {
				return nil
			}
			return o.setClock(calendar.Soonest(next, to))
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
func (s *Store) SkipClock(ctx context.Context, to time.Time) error {
	return s.run(ctx, db.WriteAlone, func(o *op) error {
		if err := o.checkAdvance(to); err != nil {
			return err
		}
		return o.setClock(to)
	})
}

func (o *op) setClock(to time.Time) error {
	o.instance.Clock = to
	return settings.SaveInstance(o.Tx, o.instance)
}

var errNotSandbox = billing.Refuse(billing.Because(billing.NotSandbox, "this database keeps real time; only a sandbox can do that"))

func (o *op) checkAdvance(to time.Time) error {
	switch now := o.now.Format(time.RFC3339); {
	case o.instance.Clock.IsZero():
		return errNotSandbox
	case to.Before(o.now):
		return billing.Refuse(billing.Because(billing.ClockBackwards, "the clock only moves forward, and it is now %s", now).About("now", "", now))
	case to.After(o.now.AddDate(maxYearsAStep, 0, 0)):
		return billing.Invalidf("now", "is over %d years ahead; it is now %s", maxYearsAStep, now)
	}
	return checkClock("now", to)
}

// nextDue returns when there is next work to do, or the zero time.
func (o *op) nextDue() (time.Time, error) {
	settlement, err := due.Next(o.Tx)
	if err != nil {
		return time.Time{}, err
	}
	review, err := accounts.NextReview(o.Tx)
	if err != nil {
		return time.Time{}, err
	}
	invoicing, err := o.nextInvoicing()
	if err != nil {
		return time.Time{}, err
	}
	// A delivery that is due already has no sender, and must not stop the clock.
	delivery, err := outbox.Next(o.Tx, o.now)
	if err != nil {
		return time.Time{}, err
	}
	webhook, err := hooks.Next(o.Tx, o.now)
	return calendar.Soonest(settlement, review, invoicing, delivery, webhook), err
}
