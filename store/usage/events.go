// Package usage stores the events. Resources and sources appear here as their
// short keys, since every byte of a row is paid for millions of times.
package usage

import (
	"time"

	"meterbook/billing"
	"meterbook/store/db"
)

// Place is where an event is filed.
type Place struct {
	Source    int64
	Resource  int64
	Period    time.Time
	SetsLevel bool
}

// SourceKey returns a source's key, or zero if it has stored no events.
func SourceKey(tx *db.Tx, source billing.Source) (int64, error) {
	return db.Value[int64](tx, `SELECT seq FROM sources WHERE name = $1`, source)
}

// AddSource returns a source's key, and makes one if it has none.
func AddSource(tx *db.Tx, source billing.Source) (int64, error) {
	if key, err := SourceKey(tx, source); key != 0 || err != nil {
		return key, err
	}
	if err := tx.Exec(`INSERT INTO sources (name) VALUES ($1) ON CONFLICT DO NOTHING`, source); err != nil {
		return 0, err
	}
	return SourceKey(tx, source)
}

// Insert stores an event, and reports whether its identity was new.
func Insert(tx *db.Tx, r billing.Record, p Place) (bool, error) {
	return tx.Changed(`INSERT INTO events (id, source_seq, resource_seq, period_start, at, time_by_clock, type, data, sets_level)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9) ON CONFLICT DO NOTHING`,
		r.ID, p.Source, p.Resource, p.Period, r.Time, r.TimeByClock, r.Type, r.Data, p.SetsLevel)
}

var records = db.List[billing.Record]{
	Select: `SELECT e.seq, s.name, e.id, e.type, r.id, e.at, e.time_by_clock, e.data, e.void_id IS NOT NULL
		FROM events e JOIN sources s ON s.seq = e.source_seq JOIN resources r ON r.seq = e.resource_seq`,
	Columns: func(r *billing.Record) []any {
		return []any{&r.Seq, &r.Source, &r.ID, &r.Type, &r.Subject, &r.Time, &r.TimeByClock, &r.Data, &r.Voided}
	},
	Order: []string{"e.at", "e.seq"},
	Key:   func(r billing.Record) []int64 { return []int64{r.Time.UnixMicro(), int64(r.Seq)} },
}

// WithID returns the events that have an id, one for each source that used it.
func WithID(tx *db.Tx, id billing.EventID) ([]billing.Record, error) {
	return db.All(tx, records.Columns, records.Select+` WHERE e.id = $1`, id)
}

// Find returns the event that has an identity.
func Find(tx *db.Tx, source billing.Source, id billing.EventID) (billing.Record, bool, error) {
	return db.One(tx, records.Columns, records.Select+` WHERE e.id = $1 AND s.name = $2`, id, source)
}

// Get returns an event by its number.
func Get(tx *db.Tx, seq billing.EventSeq) (billing.Record, bool, error) {
	return db.One(tx, records.Columns, records.Select+` WHERE e.seq = $1`, seq)
}

// Filter chooses among a resource's events of one period.
type Filter struct {
	Resource int64
	Period   time.Time
	Type     billing.EventType // Empty for all.
	Through  billing.EventSeq
}

// List returns a page of events in the order of their times.
func List(tx *db.Tx, f Filter, p billing.Paging) (billing.Page[billing.Record], error) {
	return records.Page(tx, new(db.Where).
		And(`e.period_start = ? AND e.resource_seq = ? AND e.seq <= ?`, f.Period, f.Resource, f.Through).
		AndIf(f.Type != "", `e.type = ?`, f.Type), p)
}

// Void takes an event out of rating, and reports whether it was in. The row
// stays, so that its identity is not free again.
func Void(tx *db.Tx, seq billing.EventSeq, now time.Time, reason string) (bool, error) {
	id, err := db.Value[int64](tx, `INSERT INTO voids (at, reason) VALUES ($1, $2) RETURNING id`, now, reason)
	if err != nil {
		return false, err
	}
	return tx.Changed(`UPDATE events SET void_id = $2 WHERE seq = $1 AND void_id IS NULL`, seq, id)
}
