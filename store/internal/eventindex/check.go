package eventindex

import (
	"fmt"
	"slices"

	"meterbook/billing"
	"meterbook/store/db"
)

// checkBatch is how many events one call of Check looks up.
const checkBatch = 5000

// checkedEvent is an event, and whether the index by cell has it.
type checkedEvent struct {
	Identity
	seq    billing.EventSeq
	source billing.Source
	inCell bool
}

// Check looks up a batch of the events after one, and describes those that cannot be found or are stored twice.
// It returns the last event that it checked, or zero at the end.
func (x *Index) Check(after billing.EventSeq) (problems []string, last billing.EventSeq, err error) {
	if x.tx.IndexesEvents() {
		return nil, 0, nil // PostgreSQL keeps its indexes itself.
	}
	columns := func(e *checkedEvent) []any { return []any{&e.seq, &e.source, &e.SourceKey, &e.ID, &e.inCell} }
	events, err := db.All(x.tx, columns,
		`SELECT e.seq, s.name, s.seq, e.id, e.seq > (SELECT through FROM filing) OR EXISTS (SELECT 1 FROM event_cells c
			WHERE c.period_start = e.period_start AND c.resource_seq = e.resource_seq AND c.seq = e.seq)
		FROM events e JOIN sources s ON s.seq = e.source_seq WHERE e.seq > $1 ORDER BY e.seq LIMIT $2`, after, checkBatch)
	if len(events) == 0 || err != nil {
		return nil, 0, err
	}
	found, err := x.findByIdentity(events)
	if err != nil {
		return nil, 0, err
	}
	for _, e := range events {
		if problem := e.problem(found[e.Identity]); problem != "" {
			problems = append(problems, fmt.Sprintf("the event %q from the source %q %s", e.ID, e.source, problem))
		}
	}
	return problems, events[len(events)-1].seq, nil
}

// findByIdentity returns what the index finds under each event's identity. It reads no data, which may be damaged.
func (x *Index) findByIdentity(events []checkedEvent) (map[Identity][]billing.EventSeq, error) {
	identities := make([]Identity, len(events))
	for i, e := range events {
		identities[i] = e.Identity
	}
	_, seqs, err := x.candidates(identities, 0)
	if err != nil {
		return nil, err
	}
	found := map[Identity][]billing.EventSeq{}
	w := new(db.Where).And(db.In(x.tx, "seq", seqs))
	columns := func(e *entry) []any { return []any{&e.seq, &e.SourceKey, &e.ID} }
	return found, db.Each(x.tx, columns, func(e entry) error {
		found[e.Identity] = append(found[e.Identity], e.seq)
		return nil
	}, `SELECT seq, source_seq, id FROM events`+w.String(), w.Args...)
}

// problem says what is wrong with an event, given the events that were found under its identity.
func (e checkedEvent) problem(found []billing.EventSeq) string {
	switch {
	case !e.inCell:
		return "is missing from the index by period, so no bill can have it"
	case !slices.Contains(found, e.seq):
		return "is missing from the index by id, so a repeat would be billed"
	case slices.Min(found) < e.seq:
		return "is stored twice"
	}
	return ""
}
