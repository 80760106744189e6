package rating

import "meterbook/billing/exact"

// A sum of fractions such as bytes ÷ ms gains digits with every new divisor, so a sheet keeps a number exact only
// while its denominator is at most 10^40. Beyond that, running totals carry ten guard digits and results are rounded
// to 40 places. The guard digits absorb the error of a billion additions, so a total that is really 500 reads 500.
const (
	resultPlaces = 40
	totalPlaces  = 50
)

var maxDenominator = exact.PowerOfTen(resultPlaces)

// precision limits the length of the fractions on one sheet.
type precision struct {
	unbounded bool // Keep every number exact, whatever its length.
	rounded   bool // Some number was too long to keep.
}

// add returns a running total with one more value in it.
func (p *precision) add(total, value exact.Number) exact.Number {
	return p.bound(total.Add(value), totalPlaces)
}

// result returns a number as it is priced and stored.
func (p *precision) result(n exact.Number) exact.Number { return p.bound(n, resultPlaces) }

func (p *precision) bound(n exact.Number, places int32) exact.Number {
	if p.unbounded || !n.FinerThan(maxDenominator) {
		return n
	}
	p.rounded = true
	return n.Round(places, exact.HalfEven)
}

// reading bounds every number of a reading, as result does.
func (p *precision) reading(r Reading) Reading {
	r.Value = p.result(r.Value)
	for i, value := range r.Series {
		r.Series[i] = p.result(value)
	}
	return r
}

// KeepExact stops the sheet from rounding long fractions. Use it to rate a period again whose statement is not
// Rounded, since that may come from a release without the bound. Call it before adding any event.
func (s *Sheet) KeepExact() { s.precision.unbounded = true }
