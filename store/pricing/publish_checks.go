package pricing

import (
	"maps"
	"slices"

	"meterbook/billing"
	"meterbook/billing/catalog"
	"meterbook/billing/entitlement"
	"meterbook/billing/subscription"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
	"meterbook/store/metering"
)

// maxReasons keeps the refusal short when a book conflicts with every resource.
const maxReasons = 20

// scope is the stored data that one check covers.
type scope struct {
	live          []resources.Row
	released      []resources.Row // Only those with events for the new version to rate.
	subscriptions []subscription.Subscription
	since         position // The scope is what was written after it.
	// eachEventAhead visits the events that are dated in the new version's span.
	eachEventAhead func(visit func(billing.Record) error) error
}

// checkStoredData refuses a new version that could not bill the resources, subscriptions or events that are stored.
func checkStoredData(o *txn.Op, next *catalog.Edition) (err error) {
	s := scope{since: position{resource: -1, subscription: -1}, eachEventAhead: func(visit func(billing.Record) error) error {
		return usage.EachIn(o.Tx, next.Product, spanOf(o, next), visit)
	}}
	if s.live, err = resources.All(o.Tx, resources.Filter{Product: next.Product, Live: true}); err != nil {
		return err
	}
	if s.released, err = releasedWithEventsAhead(o, next); err != nil {
		return err
	}
	if s.subscriptions, err = subscriptions.All(o.Tx, subscriptions.Filter{Product: next.Product, Live: true}); err != nil {
		return err
	}
	return s.check(o, next)
}

// check refuses a new version that could not bill something in the scope.
func (s scope) check(o *txn.Op, next *catalog.Edition) error {
	var reasons []billing.Reason
	if next.IsCorrection() {
		var err error
		if reasons, err = s.checkCorrection(o, next); err != nil {
			return err
		}
	} else {
		reasons = checkPlacements(o, next, slices.Concat(s.live, s.released), s.subscriptions)
	}
	if spanOf(o, next).End.After(o.Now) {
		for _, r := range s.live {
			reasons = append(reasons, entitlement.CheckReadable(next, r.Resource)...)
		}
	}
	events, err := s.checkEvents(o, next)
	if err != nil {
		return err
	}
	levels, err := checkLevels(o, next, s.live)
	if err != nil {
		return err
	}
	reasons = slices.Concat(reasons, events, levels)
	return billing.Refuse(reasons[:min(len(reasons), maxReasons)]...)
}

// checkPlacements returns the reasons why a new version cannot keep the plans and regions that are in use.
func checkPlacements(
	o *txn.Op, next *catalog.Edition, used []resources.Row, subs []subscription.Subscription,
) []billing.Reason {
	var ofResources, ofSubscriptions []entitlement.Placement
	for _, r := range used {
		ofResources = append(ofResources, r.Placement())
	}
	for _, s := range subs {
		ofSubscriptions = append(ofSubscriptions, s.Placements()...)
	}
	return entitlement.CheckInUse(predecessor(o, next).Book, next.Book, ofResources, ofSubscriptions)
}

// releasedWithEventsAhead returns the released resources that have events for a new version to rate.
func releasedWithEventsAhead(o *txn.Op, next *catalog.Edition) (released []resources.Row, err error) {
	if next.IsCorrection() {
		return nil, nil // Its check finds them by their histories.
	}
	subjects := map[billing.ResourceID]bool{}
	if err := usage.EachIn(o.Tx, next.Product, spanOf(o, next), func(r billing.Record) error {
		subjects[r.Subject] = true
		return nil
	}); err != nil {
		return nil, err
	}
	found, err := resources.WithIDs(o.Tx, next.Product, slices.Collect(maps.Keys(subjects)))
	for _, r := range found {
		if !r.ReleasedAt.IsZero() {
			released = append(released, r)
		}
	}
	return released, err
}

// checkEvents returns a reason for each stored event that a new version will have to rate, and cannot. Those are the
// events whose levels still hold, and the events that are dated ahead.
func (s scope) checkEvents(o *txn.Op, next *catalog.Edition) (reasons []billing.Reason, err error) {
	check := func(resource billing.ResourceID, e billing.Event) {
		if len(reasons) < maxReasons {
			reasons = append(reasons, next.CheckStoredEvent(resource, e)...)
		}
	}
	for _, kind := range next.Events {
		if !kind.SetsLevel() {
			continue
		}
		for _, r := range s.live {
			checkLatest := func(e usage.Event) (more bool, err error) {
				if e.Void != 0 {
					return true, nil
				}
				check(r.ID, e.Event)
				return false, nil
			}
			if err := usage.EachLevelBefore(o.Tx, r.Seq, kind.Type, next.EffectiveAt, checkLatest); err != nil {
				return nil, err
			}
		}
	}
	err = s.eachEventAhead(func(r billing.Record) error {
		check(r.Subject, r.Event)
		return nil
	})
	return reasons, err
}

// checkLevels returns a reason for each resource and type of event whose level a new version would silently lose.
func checkLevels(o *txn.Op, next *catalog.Edition, live []resources.Row) (reasons []billing.Reason, err error) {
	previous := o.Catalog.At(next.Product, next.EffectiveAt.Add(-billing.Precision)).Book
	for _, kind := range previous.Events {
		if !kind.SetsLevel() {
			continue
		}
		for _, r := range live {
			if len(reasons) >= maxReasons {
				return reasons, nil
			}
			levels, _, err := metering.LevelsAt(o, previous, kind, r.Seq, next.EffectiveAt)
			if err != nil {
				return nil, err
			}
			for _, level := range levels {
				lost, err := metering.LostLevel(o, previous, next, r.Seq, level, nil)
				if err != nil {
					return nil, err
				}
				if lost != nil {
					reasons = append(reasons, catalog.LostLevelReason(r.ID, lost))
					break
				}
			}
		}
	}
	return reasons, nil
}

// checkCorrection returns the reasons why a corrected edition cannot keep the plans and regions that were used in its
// span, or hand its levels on to the version that follows it.
func (s scope) checkCorrection(o *txn.Op, next *catalog.Edition) ([]billing.Reason, error) {
	replaced, span := predecessor(o, next), spanOf(o, next)
	ofResources, err := resources.PlacementsIn(o.Tx, next.Product, span, s.since.resource)
	if err != nil {
		return nil, err
	}
	ofSubscriptions, err := subscriptions.PlacementsIn(o.Tx, next.Product, span, s.since.subscription)
	if err != nil {
		return nil, err
	}
	if span.End.After(o.Now) {
		paid := slices.Clip(ofSubscriptions)
		for _, sub := range s.subscriptions { // They may be renewed, or have a change scheduled.
			isPaid := func(p entitlement.Placement) bool { return slices.Contains(paid, p) }
			ofSubscriptions = append(ofSubscriptions, slices.DeleteFunc(sub.Placements(), isPaid)...)
		}
	}
	reasons := entitlement.CheckInUse(replaced.Book, next.Book, ofResources, ofSubscriptions)
	later := o.Catalog.Following(replaced)
	if len(later) == 0 {
		return reasons, nil
	}
	lost, err := checkLevels(withCorrection(o, next), later[0], s.live)
	return append(reasons, lost...), err
}
