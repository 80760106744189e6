package rating

import (
	"meterbook/billing/book"
	"meterbook/billing/exact"
)

// FeeRates is what a charge takes of each event, in one region and for one value.
// Bills store it as JSON, so the names of its fields are fixed.
type FeeRates struct {
	Percent exact.Number  `json:"percent,omitzero"`
	Flat    exact.Number  `json:"flat,omitzero"`
	Minimum exact.Number  `json:"minimum,omitzero"`
	Maximum *exact.Number `json:"maximum,omitempty"`
}

// feeRates returns a charge's rates for each event. It is nil if the charge has none, or none for the region.
func feeRates(c *book.Charge, region *book.Region) *FeeRates {
	f := c.Fee
	if f == nil || lacksRegion(c, region) {
		return nil
	}
	rates := &FeeRates{Percent: f.Percent.In(region), Flat: f.Flat.In(region), Minimum: f.Minimum.In(region)}
	if f.HasMaximum {
		rates.Maximum = new(f.Maximum.In(region))
	}
	return rates
}

// Unbounded returns the percentage of a value, and the flat fee.
func (f FeeRates) Unbounded(value exact.Number) exact.Number {
	return value.Percent(f.Percent).Add(f.Flat)
}

// Of returns the fee for one event's value before rounding, and the bound that set it, if any.
func (f FeeRates) Of(value exact.Number) (exact.Number, Bound) {
	switch fee := f.Unbounded(value); {
	case f.Maximum != nil && exact.Max(fee, f.Minimum).Cmp(*f.Maximum) > 0:
		return *f.Maximum, AtMaximum
	case fee.Cmp(f.Minimum) < 0:
		return f.Minimum, AtMinimum
	default:
		return fee, ""
	}
}

// Fee returns what a charge with a fee for each event takes of one event's value, rounded by the book's rule.
func Fee(b *book.Book, c *book.Charge, region *book.Region, value exact.Number) exact.Number {
	rates := feeRates(c, region)
	if rates == nil {
		return exact.Number{} // Pricing the line reports it.
	}
	fee, _ := rates.Of(value)
	return fee.Round(b.Rounding.Places, b.Rounding.Mode)
}
