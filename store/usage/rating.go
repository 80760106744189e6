package usage

import (
	"time"

	"meterbook/billing"
	"meterbook/store/db"
)

// Fact is what rating needs of a stored event.
type Fact struct {
	billing.Event
	Seq  billing.EventSeq
	Void int64
}

const selectFacts = `SELECT seq, type, at, data, void_id FROM events`

func factColumns(f *Fact) []any { return []any{&f.Seq, &f.Type, &f.Time, &f.Data, &f.Void} }

// EachInPeriod visits a resource's events of a period, in the order that they were stored.
func EachInPeriod(tx *db.Tx, resource int64, period time.Time, visit func(Fact) error) error {
	return db.Each(tx, factColumns, visit, selectFacts+` WHERE period_start = $1 AND resource_seq = $2 ORDER BY seq`, period, resource)
}

// LevelsBefore returns up to limit of a resource's events that set levels,
// going back from just before a time and number.
func LevelsBefore(tx *db.Tx, resource int64, at time.Time, seq billing.EventSeq, limit int) ([]Fact, error) {
	return db.All(tx, factColumns, selectFacts+` WHERE sets_level AND resource_seq = $1 AND at <= $2 AND (at < $2 OR seq < $3)
		ORDER BY at DESC, seq DESC LIMIT $4`, resource, at, seq, limit)
}

// EachFrom visits the events of a product that are filed in a period or later.
func EachFrom(tx *db.Tx, product billing.ProductID, period time.Time, visit func(billing.Record) error) error {
	return db.Each(tx, records.Columns, visit, records.Select+` WHERE e.period_start >= $1 AND r.product = $2 AND e.void_id IS NULL`, period, product)
}

// MarkLevels notes that a product's stored events of a type set levels, for a
// book that is the first to read them so.
func MarkLevels(tx *db.Tx, product billing.ProductID, kind billing.EventType) error {
	return tx.Exec(`UPDATE events SET sets_level = TRUE
		WHERE type = $2 AND NOT sets_level AND resource_seq IN (SELECT seq FROM resources WHERE product = $1)`, product, kind)
}
