package usage

import (
	"math"
	"time"

	"meterbook/billing"
	"meterbook/store/db"
)

// LastSeq returns the number of the newest event, or zero.
func LastSeq(tx *db.Tx) (billing.EventSeq, error) {
	return db.Value[billing.EventSeq](tx, `SELECT MAX(seq) FROM events`)
}

// EachLastingAfter visits up to limit of a product's events after one that matter from a period on: those that are
// dated then or later, those that set levels, and those of some other types. It leaves out the voided ones.
func EachLastingAfter(tx *db.Tx, product billing.ProductID, after billing.EventSeq, period time.Time,
	types []billing.EventType, limit int, visit func(billing.Record),
) error {
	w := new(db.Where)
	// The inner query makes both databases start from the range of numbers.
	recent := w.Bind(`(SELECT * FROM events WHERE seq > ? AND void_id IS NULL AND (sets_level OR period_start >= ? OR `,
		after, period) + w.Bind(db.In(tx, "type", types)) + w.Bind(`) ORDER BY seq LIMIT ?)`, math.MaxInt32)
	w.And(`r.product = ?`, product)
	return db.Each(tx, recordColumns, func(r billing.Record) error {
		visit(r)
		return nil
	}, selectRecords(recent)+w.String()+w.Bind(` LIMIT ?`, limit), w.Args...)
}

// HasEventsFrom reports whether a resource has an event that is not voided in a period or a later one.
func (ev *Events) HasEventsFrom(resource int64, period time.Time) (bool, error) {
	periods, err := ev.PeriodsAfter(resource, period.Add(-billing.Precision))
	if len(periods) == 0 || err != nil {
		return false, err
	}
	table, w, err := ev.index.WhereCells([]int64{resource}, periods...)
	if err != nil {
		return false, err
	}
	return db.Value[bool](ev.tx, `SELECT TRUE FROM `+table+` e`+w.And(`e.void_id IS NULL`).String()+` LIMIT 1`, w.Args...)
}
