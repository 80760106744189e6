package eventindex

import (
	"math"
	"slices"
	"strconv"
	"strings"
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

// ListCells returns the numbers of some resources' events of a period, in order. If there are more than limit, it
// returns at least that many. It is only for SQLite.
func (x *Index) ListCells(resources []int64, period time.Time, limit int) ([]billing.EventSeq, error) {
	if err := x.loadCells(); err != nil {
		return nil, err
	}
	seqs := x.cache.findCells(x.cellSegments, resources, period.UnixMicro(), period.UnixMicro())
	w := new(db.Where).And(`period_start = ?`, period).And(db.In(x.tx, "resource_seq", resources))
	// As one text, since a row for each number would take several times as long.
	query := `SELECT group_concat(seq) FROM (SELECT seq FROM event_cells` + w.String() + w.Bind(` LIMIT ?)`, limit)
	merged, err := db.Value[string](x.tx, query, w.Args...)
	if err != nil {
		return nil, err
	}
	for text := range strings.FieldsFuncSeq(merged, func(r rune) bool { return r == ',' }) {
		seq, err := strconv.ParseInt(text, 10, 64)
		if err != nil {
			return nil, err
		}
		seqs = append(seqs, billing.EventSeq(seq))
	}
	slices.Sort(seqs)
	return slices.Compact(seqs), nil // The segment that is being merged has some in both places.
}
