package usage

import (
	"math"
	"slices"
	"time"

	"meterbook/store/db"
)

// Events is the stored events as one transaction sees them. It finds them by
// identity, and by resource and period, but not those that it has inserted itself.
type Events struct {
	tx     *db.Tx
	recent *Recent
	ahead  ahead

	// On SQLite, each is loaded when it is first needed. Whoever inserts or deletes loads
	// them first, so that Recent never learns of a change that is not committed.
	filing   filing
	cellRuns []*run // Those that the view filed_events leaves out.
	idRuns   []*run // Those whose identities are not all filed.
}

// In returns a transaction's view.
func (r *Recent) In(tx *db.Tx) *Events { return &Events{tx: tx, recent: r} }

func (ev *Events) loadCells() (err error) {
	if ev.cellRuns != nil {
		return nil
	}
	if ev.filing, err = readFiling(ev.tx); err == nil {
		ev.cellRuns, err = ev.recent.since(ev.tx, ev.filing, ev.filing.through)
	}
	return err
}

func (ev *Events) loadIDs() (err error) {
	if err = ev.loadCells(); err != nil || ev.idRuns != nil {
		return err
	}
	if ev.idRuns, err = ev.recent.since(ev.tx, ev.filing, ev.filing.idsThrough()); err != nil {
		return err
	}
	return ev.recent.catchUp(ev.tx, ev.filing)
}

// byPeriod is a view of all the events, for a query that names periods. On SQLite it reads through those that are not filed.
const byPeriod = "events_by_period"

// maxNamed is how many recent events a query names. For more, reading through all of them is as quick.
const maxNamed = 4096

// inCells returns a table, and the conditions that quickly choose from it some resources' events of some periods.
func (ev *Events) inCells(resources []int64, periods ...time.Time) (table string, w *db.Where, err error) {
	starts := make([]int64, len(periods))
	for i, start := range periods {
		starts[i] = start.UnixMicro()
	}
	w = new(db.Where).And(db.In(ev.tx, "e.period_start", starts)).And(db.In(ev.tx, "e.resource_seq", resources))
	if ev.tx.IndexesEvents() {
		return w.Probe("events", "period_start", starts, "resource_seq", resources), w, nil
	}
	if err := ev.loadCells(); err != nil {
		return "", nil, err
	}
	seqs := ev.recent.inCells(ev.cellRuns, resources, slices.Min(starts), slices.Max(starts))
	switch {
	case len(seqs) == 0:
		return "filed_events", w, nil
	case len(seqs) <= maxNamed:
		return `(SELECT * FROM filed_events UNION ALL SELECT * FROM events WHERE ` + w.Bind(db.In(ev.tx, "seq", seqs)) + `)`, w, nil
	}
	return byPeriod, w, nil
}

// Cell is a resource's events of one period.
type Cell struct {
	Period   time.Time
	Resource int64
}

func (ev *Events) inCell(c Cell) (table string, w *db.Where, err error) {
	return ev.inCells([]int64{c.Resource}, c.Period)
}

// PeriodsAfter returns the periods that start after a time and have events of a resource.
func (ev *Events) PeriodsAfter(resource int64, t time.Time) ([]time.Time, error) {
	const after = ` WHERE period_start > ? AND resource_seq = ?`
	w := new(db.Where)
	if ev.tx.IndexesEvents() {
		query := w.Bind(`SELECT DISTINCT period_start FROM events`+after, t, resource)
		return db.Values[time.Time](ev.tx, query, w.Args...)
	}
	if err := ev.loadCells(); err != nil {
		return nil, err
	}
	recent := ev.recent.inCells(ev.cellRuns, []int64{resource}, t.UnixMicro()+1, math.MaxInt64)
	query := w.Bind(`SELECT period_start FROM event_cells`+after, t, resource) +
		` UNION SELECT period_start FROM events WHERE ` + w.Bind(db.In(ev.tx, "seq", recent))
	return db.Values[time.Time](ev.tx, query, w.Args...)
}
