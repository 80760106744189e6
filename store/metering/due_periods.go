package metering

import (
	"time"

	"meterbook/billing/calendar"
	"meterbook/store/db"
	"meterbook/store/internal/due"
	"meterbook/store/internal/txn"
)

// marks gathers the periods that some events touch, so that each is marked once.
type marks map[markKey]due.Period

type markKey struct {
	due.Series
	start int64
}

func (ms marks) add(m due.Period) {
	key := markKey{m.Series, m.Start.Unix()}
	m.Recurring = m.Recurring || ms[key].Recurring
	ms[key] = m
}

// put writes the marks, due no sooner than a time.
func (ms marks) put(tx *db.Tx, notBefore time.Time) error {
	for _, m := range ms {
		m.DueAt = calendar.Later(m.DueAt, notBefore)
		if err := due.Enqueue(tx, m); err != nil {
			return err
		}
	}
	return nil
}

// DuePeriodAt asks for the period around a time to be rated when it closes.
func DuePeriodAt(o *txn.Op, series due.Series, at time.Time, onward bool) due.Period {
	e := o.Catalog.At(series.Product, at)
	period := e.Period(at)
	return due.Period{Series: series, Start: period.Start, DueAt: e.DueAt(period), Recurring: onward}
}
