package usage

import (
	"fmt"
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

// EachSince visits a cell's events from one on, in the order that they were stored. They share one Data, which visit
// must not keep.
func (ev *Events) EachSince(c Cell, first billing.EventSeq, visit func(Event) error) error {
	data := billing.Data{}
	parse := func(raw rawEvent) error {
		if err := data.Load(raw.data); err != nil {
			return fmt.Errorf("read event %d: %w", raw.seq, err)
		}
		e := Event{Seq: billing.EventSeq(raw.seq), Void: raw.void}
		e.Type, e.Data = billing.EventType(raw.kind), data
		e.Time, e.EarlyBy = time.UnixMicro(raw.atMicros).UTC(), time.Duration(raw.earlyBy)
		return visit(e)
	}
	if first == 0 {
		if events, found, err := ev.takePrefetched(c); err != nil {
			return err
		} else if found {
			return events.each(parse)
		}
	}
	table, w, err := ev.index.WhereCellsSince(first, []int64{c.Resource}, c.Period)
	if err != nil {
		return err
	}
	return db.Each(ev.tx, rawEventColumns, parse,
		`SELECT `+rawEventFields+` FROM `+table+` e`+w.String()+` ORDER BY seq`, w.Args...)
}

// rawEvent is an Event as it is stored.
type rawEvent struct {
	seq, void, atMicros, earlyBy int64
	kind, data                   string
}

const rawEventFields = `e.seq, e.void_id, e.at, e.early_by, e.type, e.data`

func rawEventColumns(e *rawEvent) []any {
	return []any{&e.seq, &e.void, &e.atMicros, &e.earlyBy, &e.kind, &e.data}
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
