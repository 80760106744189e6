package rating

import (
	"meterbook/billing/book"
	"meterbook/billing/exact"
)

// Fee returns what a charge with a fee for each event takes of one event's value, rounded by the book's rule.
func Fee(b *book.Book, c *book.Charge, region *book.Region, value exact.Number) exact.Number {
	if lacksRegion(c, region) {
		return exact.Number{} // Pricing the line reports it.
	}
	f := c.Fee
	fee := exact.Max(value.Percent(f.Percent.In(region)).Add(f.Flat.In(region)), f.Minimum.In(region))
	if f.HasMaximum {
		fee = exact.Min(fee, f.Maximum.In(region))
	}
	return fee.Round(b.Rounding.Places, b.Rounding.Mode)
}
