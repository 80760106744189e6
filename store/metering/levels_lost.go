package metering

import (
	"cmp"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/catalog"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
)

// LostLevel returns a meter whose level an event sets and the next version would lose, unless the resource's level
// has been sent again for that version. Pending are the events that have been accepted and not yet stored.
func LostLevel(
	o *txn.Op, old *book.Book, next *catalog.Edition, resource int64, level usage.Event, pending []usage.NewEvent,
) (*book.Meter, error) {
	if catalog.LostLevel(old, next.Book, level.Event, nil) == nil {
		return nil, nil
	}
	var resent []billing.Event
	consider := func(e usage.Event) {
		// An earlier event of the same type has been replaced by this one.
		order := cmp.Or(e.Time.Compare(level.Time), cmp.Compare(level.EarlyBy, e.EarlyBy), cmp.Compare(e.Seq, level.Seq))
		if e.Type != level.Type || order > 0 {
			resent = append(resent, e.Event)
		}
	}
	for _, kind := range next.Events {
		if !kind.SetsLevel() {
			continue
		}
		held, _, err := LevelsAt(o, next.Book, kind, resource, next.EffectiveAt)
		if err != nil {
			return nil, err
		}
		for _, e := range held {
			consider(e)
		}
	}
	for _, e := range pending {
		if e.Resource == resource {
			consider(usage.Event{Event: e.Event})
		}
	}
	return catalog.LostLevel(old, next.Book, level.Event, resent), nil
}
