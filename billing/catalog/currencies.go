package catalog

import (
	"slices"
	"time"

	"meterbook/billing/money"
)

// SoldIn returns the current version of each product that is priced in a currency.
func (c *Catalog) SoldIn(currency money.Currency, now time.Time) []*Edition {
	return slices.DeleteFunc(c.Current(now), func(e *Edition) bool { return e.Currency != currency })
}

// Zone returns the time zone that most of a currency's products are billed in. It is used for times that belong to
// no single product. With an empty currency, all products count.
func (c *Catalog) Zone(currency money.Currency) *time.Location {
	best := time.UTC
	votes := map[string]int{}
	for _, e := range c.inOrderOfIDs(time.Time{}) { // A product never changes its zone, and no position decides a tie.
		if e.Currency != currency && currency != "" {
			continue
		}
		votes[e.Zone.String()]++
		if votes[e.Zone.String()] > votes[best.String()] {
			best = e.Zone
		}
	}
	return best
}

// Currencies returns the currencies that products are priced in, sorted.
func (c *Catalog) Currencies() (all []money.Currency) {
	for _, e := range c.Current(time.Time{}) { // A product never changes its currency.
		all = append(all, e.Currency)
	}
	slices.Sort(all)
	return slices.Compact(all)
}
