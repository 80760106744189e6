package usage

import (
	"time"

	"meterbook/billing"
	"meterbook/store/db"
	"meterbook/store/internal/eventindex"
)

// Event is what rating needs of a stored event.
type Event struct {
	billing.Event
	Seq  billing.EventSeq
	Void int64
}

const selectFacts = `SELECT seq, type, at, data, void_id FROM `

func factColumns(f *Event) []any { return []any{&f.Seq, &f.Type, &f.Time, &f.Data, &f.Void} }

// eachFact visits a cell's events, in the order that they were stored.
func (ev *Events) eachFact(c Cell, visit func(Event) error) error {
	if has, err := ev.prefetched.take(c, visit); has {
		return err
	}
	table, w, err := ev.whereCell(c)
	if err != nil {
		return err
	}
	return db.Each(ev.tx, factColumns, visit, selectFacts+table+` e`+w.String()+` ORDER BY seq`, w.Args...)
}

// EachLevelBefore visits a resource's events of a type that sets levels, going
// back from just before a time.
func EachLevelBefore(tx *db.Tx, resource int64, kind billing.EventType, at time.Time, visit func(Event) (more bool, err error)) error {
	var seq billing.EventSeq
	// The first is nearly always enough.
	for limit := 1; ; limit = 256 {
		facts, err := db.All(tx, factColumns, selectFacts+`events WHERE sets_level AND resource_seq = $1 AND type = $2 AND at <= $3 AND (at < $3 OR seq < $4)
			ORDER BY at DESC, seq DESC LIMIT $5`, resource, kind, at, seq, limit)
		for _, f := range facts {
			if more, err := visit(f); !more || err != nil {
				return err
			}
			at, seq = f.Time, f.Seq
		}
		if len(facts) < limit || err != nil {
			return err
		}
	}
}

// PeriodAfterRelease is a period that has events from after their resource's release.
type PeriodAfterRelease struct {
	Account billing.AccountID
	Product billing.ProductID
	Start   time.Time
}

// PeriodsAfterRelease reads every event to find them.
func PeriodsAfterRelease(tx *db.Tx) ([]PeriodAfterRelease, error) {
	return db.All(tx, func(s *PeriodAfterRelease) []any { return []any{&s.Account, &s.Product, &s.Start} },
		`SELECT DISTINCT r.account_id, r.product, e.period_start FROM events e JOIN resources r ON r.seq = e.resource_seq WHERE r.released_at <= e.at`)
}

// EachFrom visits the events of a product from a period on.
func EachFrom(tx *db.Tx, product billing.ProductID, period time.Time, visit func(billing.Record) error) error {
	return db.Each(tx, recordColumns, visit, selectRecords(eventindex.ByPeriod)+` WHERE e.period_start >= $1 AND r.product = $2 AND e.void_id IS NULL`, period, product)
}

// MarkLevels notes that a product's stored events of a type set levels, for a
// book that is the first to read them so.
func MarkLevels(tx *db.Tx, product billing.ProductID, kind billing.EventType) error {
	return tx.Exec(`UPDATE events SET sets_level = TRUE
		WHERE type = $2 AND NOT sets_level AND resource_seq IN (SELECT seq FROM resources WHERE product = $1)`, product, kind)
}
