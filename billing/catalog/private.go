package catalog

import (
	"fmt"
	"slices"

	"meterbook/billing"
)

// Held lists, for each product, the plans that an account is or was on.
type Held map[billing.ProductID][]billing.PlanID

// HasPrivatePlans reports whether some version of some product has a private plan.
func (c *Catalog) HasPrivatePlans() bool { return len(c.private) > 0 }

// VisibleTo returns the catalog with every version as book.Book.VisibleTo gives it. Nil gives the public's view.
func (c *Catalog) VisibleTo(held Held) *Catalog {
	if !c.HasPrivatePlans() {
		return c
	}
	// Accounts with the same private plans share a view, and nearly all have none.
	key := fmt.Sprintf("%q", slices.DeleteFunc(slices.Clone(c.private), func(p privatePlan) bool {
		return !slices.Contains(held[p.product], p.plan)
	}))
	if view, found := c.views.Load(key); found {
		return view.(*Catalog)
	}
	editions := map[billing.ProductID][]*Edition{}
	for product, versions := range c.editions {
		for _, e := range versions {
			visible := *e
			visible.Book = e.VisibleTo(held[product]...)
			editions[product] = append(editions[product], &visible)
		}
	}
	view := index(editions)
	c.views.Store(key, view)
	return view
}

type privatePlan struct {
	product billing.ProductID
	plan    billing.PlanID
}

func (c *Catalog) notePrivatePlans(e *Edition) {
	for _, plan := range e.Plans {
		if p := (privatePlan{e.Product, plan.ID}); plan.Private && !slices.Contains(c.private, p) {
			c.private = append(c.private, p)
		}
	}
}
