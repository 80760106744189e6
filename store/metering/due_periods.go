package metering

import (
	"time"

	"meterbook/billing/calendar"
	"meterbook/store/db"
	"meterbook/store/internal/due"
	"meterbook/store/internal/txn"
)

// dueSet collects the periods that some events touch, so that each is queued once.
type dueSet map[dueKey]due.Period

type dueKey struct {
	due.Series
	start int64
}

func (set dueSet) add(entry due.Period) {
	key := dueKey{entry.Series, entry.Start.Unix()}
	entry.Recurring = entry.Recurring || set[key].Recurring
	set[key] = entry
}

// enqueue queues the periods for settlement, due no sooner than a time.
func (set dueSet) enqueue(tx *db.Tx, notBefore time.Time) error {
	for _, entry := range set {
		entry.DueAt = calendar.Later(entry.DueAt, notBefore)
		if err := due.Enqueue(tx, entry); err != nil {
			return err
		}
	}
	return nil
}

// DuePeriodAt returns the queue entry that has the period around a time rated when it closes.
func DuePeriodAt(o *txn.Op, series due.Series, at time.Time, recurring bool) due.Period {
	e := o.Catalog.At(series.Product, at)
	period := e.Period(at)
	return due.Period{Series: series, Start: period.Start, DueAt: e.DueAt(period), QueuedAt: o.Now, Recurring: recurring}
}
