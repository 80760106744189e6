package usage

import (
	"time"

	"meterbook/billing"
	"meterbook/store/db"
	"meterbook/store/internal/eventindex"
)

// NextToPrune returns the oldest archived part whose events are still in the database too.
func NextToPrune(tx *db.Tx) (Part, bool, error) {
	return db.One(tx, partColumns, selectParts+` WHERE NOT p.pruned ORDER BY p.period_start LIMIT 1`)
}

// The last event of all is never pruned, or SQLite would give its number out again.
const notLast = ` AND e.seq < (SELECT MAX(seq) FROM events)`

// InPart returns up to limit of an archived part's events that are still in the database.
func (ev *Events) InPart(p Part, limit int) ([]billing.Record, error) {
	table, w, err := ev.whereCell(Cell{Period: p.Period, Resource: p.Resource})
	if err != nil {
		return nil, err
	}
	query := selectRecords(table) + w.String() + notLast + w.Bind(` LIMIT ?`, limit)
	return db.All(ev.tx, recordColumns, query, w.Args...)
}

// LevelsBeforePart returns the levels of a type that stayed when earlier parts were pruned.
func LevelsBeforePart(tx *db.Tx, p Part, kind billing.EventType) ([]billing.Record, error) {
	return db.All(tx, recordColumns,
		selectRecords("events")+` WHERE e.sets_level AND e.resource_seq = $1 AND e.type = $2 AND e.at < $3`+notLast,
		p.Resource, kind, p.Period)
}

// Prune replaces an event with a tombstone: its identity and a fingerprint of its content.
func (ev *Events) Prune(r billing.Record, content int64) error {
	if err := ev.tx.Exec(`INSERT INTO archived_events (id, source_seq, at, by_clock, content)
		SELECT id, source_seq, at, time_by_clock, $2 FROM events WHERE seq = $1`, r.Seq, content); err != nil {
		return err
	}
	if err := ev.index.BeforeDelete(r.Seq); err != nil {
		return err
	}
	return ev.tx.Exec(`DELETE FROM events WHERE seq = $1`, r.Seq)
}

// MarkPruned records that nothing of a part is left to prune.
func MarkPruned(tx *db.Tx, p Part) error {
	return tx.Exec(`UPDATE archive_parts SET pruned = TRUE WHERE resource_seq = $1 AND period_start = $2`,
		p.Resource, p.Period)
}

// Tombstone is what stays of an archived event, so that a duplicate of it is still recognised.
type Tombstone struct {
	Source      billing.Source
	ID          billing.EventID
	Time        time.Time
	TimeByClock bool
	Content     int64
}

// Tombstones returns the tombstones that have one of some identities.
func Tombstones(tx *db.Tx, identities []Identity) ([]Tombstone, error) {
	return tombstones(tx, eventindex.HasIdentity(tx, identities))
}

// TombstonesWithIDs returns the tombstones that have one of some ids, from any source.
func TombstonesWithIDs(tx *db.Tx, ids []billing.EventID) ([]Tombstone, error) {
	return tombstones(tx, new(db.Where).And(db.In(tx, "e.id", ids)))
}

func tombstones(tx *db.Tx, w *db.Where) ([]Tombstone, error) {
	return db.All(tx, func(t *Tombstone) []any { return []any{&t.Source, &t.ID, &t.Time, &t.TimeByClock, &t.Content} },
		`SELECT s.name, e.id, e.at, e.by_clock, e.content
		FROM archived_events e JOIN sources s ON s.seq = e.source_seq`+w.String(), w.Args...)
}
