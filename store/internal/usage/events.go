// Package usage stores the events and their archives. Resources and sources appear
// here as integer keys, since every byte of a row is stored millions of times.
package usage

import (
	"meterbook/billing"
	"meterbook/store/db"
	"meterbook/store/internal/eventindex"
)

// NewEvent is an event to store, and where it belongs.
type NewEvent struct {
	billing.Record
	Cell
	SourceKey int64
	SetsLevel bool
	JSON      string // Of its data.
}

var insertColumns = []string{
	"id", "source_seq", "resource_seq", "period_start", "at", "time_by_clock", "type", "data", "sets_level",
	"early_by",
}

// PrepareInsert does the part of Insert that does not depend on the events. Calling it is optional.
func (ev *Events) PrepareInsert() error { return ev.index.BeforeInsert() }

// Insert stores new events. On SQLite, WithIdentities must have shown in this transaction that they are new. On
// PostgreSQL the unique index has the transaction run again if one is not.
func (ev *Events) Insert(events []NewEvent) error {
	if len(events) == 0 {
		return nil
	}
	if err := ev.index.BeforeInsert(); err != nil {
		return err
	}
	values := make([]any, 0, len(events)*len(insertColumns))
	for i := range events {
		e := &events[i]
		values = append(values, string(e.ID), e.SourceKey, e.Resource, e.Period.UnixMicro(), e.Time.UnixMicro(),
			e.TimeByClock, string(e.Type), e.JSON, e.SetsLevel, int64(e.EarlyBy))
	}
	return ev.tx.InsertRows("events", insertColumns, values)
}

// AfterCommit makes the next transaction quicker. It takes all the events that this one has inserted, once it has committed.
func (ev *Events) AfterCommit(inserted []NewEvent) {
	ev.index.AfterCommit(func(yield func(eventindex.Keys) bool) {
		for i := range inserted {
			e := &inserted[i]
			identity := Identity{SourceKey: e.SourceKey, ID: e.ID}
			if !yield(eventindex.Keys{Identity: identity, PeriodMicros: e.Period.UnixMicro(), Resource: e.Resource}) {
				return
			}
		}
	})
}

func selectRecords(table string) string {
	return `SELECT e.seq, s.name, e.id, e.type, COALESCE(r.former_id, r.id), e.at, e.time_by_clock, e.data, e.void_id IS NOT NULL, e.early_by
		FROM ` + table + ` e JOIN sources s ON s.seq = e.source_seq JOIN resources r ON r.seq = e.resource_seq`
}

func recordColumns(r *billing.Record) []any {
	return []any{
		&r.Seq, &r.Source, &r.ID, &r.Type, &r.Subject, &r.Time, &r.TimeByClock, &r.Data, &r.Voided, (*int64)(&r.EarlyBy),
	}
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
