package catalog

import (
	"slices"
	"time"

	"meterbook/billing/book"
	"meterbook/billing/money"
)

// IsDiscontinued reports whether all of the version's plans are closed to new customers.
func (e *Edition) IsDiscontinued() bool {
	return !slices.ContainsFunc(e.Plans, func(p *book.Plan) bool { return !p.Closed })
}

// OnSale returns the current version of each product that is not discontinued, for price lists and for forms that
// start something new. With an empty currency, all currencies count.
func (c *Catalog) OnSale(currency money.Currency, now time.Time) []*Edition {
	return slices.DeleteFunc(c.Current(now), func(e *Edition) bool {
		return e.IsDiscontinued() || e.Currency != currency && currency != ""
	})
}
