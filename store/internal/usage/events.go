// Package usage stores the events and their archives. Resources and sources appear
// here as integer keys, since every byte of a row is stored millions of times.
package usage

import (
	"meterbook/billing"
	"meterbook/store/db"
)

// NewEvent is an event to store, and where it belongs.
type NewEvent struct {
	billing.Record
	Cell
	SourceKey int64
	SetsLevel bool
}

var insertColumns = []string{
	"id", "source_seq", "resource_seq", "period_start", "at", "time_by_clock", "type", "data", "sets_level",
	"early_by",
}

// Insert stores events whose identities WithIdentities has not found. SQLite's single writer, or PostgreSQL's unique
// index, ensures that nobody else has stored them meanwhile.
func (ev *Events) Insert(events []NewEvent) error {
	if len(events) == 0 {
		return nil
	}
	if err := ev.index.BeforeInsert(); err != nil {
		return err
	}
	rows := make([][]any, len(events))
	for i, e := range events {
		rows[i] = []any{
			e.ID, e.SourceKey, e.Resource, e.Period, e.Time, e.TimeByClock, e.Type, e.Data, e.SetsLevel,
			int64(e.EarlyBy),
		}
	}
	return ev.tx.InsertAll("events", insertColumns, rows)
}

func selectRecords(table string) string {
	return `SELECT e.seq, s.name, e.id, e.type, r.id, e.at, e.time_by_clock, e.data, e.void_id IS NOT NULL
		FROM ` + table + ` e JOIN sources s ON s.seq = e.source_seq JOIN resources r ON r.seq = e.resource_seq`
}

func recordColumns(r *billing.Record) []any {
	return []any{&r.Seq, &r.Source, &r.ID, &r.Type, &r.Subject, &r.Time, &r.TimeByClock, &r.Data, &r.Voided}
}

// Get returns an event by its number.
func Get(tx *db.Tx, seq billing.EventSeq) (billing.Record, bool, error) {
	return db.One(tx, recordColumns, selectRecords("events")+` WHERE e.seq = $1`, seq)
}

// Filter chooses among a cell's events.
type Filter struct {
	Cell
	Type    billing.EventType // Empty for all.
	Through billing.EventSeq
}

// List returns a page of events in the order of their times.
func (ev *Events) List(f Filter, p billing.Paging) (billing.Page[billing.Record], error) {
	table, w, err := ev.whereCell(f.Cell)
	if err != nil {
		return billing.Page[billing.Record]{}, err
	}
	return db.List[billing.Record]{
		Select: selectRecords(table), Columns: recordColumns, Order: []string{"e.at", "e.seq"},
		Key: func(r billing.Record) []int64 { return []int64{r.Time.UnixMicro(), int64(r.Seq)} },
	}.Page(ev.tx, w.And(`e.seq <= ?`, f.Through).AndIf(f.Type != "", `e.type = ?`, f.Type), p)
}
