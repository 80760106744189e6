package store

import (
	"maps"
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/catalog"
	"meterbook/billing/entitlement"
	"meterbook/billing/rating"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/usage"
)

// lostLevels returns a reason for each level that a resource holds and the next version would silently lose.
func (o *op) lostLevels(next *catalog.Edition, live []resources.Row) (reasons []billing.Reason, err error) {
	before := o.catalog.At(next.Product, next.EffectiveAt.Add(-billing.Precision))
	for _, kind := range before.Events {
		for i := 0; i < len(live) && kind.SetsLevel() && len(reasons) < maxStranded; i++ {
			lost, err := o.lostLevel(before.Book, kind, next, live[i])
			if err != nil {
				return nil, err
			}
			if lost != nil {
				reasons = append(reasons, billing.Because(billing.StrandsData,
					"%s holds a level of the meter %s, which the new book would lose; keep that meter with its event %s "+
						"and its fields, and remove them in a later version", live[i].ID, lost.ID, kind.Type).
					About(string(live[i].ID), string(lost.ID), string(kind.Type)).In("level"))
			}
		}
	}
	return reasons, nil
}

func (o *op) lostLevel(before *book.Book, kind *book.Event, next *catalog.Edition, r resources.Row) (lost *book.Meter, err error) {
	search := searchLevels(before, kind)
	err = usage.EachLevelBefore(o.Tx, r.Seq, kind.Type, next.EffectiveAt, func(f usage.Fact) (bool, error) {
		if f.Void != 0 {
			return true, nil
		}
		if _, holds := search.take(f.Event); holds {
			lost = catalog.LostLevel(before, next.Book, f.Event)
		}
		return lost == nil && len(search.unset) > 0, nil
	})
	return lost, err
}

// releasedAhead returns the placements of the released resources that have events for the next version to rate.
func (o *op) releasedAhead(next *catalog.Edition) (placements []entitlement.Placement, err error) {
	subjects := map[billing.ResourceID]bool{}
	if err := usage.EachFrom(o.Tx, next.Product, next.EffectiveAt, func(r billing.Record) error {
		subjects[r.Subject] = true
		return nil
	}); err != nil {
		return nil, err
	}
	found, err := resources.Briefs(o.Tx, slices.Sorted(maps.Keys(subjects)))
	for _, r := range found {
		if !r.ReleasedAt.IsZero() {
			placements = append(placements, r.Placement())
		}
	}
	return placements, err
}

// admitLevel reports whether an event sets a level under its own version or a later one. It refuses a level that
// a later version cannot read, or that one which is still to come would lose.
func (o *op) admitLevel(own *catalog.Edition, u rating.Usage, e billing.Event) (setsLevel bool, refusal error) {
	setsLevel = u.Kind.SetsLevel()
	before := own
	for _, later := range o.catalog.Following(own) {
		if kind := later.Event(e.Type); kind != nil && kind.SetsLevel() {
			if _, err := later.Intake.Read(e); err != nil {
				return false, billing.Invalidf("data", "sets a level that version %d of the book cannot read: %v", later.Version, err)
			}
			setsLevel = true
		}
		if setsLevel && later.EffectiveAt.After(o.now) {
			if lost := catalog.LostLevel(before.Book, later.Book, e); lost != nil {
				return false, billing.Invalidf("data", "sets a level of %s that version %d of the book would lose; "+
					"replace that version with one that keeps the meter", lost.ID, later.Version)
			}
		}
		before = later
	}
	return setsLevel, nil
}
