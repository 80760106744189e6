package catalog

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
)

// Between returns the versions of a published product that are in effect at some time from one instant to another,
// in order. The last is the one in effect at the second instant.
func (c *Catalog) Between(product billing.ProductID, from, to time.Time) []*Edition {
	first := c.At(product, from)
	later := slices.DeleteFunc(c.Following(first), func(e *Edition) bool { return e.EffectiveAt.After(to) })
	return append([]*Edition{first}, later...)
}

// DefaultHistory returns the history of a resource that is created now with an earlier start. It is on each
// version's default plan from that version's date.
func (c *Catalog) DefaultHistory(product billing.ProductID, start, now time.Time) (history billing.History) {
	for i, e := range c.Between(product, start, now) {
		plan, _ := e.ChoosePlan("") // Every book has a default.
		if i == 0 {
			history = append(history, billing.Phase{From: start, Plan: plan.ID, State: billing.Active})
		} else if history[len(history)-1].Plan != plan.ID {
			history = append(history, billing.Phase{From: e.EffectiveAt, Plan: plan.ID, State: billing.Active})
		}
	}
	return history
}

// DefaultRegion returns the region of a resource that is created now with an earlier start. A resource cannot move,
// so this is the first open region that every version since has had or, if there is none, the current default.
func (c *Catalog) DefaultRegion(product billing.ProductID, start, now time.Time) *book.Region {
	editions := c.Between(product, start, now)
	current := editions[len(editions)-1]
	for _, region := range current.Regions {
		lacks := func(e *Edition) bool { return e.Region(region.ID) == nil }
		if !region.Closed && !slices.ContainsFunc(editions, lacks) {
			return region
		}
	}
	region, _ := current.ChooseRegion("") // Every book has a default.
	return region
}
