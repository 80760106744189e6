package focus

import (
	"cmp"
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

// tiers splits a line's own quantity into its allowances, its tiers and their flat fees. A factor multiplies the priced
// quantity, so that the unit prices stay those of the book.
func tiers(b *book.Book, line rating.Line) (all []tier) {
	_, c := rating.ChargeOf(b, line)
	w := line.Working
	name := c.Name.In(billing.English)
	of := Pricing{Meter: string(c.ID), ConsumedUnit: chargeUnit(c)}
	if c.Value != nil {
		name += " (" + c.Value.Name.In(billing.English) + ")"
		of.Dimension, of.By = c.By.Field, line.By
	}
	var bound string
	if w.Bound != "" {
		bound = fmt.Sprintf(" (%s charge)", w.Bound)
	}
	add := func(description string, p Pricing) {
		p.Meter, p.ConsumedUnit, p.Dimension, p.By = of.Meter, of.ConsumedUnit, of.Dimension, of.By
		p.Unit = cmp.Or(p.Unit, of.ConsumedUnit)
		all = append(all, tier{p, name + description + bound})
	}
	own := line.Breakdown(c)
	if !own.Free.IsZero() {
		add(", free allowance", Pricing{SkuPrice: "free", Quantity: own.Free, Consumed: own.Free})
	}
	if !own.Included.IsZero() {
		add(", included in the plan", Pricing{SkuPrice: "included", Quantity: own.Included, Consumed: own.Included})
	}
	if f := w.Fee; f != nil {
		add(", percentage fee", Pricing{
			SkuPrice: "percent", Quantity: line.Quantity, Price: exact.Int(1).Percent(f.Percent), Consumed: line.Quantity,
		})
		if !f.Flat.IsZero() {
			add(", flat fee", Pricing{SkuPrice: "flat", Quantity: exact.Int(w.Readings[0].Records), Unit: "Events", Price: f.Flat})
		}
	}
	addSlices(c, w, own, add)
	if len(all) == 0 && line.Amount != 0 { // Only its month's factor has changed.
		add("", Pricing{SkuPrice: "month"})
	}
	return all
}

func addSlices(c *book.Charge, w *rating.Working, own rating.Breakdown, add func(string, Pricing)) {
	factor := exact.Int(1)
	if w.Factor != nil {
		factor = *w.Factor
	}
	var sliced exact.Number
	for _, s := range own.Slices {
		sliced = sliced.Add(s.Quantity)
	}
	for _, s := range own.Slices {
		p := Pricing{
			SkuPrice: fmt.Sprint("tier", s.Tier+1), Quantity: s.Quantity.Mul(factor), Price: s.Price, Consumed: own.Priced,
		}
		if len(own.Slices) > 1 {
			p.Consumed = own.Priced.Share(s.Quantity, sliced)
		}
		if size := exact.Max(c.Package, s.Per); !size.IsZero() { // A charge has at most one of them.
			p.Unit = size.Decimal() + " " + chargeUnit(c)
		}
		if blocks, err := p.Quantity.Div(s.Per); err == nil {
			p.Quantity = blocks
		}
		var description string
		if len(c.Tiers) > 1 {
			description = fmt.Sprint(", tier ", s.Tier+1)
		}
		add(description, p)
		if !s.Flat.IsZero() {
			add(description+", flat fee", Pricing{SkuPrice: p.SkuPrice + "-flat", Quantity: factor, Unit: "Units", Price: s.Flat})
		}
	}
}
