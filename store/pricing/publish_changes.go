package pricing

import (
	"maps"
	"math"
	"slices"

	"meterbook/billing"
	"meterbook/billing/catalog"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
)

// position is how far the data that publishing checks has got. Whatever is written later has a higher number.
type position struct {
	resource, subscription int64 // Revisions. Voiding an event gives its resource a new one.
	event                  billing.EventSeq
}

// currentPosition must be the only writer, since concurrent ones do not commit in the order of their numbers.
func currentPosition(o *txn.Op) (p position, err error) {
	if p.resource, err = resources.LastRevision(o.Tx); err != nil {
		return p, err
	}
	if p.subscription, err = subscriptions.LastRevision(o.Tx); err != nil {
		return p, err
	}
	p.event, err = usage.LastSeq(o.Tx)
	return p, err
}

// countChanges counts the rows that checkChanges would check. It counts no more than a limit of each kind.
func countChanges(o *txn.Op, next *catalog.Edition, since position, limit int) (int, error) {
	changed, err := resources.ChangedAfter(o.Tx, next.Product, since.resource, limit)
	if err != nil {
		return 0, err
	}
	subs, err := subscriptions.LiveChangedAfter(o.Tx, next.Product, since.subscription, limit)
	if err != nil {
		return 0, err
	}
	count := len(changed) + len(subs)
	return count, eachNewEvent(o, next, since, limit, func(billing.Record) { count++ })
}

// eachNewEvent visits the events since a position that a new version may have to rate.
func eachNewEvent(o *txn.Op, next *catalog.Edition, since position, limit int, visit func(billing.Record)) error {
	levels := catalog.NewLevelEvents(predecessor(o, next).Book, next.Book)
	return usage.EachLastingAfter(o.Tx, next.Product, since.event, spanOf(o, next).Start, levels, limit, visit)
}

// checkChanges is checkStoredData for a version that the data fitted at a position.
func checkChanges(o *txn.Op, next *catalog.Edition, since position) error {
	s := scope{since: since}
	span := spanOf(o, next)
	changed, err := resources.ChangedAfter(o.Tx, next.Product, since.resource, noLimit)
	if err != nil {
		return err
	}
	if s.subscriptions, err = subscriptions.LiveChangedAfter(o.Tx, next.Product, since.subscription, noLimit); err != nil {
		return err
	}
	subjects := map[billing.ResourceID]bool{}
	for _, r := range changed {
		subjects[r.ID] = true
	}
	var ahead []billing.Record
	if err := eachNewEvent(o, next, since, noLimit, func(e billing.Record) {
		subjects[e.Subject] = true
		if span.Contains(e.Time) {
			ahead = append(ahead, e)
		}
	}); err != nil {
		return err
	}
	s.eachEventAhead = func(visit func(billing.Record) error) error {
		for _, e := range ahead {
			if err := visit(e); err != nil {
				return err
			}
		}
		return nil
	}
	all, err := resources.WithIDs(o.Tx, next.Product, slices.Collect(maps.Keys(subjects)))
	if err != nil {
		return err
	}
	for _, r := range all {
		if r.ReleasedAt.IsZero() {
			s.live = append(s.live, r)
		} else if matters, err := o.Events.HasEventsFrom(r.Seq, span.Start); err != nil {
			return err
		} else if matters {
			s.released = append(s.released, r)
		}
	}
	return s.check(o, next)
}

const noLimit = math.MaxInt32
