package rating

import (
	"errors"
	"fmt"
	"slices"

	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
)

// ErrNoRegion reports a regional price for a resource whose region the book does not have.
var ErrNoRegion = errors.New("its price is regional, but the resource is in no region of this book")

var errNoValue = errors.New("its prices depend on a field, but no value was given")

// Price calculates a charge's line from its meters' readings. A meter without a reading counts as zero. If the
// quantity is zero, the result has no Working, and belongs on no bill.
//
// A charge that has a dimension must be the result of book.Charge.For. One with a fee for each event takes the fees
// from its reading.
func Price(b *book.Book, c *book.Charge, region *book.Region, readings []Reading) (Line, error) {
	return PriceIncluding(b, c, region, readings, exact.Number{})
}

// PriceIncluding is Price with a quantity that a plan includes, which is taken off after the free one.
func PriceIncluding(
	b *book.Book, c *book.Charge, region *book.Region, readings []Reading, included exact.Number,
) (Line, error) {
	line, err := price(b, c, region, readings, included)
	line.By = keyOf(c.Value)
	if err != nil {
		return line, fmt.Errorf("the charge %s: %w", c.ID, err)
	}
	return line, nil
}

func price(b *book.Book, c *book.Charge, region *book.Region, readings []Reading, included exact.Number) (Line, error) {
	values := variables(b, readings)
	quantity, err := c.Quantity.Eval(values)
	w := &Working{Readings: readings}
	for _, r := range readings {
		w.Subtotal = w.Subtotal.Add(r.Fees)
	}
	switch {
	case err != nil || quantity.Number.Sign() <= 0 && w.Subtotal.IsZero():
		return Line{Charge: c.ID}, err
	case lacksRegion(c, region):
		return Line{}, ErrNoRegion
	case c.By != nil && c.Value == nil:
		return Line{}, errNoValue
	}
	w.Free = exact.Min(c.Free, quantity.Number)
	w.Fee = feeRates(c, region)
	w.Allowance = included
	w.Included = exact.Min(included, quantity.Number.Sub(w.Free))
	billable := quantity.Number.Sub(w.Free).Sub(w.Included)
	if packages, err := billable.Div(c.Package); err == nil {
		w.Packages = packages.Ceil()
		billable = w.Packages
	}
	w.Slices = splitIntoTiers(c, region, billable)
	for _, s := range w.Slices {
		w.Subtotal = w.Subtotal.Add(s.Cost())
	}
	w.Exact = w.Subtotal
	if c.Factor != nil {
		factor, err := c.Factor.Eval(values)
		if err != nil {
			return Line{}, err
		}
		// A negative factor counts as zero, so that usage never pays the customer.
		w.Factor = new(exact.Max(factor.Number, exact.Number{}))
		w.Exact = w.Exact.Mul(*w.Factor)
	}
	switch {
	case c.Minimum != nil && w.Exact.Cmp(*c.Minimum) < 0:
		w.Bound = AtMinimum
		w.Exact = *c.Minimum
	case c.Maximum != nil && w.Exact.Cmp(*c.Maximum) > 0:
		w.Bound = AtMaximum
		w.Exact = *c.Maximum
	}
	amount, err := b.Rounding.Round(w.Exact)
	return Line{Charge: c.ID, Quantity: quantity.Number, Amount: amount, Working: w}, err
}

func lacksRegion(c *book.Charge, region *book.Region) bool {
	return region == nil && slices.ContainsFunc(c.Prices(), book.Price.IsRegional)
}

// unpriced is the line of a charge whose quantity or factor divides by zero. It costs nothing, so that the rest of
// the bill can be issued, and says why. A ratio of two meters in a period without events makes no line at all.
func unpriced(b *book.Book, c *book.Charge, readings []Reading) Line {
	if !slices.ContainsFunc(readings, func(r Reading) bool { return r.Records > 0 }) {
		return Line{}
	}
	return Line{
		Charge: c.ID, Quantity: quantityOf(b, c, readings...), Working: &Working{Readings: readings, Unpriced: true},
	}
}

// splitIntoTiers divides a quantity among a charge's tiers, whose bounds are cumulative and inclusive.
func splitIntoTiers(c *book.Charge, region *book.Region, quantity exact.Number) []Slice {
	var all []Slice
	var below exact.Number
	for i, tier := range c.Tiers {
		if quantity.Cmp(below) <= 0 {
			break
		}
		reach := quantity
		if tier.UpTo != nil {
			reach = exact.Min(quantity, *tier.UpTo)
		}
		s := Slice{
			Tier: i, Quantity: reach.Sub(below), Price: tier.Price.In(region), Per: c.Per, Flat: tier.Flat.In(region),
		}
		if c.Model == book.Volume {
			s.Quantity, all = quantity, nil
		}
		all = append(all, s)
		below = reach
	}
	return all
}

func variables(b *book.Book, readings []Reading) []formula.Value {
	values := make([]formula.Value, len(b.Meters))
	for i := range values {
		values[i].Type = formula.Number
	}
	for _, r := range readings {
		values[b.Meter(r.Meter).Index].Number = r.Value
	}
	return values
}

// quantityOf evaluates a charge's quantity for some of its readings. It is used only to explain a line, so an error
// or a negative result gives zero.
func quantityOf(b *book.Book, c *book.Charge, readings ...Reading) exact.Number {
	quantity, err := c.Quantity.Eval(variables(b, readings))
	if err != nil {
		return exact.Number{}
	}
	return exact.Max(quantity.Number, exact.Number{})
}
