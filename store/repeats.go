package store

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/catalog"
	"meterbook/billing/rating"
	"meterbook/store/resources"
	"meterbook/store/usage"
)

// seenEvents is what has been stored under the ids of some reports, by any source.
type seenEvents struct {
	catalog  *catalog.Catalog
	stored   map[billing.EventID][]billing.Record
	archived map[billing.EventID][]usage.Trace
}

func (o *op) seenOf(reports []Report) (seenEvents, error) {
	seen := seenEvents{o.catalog, make(map[billing.EventID][]billing.Record, len(reports)), map[billing.EventID][]usage.Trace{}}
	ids := make([]billing.EventID, 0, len(reports))
	for _, report := range reports {
		if report.Err == nil {
			ids = append(ids, report.ID)
		}
	}
	records, err := o.events.WithIDs(ids...)
	for _, r := range records {
		seen.add(r)
	}
	if err != nil || o.instance.ClosedThrough.IsZero() {
		return seen, err
	}
	traces, err := usage.Traces(o.Tx, ids)
	for _, t := range traces {
		seen.archived[t.ID] = append(seen.archived[t.ID], t)
	}
	return seen, err
}

func (s seenEvents) add(r billing.Record) { s.stored[r.ID] = append(s.stored[r.ID], r) }

// compare tells a duplicate from a conflict, if the event's identity has been seen.
func (s seenEvents) compare(e billing.Event, r resources.Row) (outcome Outcome, repeats bool) {
	e.Time = e.Time.Truncate(billing.Precision)
	if i := slices.IndexFunc(s.archived[e.ID], func(t usage.Trace) bool { return t.Source == e.Source }); i >= 0 {
		t := s.archived[e.ID][i]
		sameTime := t.TimeByClock || e.Time.IsZero() || t.Time.Equal(e.Time)
		outcome = Outcome{Time: t.Time, Duplicate: sameTime && r.Product != "" && t.Content == fingerprint(s.catalog.At(r.Product, t.Time).Book, e)}
	} else if i := slices.IndexFunc(s.stored[e.ID], func(r billing.Record) bool { return r.Source == e.Source }); i >= 0 {
		stored := s.stored[e.ID][i]
		outcome = Outcome{Time: stored.Time, Duplicate: stored.Subject == e.Subject && rating.Repeats(s.catalog.At(r.Product, stored.Time).Book, stored, e)}
	} else {
		return outcome, false
	}
	if !outcome.Duplicate {
		outcome = Outcome{Err: billing.Refuse(billing.Because(billing.EventConflict,
			"conflict: the id %q from the source %q is stored already, with other content", e.ID, e.Source))}
	}
	return outcome, true
}

func (s seenEvents) sourcesOf(id billing.EventID) (sources []billing.Source) {
	for _, t := range s.archived[id] {
		sources = append(sources, t.Source)
	}
	for _, r := range s.stored[id] {
		sources = append(sources, r.Source)
	}
	return sources
}
