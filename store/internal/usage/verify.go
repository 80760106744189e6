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
	if ev.tx.IndexesEvents() {
		return nil, 0, nil // PostgreSQL keeps its indexes itself.
	}
	type row struct {
		Identity
		seq    billing.EventSeq
		source billing.Source
		inCell bool
	}
	rows, err := db.All(ev.tx, func(r *row) []any { return []any{&r.seq, &r.source, &r.SourceKey, &r.ID, &r.inCell} },
		`SELECT e.seq, s.name, s.seq, e.id, e.seq > (SELECT through FROM filing) OR EXISTS (
			SELECT 1 FROM event_cells c WHERE c.period_start = e.period_start AND c.resource_seq = e.resource_seq AND c.seq = e.seq)
		FROM events e JOIN sources s ON s.seq = e.source_seq WHERE e.seq > $1 ORDER BY e.seq LIMIT $2`, after, checkedAtOnce)
	if len(rows) == 0 || err != nil {
		return nil, 0, err
	}
	identities := make([]Identity, len(rows))
	for i, r := range rows {
		identities[i] = r.Identity
	}
	_, seqs, err := ev.candidates(identities, 0)
	if err != nil {
		return nil, 0, err
	}
	// Matching would read the events' data too, and fail on any that is damaged.
	found, w := map[Identity][]billing.EventSeq{}, new(db.Where).And(db.In(ev.tx, "seq", seqs))
	err = db.Each(ev.tx, func(r *row) []any { return []any{&r.seq, &r.SourceKey, &r.ID} },
		func(r row) error { found[r.Identity] = append(found[r.Identity], r.seq); return nil },
		`SELECT seq, source_seq, id FROM events`+w.String(), w.Args...)
	for _, r := range rows {
		fault := func(what string) {
			faults = append(faults, fmt.Sprintf("the event %q from the source %q %s", r.ID, r.source, what))
		}
		switch same := found[r.Identity]; {
		case !r.inCell:
			fault("is missing from the index by period, so no bill can have it")
		case !slices.Contains(same, r.seq):
			fault("is missing from the index by id, so a repeat would be billed")
		case slices.Min(same) < r.seq:
			fault("is stored twice")
		}
	}
	return faults, rows[len(rows)-1].seq, err
}
