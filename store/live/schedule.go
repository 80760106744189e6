package live

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/explore"
	"meterbook/billing/live"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
	"meterbook/store/metering"
)

// checkPrecision is how closely a check is scheduled to the moment when time alone uses up funds, a quota or a budget.
const checkPrecision = time.Second

// nextCheck returns when an account's usage will call for something although no event arrives, or the zero time.
func nextCheck(o *txn.Op, a accounts.Row, u live.Usage, running []resources.Row) (time.Time, error) {
	end := u.GrowsUntil
	if end.IsZero() || !watchesTime(o, a, running) {
		return u.NextReset(), nil
	}
	end = calendar.Soonest(end, u.NextReset())
	present := outcomeOf(o, a, u, running)
	differs := func(at time.Time) (bool, error) {
		unbilled, err := metering.Unbilled(o, a, at, explore.Thorough)
		return !outcomeOf(o, a, u.With(unbilled), running).equal(present), err
	}
	if changes, err := differs(end.Add(-billing.Precision)); err != nil || !changes {
		return end, err
	}
	// Usage only grows with time, so the moment can be found by halving.
	for start := o.Now.Truncate(checkPrecision); end.Sub(start) > checkPrecision; {
		middle := start.Add(max((end.Sub(start) / 2).Truncate(checkPrecision), checkPrecision))
		changed, err := differs(middle)
		switch {
		case err != nil:
			return end, err
		case changed:
			end = middle
		default:
			start = middle
		}
	}
	return end, nil
}

// watchesTime reports whether an account is checked between its events and bills. A warning of a low balance is not
// worth that by itself if bills come every hour.
func watchesTime(o *txn.Op, a accounts.Row, running []resources.Row) bool {
	return a.HasOwnAlerts() || slices.ContainsFunc(running, func(r resources.Row) bool {
		b := o.Catalog.At(r.Product, o.Now).Book
		return live.IsWatched(b) || a.HasAlerts() && b.Cycle != calendar.Hour
	})
}
