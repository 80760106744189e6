package usage

import (
	"fmt"
	"slices"

	"meterbook/billing"
	"meterbook/store/db"
)

const checkedAtOnce = 5000

// CheckIndexes looks up some of the events after one, and says which cannot be found
// or have another's identity. It returns the last that it checked, or zero at the end.
func (ev *Events) CheckIndexes(after billing.EventSeq) (faults []string, last billing.EventSeq, err error) {
	if ev.tx.Concurrent() {
		return nil, 0, nil // PostgreSQL keeps its indexes itself.
	}
	type row struct {
		billing.Record
		inCell bool
	}
	rows, err := db.All(ev.tx, func(r *row) []any { return []any{&r.Seq, &r.Source, &r.ID, &r.inCell} },
		`SELECT e.seq, s.name, e.id, e.seq > (SELECT through FROM filing) OR EXISTS (
			SELECT 1 FROM event_cells c WHERE c.period_start = e.period_start AND c.resource_seq = e.resource_seq AND c.seq = e.seq)
		FROM events e JOIN sources s ON s.seq = e.source_seq WHERE e.seq > $1 ORDER BY e.seq LIMIT $2`, after, checkedAtOnce)
	if len(rows) == 0 || err != nil {
		return nil, 0, err
	}
	ids := make([]billing.EventID, len(rows))
	for i, r := range rows {
		ids[i] = r.ID
	}
	seqs, err := ev.candidates(ids)
	if err != nil {
		return nil, 0, err
	}
	type identity struct {
		source billing.Source
		id     billing.EventID
	}
	found, w := map[identity][]billing.EventSeq{}, new(db.Where).And(db.In(ev.tx, "e.seq", seqs))
	err = db.Each(ev.tx, func(r *billing.Record) []any { return []any{&r.Seq, &r.Source, &r.ID} }, func(r billing.Record) error {
		found[identity{r.Source, r.ID}] = append(found[identity{r.Source, r.ID}], r.Seq)
		return nil
	}, `SELECT e.seq, s.name, e.id FROM events e JOIN sources s ON s.seq = e.source_seq`+w.String(), w.Args...)
	for _, r := range rows {
		fault := func(what string) {
			faults = append(faults, fmt.Sprintf("the event %q from the source %q %s", r.ID, r.Source, what))
		}
		switch same := found[identity{r.Source, r.ID}]; {
		case !r.inCell:
			fault("is missing from the index by period, so no bill can have it")
		case !slices.Contains(same, r.Seq):
			fault("is missing from the index by id, so a repeat would be billed")
		case slices.Min(same) < r.Seq:
			fault("is stored twice")
		}
	}
	return faults, rows[len(rows)-1].Seq, err
}
