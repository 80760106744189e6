package usage

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/store/db"
	"meterbook/store/internal/eventindex"
)

// Event is the columns of a stored event that rating needs.
type Event struct {
	billing.Event
	Seq  billing.EventSeq
	Void int64
}

const selectEvents = `SELECT seq, type, at, data, void_id, early_by FROM `

func eventColumns(e *Event) []any {
	return []any{&e.Seq, &e.Type, &e.Time, &e.Data, &e.Void, (*int64)(&e.EarlyBy)}
}

// eachEvent visits a cell's events, in the order that they were stored. After Prefetch, their Data must not be kept.
func (ev *Events) eachEvent(c Cell, visit func(Event) error) error {
	if events, found, err := ev.takePrefetched(c); err != nil {
		return err
	} else if found {
		return events.each(visit)
	}
	table, w, err := ev.whereCell(c)
	if err != nil {
		return err
	}
	return db.Each(ev.tx, eventColumns, visit, selectEvents+table+` e`+w.String()+` ORDER BY seq`, w.Args...)
}

// EachSince visits a cell's events from one on, in the order that they were stored.
func (ev *Events) EachSince(c Cell, first billing.EventSeq, visit func(Event) error) error {
	if first == 0 {
		return ev.eachEvent(c, visit)
	}
	table, w, err := ev.index.WhereCellsSince(first, []int64{c.Resource}, c.Period)
	if err != nil {
		return err
	}
	return db.Each(ev.tx, eventColumns, visit, selectEvents+table+` e`+w.String()+` ORDER BY seq`, w.Args...)
}

// PeriodAfterRelease is a period that has events from after their resource's release.
type PeriodAfterRelease struct {
	Account billing.AccountID
	Product billing.ProductID
	Start   time.Time
}

// PeriodsAfterRelease returns the periods that have events from after their resource's release. It reads every event.
func PeriodsAfterRelease(tx *db.Tx) ([]PeriodAfterRelease, error) {
	return db.All(tx, func(s *PeriodAfterRelease) []any { return []any{&s.Account, &s.Product, &s.Start} },
		`SELECT DISTINCT r.account_id, r.product, e.period_start
			FROM events e JOIN resources r ON r.seq = e.resource_seq WHERE r.released_at <= e.at`)
}

// EachIn visits the events of a product's periods in a span, except the voided ones.
func EachIn(tx *db.Tx, product billing.ProductID, span calendar.Period, visit func(billing.Record) error) error {
	return db.Each(tx, recordColumns, visit,
		selectRecords(eventindex.ByPeriod)+` WHERE e.period_start >= $1 AND e.period_start < $2 AND r.product = $3
		AND e.void_id IS NULL`, span.Start, span.End, product)
}
