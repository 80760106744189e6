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

// loadSources loads the keys of the events' sources.
func (in *intake) loadSources(events []IncomingEvent) (err error) {
	names := map[billing.Source]bool{}
	for _, event := range events {
		names[event.Source] = true
	}
	if in.sources, err = usage.QueueSourceKeys(in.Tx, slices.Collect(maps.Keys(names))); err != nil {
		return err
	}
	return in.Flush()
}

// loadStored loads the events, and the tombstones of archived events, that have the same identities as some new ones.
func (in *intake) loadStored(events []IncomingEvent) (err error) {
	archives := !in.Instance.ClosedThrough.IsZero()
	if in.assumeNew && !archives {
		return nil
	}
	identities := make([]usage.Identity, 0, len(events))
	for _, event := range events {
		if key := in.sources[event.Source]; key != 0 && event.Err == nil {
			identities = append(identities, usage.Identity{SourceKey: key, ID: event.ID})
		}
	}
	var records []billing.Record
	if !in.assumeNew {
		records, err = in.Events.WithIdentities(identities)
	}
	for i, r := range records {
		in.stored[identity{r.Source, r.ID}] = &records[i]
	}
	if err != nil || !archives {
		return err
	}
	in.archived = map[identity]usage.Tombstone{}
	tombstones, err := usage.Tombstones(in.Tx, identities)
	for _, t := range tombstones {
		in.archived[identity{t.Source, t.ID}] = t
	}
	return err
}

// findDuplicateFor is findDuplicate for an event that is taken to be of one resource.
func (in *intake) findDuplicateFor(e billing.Event, r resources.Row) (outcome Outcome, taken bool) {
	dated := e.Time.Truncate(billing.Precision)
	e.Time = rating.CountedAt(dated, r.Resource)
	if t, ok := in.archived[identity{e.Source, e.ID}]; ok {
		sameTime := t.TimeByClock || e.Time.IsZero() || t.Time.Equal(e.Time)
		outcome = Outcome{
			Time:      t.Time,
			Duplicate: sameTime && r.Product != "" && t.Content == fingerprint(in.Catalog, r.Product, t.Time, e),
		}
	} else if stored, ok := in.stored[identity{e.Source, e.ID}]; ok {
		if dated.Add(stored.EarlyBy).Equal(stored.Time) { // It counts at a start that may since have moved.
			e.Time = stored.Time
		}
		outcome = Outcome{
			Time:      stored.Time,
			Duplicate: stored.Subject == e.Subject && rating.Repeats(in.Catalog.At(r.Product, stored.Time).Book, *stored, e),
		}
	} else {
		return outcome, false
	}
	if !outcome.Duplicate {
		outcome = Outcome{Err: billing.Refuse(billing.Because(billing.EventConflict,
			"conflict: the id %q from the source %q is already stored with different content", e.ID, e.Source))}
	}
	return outcome, true
}
