package book

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
)

// Model is how a charge's tiers price a quantity.
type Model string

// The models, named by their keys in a book.
const (
	PerUnit   Model = "price"  // One tier without a bound.
	Graduated Model = "tiers"  // Each tier's part of the quantity at that tier's price.
	Volume    Model = "volume" // The whole quantity at the price of the tier that it reaches.
	PerEvent  Model = "each"   // No tiers, but a Fee.
)

// The lines that a bill adds after its charges. No charge can have their names.
const (
	DiscountLine billing.ChargeID = "discount"
	TaxLine      billing.ChargeID = "tax"
	// CorrectionLine is the line of a correction that an admin made.
	CorrectionLine billing.ChargeID = "correction"
	// CreditLine takes a plan's credit off the charges. Only a book that has a credit is kept from using the name.
	CreditLine billing.ChargeID = "included_credit"
)

// Charge turns meter readings into a line of a bill.
type Charge struct {
	ID          billing.ChargeID
	Name        Text
	Unit        Text
	Summary     Text // A sentence with {quantity} and {METER} to fill in.
	FactorName  Text
	AccountWide bool
	Quantity    *formula.Formula
	Factor      *formula.Formula // Nil for 1.
	Meters      []*Meter         // The meters that Quantity uses, then those that Factor uses.
	Model       Model
	Tiers       []Tier
	Free        exact.Number
	Package     exact.Number // Zero if the charge is not sold in packages.
	Minimum     *exact.Number
	Maximum     *exact.Number
	QuoteAbove  *exact.Number
	Per         exact.Number // The prices are for this many units. Zero for one.
	Fee         *Fee         // Set if the Model is PerEvent.
	By          *Dimension   // Nil unless each value of a field has a line of its own.
	Value       *Value       // The row of By whose rates it has, on a result of For.
	Accumulate  bool         // It is rated on its running total since the billing month began.

	original *Charge // The charge that For made it from.
	counts   *Plan   // For a counter, the one plan that has it.
}

// PlainMeter returns the meter that is the charge's whole quantity, or nil if that is a formula.
func (c *Charge) PlainMeter() *Meter {
	if len(c.Meters) > 0 && c.Quantity != nil && c.Quantity.Source == string(c.Meters[0].ID) {
		return c.Meters[0]
	}
	return nil
}

// IsForTime reports whether the charge is for having a resource, whatever is done with it.
func (c *Charge) IsForTime() bool {
	return len(c.Meters) > 0 && !slices.ContainsFunc(c.Meters, func(m *Meter) bool { return !m.IsTimed() })
}

// UnitPrice returns what one unit costs at one of the charge's prices, which may be for many.
func (c *Charge) UnitPrice(price exact.Number) exact.Number {
	if each, err := price.Div(c.Per); err == nil {
		return each
	}
	return price
}

// Prices returns every price of the charge's tiers or fee.
func (c *Charge) Prices() (prices []Price) {
	if f := c.Fee; f != nil {
		return []Price{f.Percent, f.Flat, f.Minimum, f.Maximum}
	}
	for _, t := range c.Tiers {
		prices = append(prices, t.Price, t.Flat)
	}
	return prices
}

// NeedsQuote reports whether a quantity is beyond what the list prices are meant for.
func (c *Charge) NeedsQuote(quantity exact.Number) bool {
	return c.QuoteAbove != nil && quantity.Cmp(*c.QuoteAbove) > 0
}

// Tier is a price for quantities up to an inclusive bound.
type Tier struct {
	UpTo  *exact.Number // Nil on the last.
	Price Price
	Flat  Price
}

func (r *reader) charge(b *Book, key, n *node) *Charge {
	o := r.object(n, "name", "summary", "quantity", "unit", "price", "tiers", "volume", "scope",
		"free", "package", "factor", "factor_name", "minimum", "maximum", "quote_above", "by", "per", "each", "accumulate")
	variables := b.meterVariables()
	c := &Charge{
		ID:          billing.ChargeID(r.id(key)),
		Name:        r.label(o.get("name"), key.text),
		Unit:        Text{English: "unit", Plural: "units", Chinese: "单位"},
		Summary:     r.label(o.get("summary"), ""),
		FactorName:  r.label(o.get("factor_name"), ""),
		AccountWide: choice(r, o.get("scope"), "resource", "account") == "account",
		Quantity:    r.formula(o.require("quantity"), variables, formula.Number),
		Factor:      r.formula(o.get("factor"), variables, formula.Number),
		Free:        r.number(o.get("free")),
		Package:     r.number(o.get("package")),
		Minimum:     r.bound(o.get("minimum"), b),
		Maximum:     r.bound(o.get("maximum"), b),
		QuoteAbove:  r.optionalNumber(o.get("quote_above")),
		Per:         r.number(o.get("per")),
		Accumulate:  r.flag(o.get("accumulate")),
	}
	if unit := o.get("unit"); unit != nil {
		c.Unit = r.label(unit, "")
	}
	c.Meters = metersOf(b, c.Quantity, c.Factor)
	c.By = r.by(o.get("by"), b, c)
	r.pricing(b, c, o)
	r.checkCharge(c, key, o)
	return c
}

