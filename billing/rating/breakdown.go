package rating

import (
	"cmp"

	"meterbook/billing/book"
	"meterbook/billing/exact"
)

// Breakdown divides a line's own quantity into what was free, included and priced. On an accumulating line that is
// what the period added to its month's figures.
type Breakdown struct {
	Free     exact.Number
	Included exact.Number // Negative if earlier usage is no longer included.
	Priced   exact.Number
	Slices   []Slice // Of the priced quantity. One has no quantity if it fits into a package that was paid for.
}

// Breakdown divides the quantity of a line that has a Working. The charge is the one that priced it.
func (l Line) Breakdown(c *book.Charge) Breakdown {
	w := l.Working
	own := Breakdown{Free: w.Free, Included: w.Included, Priced: l.priced(), Slices: w.Slices}
	if w.Running == nil {
		return own
	}
	own.Free = w.Free.Sub(exact.Min(w.Free, w.Running.Quantity.Sub(l.Quantity)))
	own.Included = l.Quantity.Sub(own.Free).Sub(own.Priced)
	own.Slices = nil
	paid := w.Running.Priced
	if packages, err := paid.Div(c.Package); err == nil {
		paid = packages.Ceil()
	}
	for i, s := range w.Slices {
		earlier := exact.Min(paid, s.Quantity)
		paid = paid.Sub(earlier)
		s.Quantity = s.Quantity.Sub(earlier)
		if !earlier.IsZero() {
			s.Flat = exact.Number{}
		}
		if !s.Quantity.IsZero() || i == len(w.Slices)-1 && !own.Priced.IsZero() {
			own.Slices = append(own.Slices, s)
		}
	}
	return own
}

// RatedQuantity returns the quantity that the line's prices were applied to: its month's so far if it accumulates.
func (l Line) RatedQuantity() exact.Number {
	if l.Working != nil && l.Working.Running != nil {
		return l.Working.Running.Quantity
	}
	return l.Quantity
}

// priced returns the quantity that the line bills: neither free nor included, nor billed by an earlier period.
func (l Line) priced() exact.Number {
	w := l.Working
	earlier := cmp.Or(w.Running, &Running{}).Priced
	return exact.Max(l.RatedQuantity().Sub(w.Free).Sub(w.Included).Sub(earlier), exact.Number{})
}

// Uncovered returns the quantity from earlier periods that a line with a Working bills, since its allowance shrank.
func (l Line) Uncovered() exact.Number {
	if l.Charge == book.CreditLine && len(l.Working.Readings) == 0 {
		return exact.Number{} // A credit's running quantity is money.
	}
	own := exact.Max(l.Quantity, exact.Number{})
	return exact.Max(l.priced().Sub(own), exact.Number{})
}

// NeedsQuote reports whether a bill's line is beyond what the list prices are meant for.
func NeedsQuote(b *book.Book, line Line) bool {
	_, c := ChargeOf(b, line)
	return c != nil && c.NeedsQuote(line.RatedQuantity())
}
