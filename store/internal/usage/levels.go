package usage

import (
	"math"
	"time"

	"meterbook/billing"
	"meterbook/store/db"
)

// EachLevelBefore visits a resource's events of a type that sets levels, going
// back from just before a time.
func EachLevelBefore(
	tx *db.Tx, resource int64, kind billing.EventType, at time.Time, visit func(Event) (more bool, err error),
) error {
	var seq billing.EventSeq
	earlyBy := int64(math.MaxInt64) // Leaves out every event at the time itself.
	// The first is nearly always enough.
	for limit := 1; ; limit = 256 {
		events, err := db.All(tx, eventColumns,
			selectEvents+`events WHERE sets_level AND resource_seq = $1 AND type = $2
			AND at <= $3 AND (at < $3 OR early_by > $4 OR early_by = $4 AND seq < $5)
			ORDER BY at DESC, early_by, seq DESC LIMIT $6`, resource, kind, at, earlyBy, seq, limit)
		for _, e := range events {
			if more, err := visit(e); !more || err != nil {
				return err
			}
			at, earlyBy, seq = e.Time, int64(e.EarlyBy), e.Seq
		}
		if len(events) < limit || err != nil {
			return err
		}
	}
}

// MarkLevels records that a product's events of a type, in a range of numbers, set levels. It is for a book that is
// the first to read them so.
func MarkLevels(tx *db.Tx, product billing.ProductID, kind billing.EventType, first, last billing.EventSeq) error {
	return tx.Exec(`UPDATE events SET sets_level = TRUE WHERE seq BETWEEN $3 AND $4 AND type = $2 AND NOT sets_level
		AND (SELECT product FROM resources r WHERE r.seq = events.resource_seq) = $1`, product, kind, first, last)
}

const selectEvents = `SELECT seq, type, at, data, void_id, early_by FROM `

func eventColumns(e *Event) []any {
	return []any{&e.Seq, &e.Type, &e.Time, &e.Data, &e.Void, (*int64)(&e.EarlyBy)}
}
