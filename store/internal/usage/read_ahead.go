package usage

import (
	"time"

	"meterbook/billing"
	"meterbook/store/db"
)

// A resource's events lie scattered among the others', so reading them takes a page
// for each. Many resources' events, in the order of their arrival, take far fewer.

// Beyond these, each cell is read when it is asked for.
const (
	maxEventsAhead = 40_000
	maxBytesAhead  = 8 << 20
)

// ahead is all the events of some cells of one period.
type ahead struct {
	period     time.Time
	byResource map[int64][]unreadFact
}

// unreadFact has its data as text, which takes less memory.
type unreadFact struct {
	resource, void int64
	seq            billing.EventSeq
	kind           billing.EventType
	atMicros       int64
	data           string
}

// ReadAhead makes it quicker to rate some accounts' period. It is for a transaction that only reads.
func (ev *Events) ReadAhead(accounts []billing.AccountID, product billing.ProductID, period time.Time) error {
	if ev.tx.IndexesEvents() || len(accounts) == 0 {
		return nil
	}
	theirs := new(db.Where).And(db.In(ev.tx, "account_id", accounts)).And(`product = ? AND billable_until >= ?`, product, period)
	resources, err := db.Values[int64](ev.tx, `SELECT seq FROM resources`+theirs.String(), theirs.Args...)
	if err != nil {
		return err
	}
	if err := ev.loadCells(); err != nil {
		return err
	}
	recent := ev.recent.inCells(ev.cellRuns, resources, period.UnixMicro(), period.UnixMicro())
	w := new(db.Where).And(`period_start = ?`, period).And(db.In(ev.tx, "resource_seq", resources))
	filed := `SELECT seq FROM event_cells` + w.String() + w.Bind(` LIMIT ?`, maxEventsAhead+1)
	if count, err := db.Value[int](ev.tx, `SELECT COUNT(*) FROM (`+filed+`)`, w.Args...); err != nil {
		return err
	} else if count+len(recent) > maxEventsAhead {
		return ev.ReadAhead(accounts[:len(accounts)/2], product, period)
	}
	query := `SELECT resource_seq, void_id, seq, type, at, data FROM events
		WHERE seq IN (SELECT * FROM (` + filed + `) UNION ALL ` + w.Bind(`SELECT value FROM json_each(?)`, db.JSON(recent)) + `) ORDER BY seq`
	all, bytes := make(map[int64][]unreadFact, len(resources)), 0
	for _, resource := range resources {
		all[resource] = nil
	}
	err = db.Each(ev.tx, func(f *unreadFact) []any { return []any{&f.resource, &f.void, &f.seq, &f.kind, &f.atMicros, &f.data} }, func(f unreadFact) error {
		if bytes += len(f.data); bytes > maxBytesAhead {
			return db.ErrStop
		}
		all[f.resource] = append(all[f.resource], f)
		return nil
	}, query, w.Args...)
	if err == nil && bytes <= maxBytesAhead {
		ev.ahead = ahead{period, all}
	}
	return err
}

// eachFact reports whether it has a cell, and if so visits its events and forgets them.
func (a ahead) eachFact(c Cell, visit func(Event) error) (has bool, err error) {
	facts, has := a.byResource[c.Resource]
	if !has || !c.Period.Equal(a.period) {
		return false, nil
	}
	delete(a.byResource, c.Resource)
	for _, f := range facts {
		data, err := billing.ReadData(f.data)
		if err == nil {
			err = visit(Event{Event: billing.Event{Type: f.kind, Time: time.UnixMicro(f.atMicros).UTC(), Data: data}, Seq: f.seq, Void: f.void})
		}
		if err != nil {
			return true, err
		}
	}
	return true, nil
}
