package focus

import (
	"fmt"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/rating"
)

// tier is the part of a line that has one price. Its SkuPrice holds only the last part of that id.
type tier struct {
	Pricing
	description string
}

// tiers splits a line into its free allowance, its tiers and their flat fees. A factor multiplies the priced
// quantity, so that the unit prices stay those of the book.
func tiers(c *book.Charge, line rating.Line) (all []tier) {
	w := line.Working
	name := c.Name.In(billing.English)
	own := chargeUnit(c)
	factor := exact.Int(1)
	if w.Factor != nil {
		factor = *w.Factor
	}
	priced := own
	sliced := exact.Number{}
	if !c.Package.IsZero() {
		priced = c.Package.Decimal() + " " + own
	}
	var bound string
	if w.Bound != "" {
		bound = fmt.Sprintf(" (%s charge)", w.Bound)
	}
	add := func(description string, p Pricing) {
		p.Meter = string(c.ID)
		p.ConsumedUnit = own
		all = append(all, tier{p, description + bound})
	}
	if !w.Free.IsZero() {
		add(name+", free allowance", Pricing{SkuPrice: "free", Quantity: w.Free, Unit: own, Consumed: w.Free})
	}
	for _, s := range w.Slices {
		sliced = sliced.Add(s.Quantity)
	}
	for _, s := range w.Slices {
		id := fmt.Sprint("tier", s.Tier+1)
		description := name
		if len(c.Tiers) > 1 {
			description = fmt.Sprint(name, ", tier ", s.Tier+1)
		}
		consumed := line.Quantity.Sub(w.Free).Share(s.Quantity, sliced)
		add(description, Pricing{
			SkuPrice: id, Quantity: s.Quantity.Mul(factor), Unit: priced, Price: s.Price, Consumed: consumed,
		})
		if !s.Flat.IsZero() {
			add(description+", flat fee",
				Pricing{SkuPrice: id + "-flat", Quantity: factor, Unit: "Units", Price: s.Flat})
		}
	}
	return all
}
