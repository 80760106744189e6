package metering

import (
	"maps"
	"slices"

	"meterbook/billing"
	"meterbook/billing/rating"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/usage"
)

type identity struct {
	source billing.Source
	id     billing.EventID
}

// readRepeats finds what has been stored under the identities of some reports.
func (in *intake) readRepeats(reports []IncomingEvent) (err error) {
	names := map[billing.Source]bool{}
	for _, report := range reports {
		names[report.Source] = true
	}
	if in.sources, err = usage.SourceKeys(in.Tx, slices.Collect(maps.Keys(names))); err != nil {
		return err
	}
	identities := make([]usage.Identity, 0, len(reports))
	for _, report := range reports {
		if key := in.sources[report.Source]; key != 0 && report.Err == nil {
			identities = append(identities, usage.Identity{SourceKey: key, ID: report.ID})
		}
	}
	in.stored, in.archived = make(map[identity]billing.Record, len(reports)), map[identity]usage.Tombstone{}
	records, err := in.Events.WithIdentities(identities)
	for _, r := range records {
		in.stored[identity{r.Source, r.ID}] = r
	}
	if err != nil || in.Instance.ClosedThrough.IsZero() {
		return err
	}
	traces, err := usage.Tombstones(in.Tx, identities)
	for _, t := range traces {
		in.archived[identity{t.Source, t.ID}] = t
	}
	return err
}

// repeat tells a duplicate from a conflict, if the event's identity is taken.
func (in *intake) repeat(e billing.Event, r resources.Row) (outcome Outcome, repeats bool) {
	e.Time = rating.CountedAt(e.Time.Truncate(billing.Precision), r.Resource)
	if t, ok := in.archived[identity{e.Source, e.ID}]; ok {
		sameTime := t.TimeByClock || e.Time.IsZero() || t.Time.Equal(e.Time)
		outcome = Outcome{Time: t.Time, Duplicate: sameTime && r.Product != "" && t.Content == fingerprint(in.Catalog.At(r.Product, t.Time).Book, e)}
	} else if stored, ok := in.stored[identity{e.Source, e.ID}]; ok {
		outcome = Outcome{Time: stored.Time, Duplicate: stored.Subject == e.Subject && rating.Repeats(in.Catalog.At(r.Product, stored.Time).Book, stored, e)}
	} else {
		return outcome, false
	}
	if !outcome.Duplicate {
		outcome = Outcome{Err: billing.Refuse(billing.Because(billing.EventConflict,
			"conflict: the id %q from the source %q is already stored with different content", e.ID, e.Source))}
	}
	return outcome, true
}
