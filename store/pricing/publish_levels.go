package pricing

import (
	"maps"
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/catalog"
	"meterbook/billing/entitlement"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
	"meterbook/store/metering"
)

// lostLevels returns a reason for each level that a resource holds and the next version would silently lose.
func lostLevels(o *txn.Op, next *catalog.Edition, live []resources.Row) (reasons []billing.Reason, err error) {
	before := o.Catalog.At(next.Product, next.EffectiveAt.Add(-billing.Precision))
	for _, kind := range before.Events {
		for i := 0; i < len(live) && kind.SetsLevel() && len(reasons) < maxStranded; i++ {
			lost, err := lostLevel(o, before.Book, kind, next, live[i])
			if err != nil {
				return nil, err
			}
			if lost != nil {
				reasons = append(reasons, billing.Because(billing.StrandsData,
					"%s holds a level of the meter %s, which the new price book would lose; keep that meter with its event %s "+
						"and its fields, and remove them in a later version", live[i].ID, lost.ID, kind.Type).
					About(string(live[i].ID), string(lost.ID), string(kind.Type)).In("level"))
			}
		}
	}
	return reasons, nil
}

func lostLevel(o *txn.Op, before *book.Book, kind *book.Event, next *catalog.Edition, r resources.Row) (lost *book.Meter, err error) {
	levels, _, err := metering.LevelsAt(o, before, kind, r.Seq, next.EffectiveAt)
	for _, level := range levels {
		if lost = catalog.LostLevel(before, next.Book, level.Event); lost != nil {
			break
		}
	}
	return lost, err
}

// releasedAhead returns the placements of the released resources that have events for the next version to rate.
func releasedAhead(o *txn.Op, next *catalog.Edition) (placements []entitlement.Placement, err error) {
	subjects := map[billing.ResourceID]bool{}
	if err := usage.EachFrom(o.Tx, next.Product, next.EffectiveAt, func(r billing.Record) error {
		subjects[r.Subject] = true
		return nil
	}); err != nil {
		return nil, err
	}
	found, err := resources.Summaries(o.Tx, slices.Sorted(maps.Keys(subjects)))
	for _, r := range found {
		if !r.ReleasedAt.IsZero() {
			placements = append(placements, r.Placement())
		}
	}
	return placements, err
}
