package usage

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/store/db"
)

// Events is the stored events as one transaction sees them. It finds them by
// id, and by resource and period, but not those that it has inserted itself.
type Events struct {
	tx     *db.Tx
	recent *Recent
	filing filing // Zero until it is needed.
}

// In returns a transaction's view.
func (r *Recent) In(tx *db.Tx) *Events { return &Events{tx: tx, recent: r} }

// progress is read once, and before any insert, so that Recent never learns of a row that is not committed.
func (ev *Events) progress() (_ filing, err error) {
	if ev.filing.runSize == 0 {
		ev.filing, err = readFiling(ev.tx)
	}
	return ev.filing, err
}

// unfiledIDs returns the runs whose ids are not all in their index.
func (ev *Events) unfiledIDs() ([]*run, error) {
	f, err := ev.progress()
	if err != nil {
		return nil, err
	}
	return ev.recent.since(ev.tx, f, f.idsThrough())
}

// unfiledCells returns the runs that the view filed_events leaves out.
func (ev *Events) unfiledCells() ([]*run, error) {
	f, err := ev.progress()
	if err != nil {
		return nil, err
	}
	return ev.recent.since(ev.tx, f, f.through)
}

// WithIDs returns the events that have one of some ids, from any source.
func (ev *Events) WithIDs(ids ...billing.EventID) ([]billing.Record, error) {
	w := new(db.Where).And(db.In(ev.tx, "e.id", ids))
	if !ev.tx.Concurrent() {
		seqs, err := ev.candidates(ids)
		if len(seqs) == 0 || err != nil {
			return nil, err
		}
		w.And(db.In(ev.tx, "e.seq", seqs))
	}
	return db.All(ev.tx, recordColumns, selectRecords("events")+w.String()+` ORDER BY e.seq`, w.Args...)
}

func (ev *Events) candidates(ids []billing.EventID) ([]billing.EventSeq, error) {
	runs, err := ev.unfiledIDs()
	if err != nil {
		return nil, err
	}
	hashes := make([]idHash, len(ids))
	for i, id := range ids {
		hashes[i] = hashOf(id)
	}
	w := new(db.Where).And(db.In(ev.tx, "hash", hashes))
	filed, err := db.Values[billing.EventSeq](ev.tx, `SELECT seq FROM event_ids`+w.String(), w.Args...)
	return append(filed, ev.recent.withHashes(runs, hashes)...), err
}

// Find returns the event that has an identity.
func (ev *Events) Find(source billing.Source, id billing.EventID) (billing.Record, bool, error) {
	namesakes, err := ev.WithIDs(id)
	if i := slices.IndexFunc(namesakes, func(r billing.Record) bool { return r.Source == source }); i >= 0 {
		return namesakes[i], true, err
	}
	return billing.Record{}, false, err
}

// byPeriod is all the events, for a query that names periods. On SQLite it reads through those that are not filed.
const byPeriod = "events_by_period"

// maxNamed is how many recent events a query names. For more, reading through all of them is as quick.
const maxNamed = 4096

// near returns a table that has at least some resources' events of some periods,
// and finds them quickly. It adds the table's arguments to those of the conditions.
func (ev *Events) near(w *db.Where, resources, periodsMicros []int64) (table string, err error) {
	if ev.tx.Concurrent() {
		if len(resources) == 1 && len(periodsMicros) == 1 {
			return "events", nil
		}
		// PostgreSQL takes a period that is newer than its statistics for empty, and would read all of it.
		return w.Bind(`(SELECT cell.* FROM unnest(?::BIGINT[]) p, unnest(?::BIGINT[]) r,
			LATERAL (SELECT * FROM events WHERE period_start = p AND resource_seq = r OFFSET 0) cell)`, periodsMicros, resources), nil
	}
	runs, err := ev.unfiledCells()
	if err != nil {
		return "", err
	}
	switch seqs := ev.recent.inCells(runs, resources, slices.Min(periodsMicros), slices.Max(periodsMicros)); {
	case len(seqs) == 0:
		return "filed_events", nil
	case len(seqs) <= maxNamed:
		return `(SELECT * FROM filed_events UNION ALL SELECT * FROM events WHERE ` + w.Bind(db.In(ev.tx, "seq", seqs)) + `)`, nil
	}
	return byPeriod, nil
}

// Cell is a resource's events of one period.
type Cell struct {
	Period   time.Time
	Resource int64
}

// inCell returns a table, and the conditions that choose a cell's events from it.
func (ev *Events) inCell(c Cell) (table string, w *db.Where, err error) {
	w = new(db.Where).And(`e.period_start = ? AND e.resource_seq = ?`, c.Period, c.Resource)
	table, err = ev.near(w, []int64{c.Resource}, []int64{c.Period.UnixMicro()})
	return table, w, err
}
