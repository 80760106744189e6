package eventindex

import (
	"math"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/store/db"
)

// ByPeriod is a view of all the events, for a query that names periods. On SQLite it scans those that are not merged.
const ByPeriod = "events_by_period"

// maxListed is how many unmerged events a query lists by number. For more, scanning all of them is as quick.
const maxListed = 4096

// WhereCells returns a table to read as e, and the conditions that quickly select
// from it some resources' events of some periods.
func (x *Index) WhereCells(resources []int64, periods ...time.Time) (table string, w *db.Where, err error) {
	return x.WhereCellsSince(0, resources, periods...)
}

// WhereCellsSince is WhereCells for the events from one on.
func (x *Index) WhereCellsSince(
	first billing.EventSeq, resources []int64, periods ...time.Time,
) (table string, w *db.Where, err error) {
	starts := make([]int64, len(periods))
	for i, start := range periods {
		starts[i] = start.UnixMicro()
	}
	w = new(db.Where).And(db.In(x.tx, "e.period_start", starts)).And(db.In(x.tx, "e.resource_seq", resources))
	w.AndIf(first > 0, `e.seq >= ?`, first)
	if x.tx.IndexesEvents() {
		return w.Probe("events", "period_start", starts, "resource_seq", resources), w, nil
	}
	if err := x.loadCells(); err != nil {
		return "", nil, err
	}
	segments := x.cellSegments
	for len(segments) > 1 && segments[1].after < first {
		segments = segments[1:]
	}
	unmerged := x.cache.findCells(segments, resources, slices.Min(starts), slices.Max(starts))
	unmerged = slices.DeleteFunc(unmerged, func(seq billing.EventSeq) bool { return seq < first })
	switch {
	case len(unmerged) == 0:
		return "filed_events", w, nil
	case len(unmerged) <= maxListed:
		listed := w.Bind(db.In(x.tx, "seq", unmerged))
		return `(SELECT * FROM filed_events UNION ALL SELECT * FROM events WHERE ` + listed + `)`, w, nil
	}
	return ByPeriod, w, nil
}

// PeriodsAfter returns the periods that start after a time and have events of a resource.
func (x *Index) PeriodsAfter(resource int64, t time.Time) ([]time.Time, error) {
	const after = ` WHERE period_start > ? AND resource_seq = ?`
	w := new(db.Where)
	if x.tx.IndexesEvents() {
		query := w.Bind(`SELECT DISTINCT period_start FROM events`+after, t, resource)
		return db.Values[time.Time](x.tx, query, w.Args...)
	}
	if err := x.loadCells(); err != nil {
		return nil, err
	}
	unmerged := x.cache.findCells(x.cellSegments, []int64{resource}, t.UnixMicro()+1, math.MaxInt64)
	query := w.Bind(`SELECT period_start FROM event_cells`+after, t, resource) +
		` UNION SELECT period_start FROM events WHERE ` + w.Bind(db.In(x.tx, "seq", unmerged))
	return db.Values[time.Time](x.tx, query, w.Args...)
}

// PlanPrefetch chooses the resources whose events of a period are worth reading in one query, and returns the
// condition that selects those from the table events. It takes the first accounts' resources, and halves the
// accounts until they have at most maxEvents. On PostgreSQL it chooses none.
func (x *Index) PlanPrefetch(
	accounts []billing.AccountID, product billing.ProductID, period time.Time, maxEvents int,
) (resources []int64, events *db.Where, err error) {
	if x.tx.IndexesEvents() || len(accounts) == 0 {
		return nil, nil, nil
	}
	owned := new(db.Where).And(db.In(x.tx, "account_id", accounts)).
		And(`product = ? AND billable_until >= ?`, product, period)
	if resources, err = db.Values[int64](x.tx, `SELECT seq FROM resources`+owned.String(), owned.Args...); err != nil {
		return nil, nil, err
	}
	if err := x.loadCells(); err != nil {
		return nil, nil, err
	}
	unmerged := x.cache.findCells(x.cellSegments, resources, period.UnixMicro(), period.UnixMicro())
	cells := new(db.Where).And(`period_start = ?`, period).And(db.In(x.tx, "resource_seq", resources))
	merged := `SELECT seq FROM event_cells` + cells.String() + cells.Bind(` LIMIT ?`, maxEvents+1)
	count, err := db.Value[int](x.tx, `SELECT COUNT(*) FROM (`+merged+`)`, cells.Args...)
	if err != nil {
		return nil, nil, err
	}
	if count+len(unmerged) > maxEvents {
		return x.PlanPrefetch(accounts[:len(accounts)/2], product, period, maxEvents)
	}
	events = &db.Where{Args: cells.Args}
	events.And(`seq IN (SELECT * FROM (`+merged+`) UNION ALL SELECT value FROM json_each(?))`, db.JSON(unmerged))
	return resources, events, nil
}