// bound reads a charge's minimum or maximum, which unlike a price cannot be the name of a rate.
func (r *reader) bound(n *node, b *Book) *exact.Number {
	if name := r.text(n); IsVariable(name) && (r.isRate(name, b) || b.dimensionWithRate(name) != nil) {
		r.fail(n, "a line's minimum and maximum cannot be a rate like %q; write a number, with a charge for each amount", name)
	}
	return r.optionalNumber(n)
}

// checkCharge refuses the values and combinations of keys that make no sense.
func (r *reader) checkCharge(c *Charge, key *node, o object) {
	if c.ID == DiscountLine || c.ID == TaxLine || c.ID == CorrectionLine {
		r.fail(key, "a bill has its own line called %q; choose another name", c.ID)
	}
	if c.Package.IsZero() {
		r.fail(o.get("package"), "the package size must be above 0")
	}
	if c.Minimum != nil && c.Maximum != nil && c.Minimum.Cmp(*c.Maximum) > 0 {
		r.fail(o.get("maximum"), "the maximum is below the minimum of %s", c.Minimum)
	}
	switch {
	case c.Fee != nil:
		r.checkFee(c, o)
	case c.Per.IsZero():
		r.fail(o.get("per"), "prices must be for more than 0 units")
	case !c.Package.IsZero():
		r.fail(o.get("per"), "\"package\" rounds up to whole packages, and \"per\" does not; keep one")
	}
	if c.Accumulate {
		r.checkAddsUp(o.get("accumulate"), c.Meters, "an accumulating charge")
		r.fail(o.get("volume"), "a volume price can fall as the month goes on, so it cannot accumulate; "+
			"use \"tiers\", or cycle: month without \"accumulate\"")
	}
}

func metersOf(b *Book, formulas ...*formula.Formula) []*Meter {
	var meters []*Meter
	for _, f := range formulas {
		if f == nil {
			continue
		}
		for _, i := range f.Uses {
			if !slices.Contains(meters, b.Meters[i]) {
				meters = append(meters, b.Meters[i])
			}
		}
	}
	return meters
}

// priceOf reads one of a charge's prices: a number, or a rate of its dimension or of the regions.
func (r *reader) priceOf(b *Book, c *Charge, n *node) Price {
	name := r.text(n)
	if c.By != nil && slices.Contains(c.By.Rates, name) {
		return r.dimensionPrice(n, b, c.By)
	}
	if IsVariable(name) && !r.isRate(name, b) {
		if c.By != nil {
			r.fail(n, "the dimension %s has no rate %q; %s", c.By.Field, name, suggest(name, c.By.Rates))
		} else if d := b.dimensionWithRate(name); d != nil {
			r.fail(n, "%q is a rate of the dimension %s; add by: %[2]s to the charge", name, d.Field)
		}
	}
	p := r.price(n, b)
	if p.IsRegional() && c.AccountWide {
		r.fail(n, "a charge with scope: account spans regions, "+
			"so it cannot use the regional rate %q; write a number", p.rate)
	}
	return p
}

func (r *reader) pricing(b *Book, c *Charge, o object) {
	price := func(n *node) Price { return r.priceOf(b, c, n) }
	for _, model := range []Model{PerUnit, Graduated, Volume, PerEvent} {
		switch n := o.get(string(model)); {
		case n == nil:
		case c.Model != "":
			r.fail(n, "a charge has one of price, tiers, volume and each; remove %q or %q", c.Model, model)
		case model == PerEvent:
			c.Model = model
			c.Fee = r.fee(n, price)
		case model == PerUnit:
			c.Model = model
			c.Tiers = []Tier{{Price: price(n)}}
		default:
			c.Model = model
			c.Tiers = r.tiers(n, price)
		}
	}
	if c.Model == "" {
		o.reportMissing(`"price", "tiers", "volume" or "each"`)
	}
}

func (r *reader) tiers(n *node, price func(*node) Price) []Tier {
	items := r.list(n)
	if len(items) == 0 {
		r.fail(n, "list at least one tier, like - {price: 0.5}")
	}
	var tiers []Tier
	var bound exact.Number
	for i, item := range items {
		o := r.object(item, "up_to", "price", "flat")
		tier := Tier{Price: price(o.require("price")), Flat: price(o.get("flat"))}
		if i == len(items)-1 {
			r.fail(o.get("up_to"), "the last tier has no upper bound; remove its up_to, or add a tier after it")
		} else if upTo := r.optionalNumber(o.require("up_to")); upTo != nil {
			if upTo.Cmp(bound) <= 0 {
				r.fail(o.get("up_to"), "bounds are cumulative, so this one must be above %s", bound)
			}
			tier.UpTo = upTo
			bound = *upTo
		}
		tiers = append(tiers, tier)
	}
	return tiers
}
