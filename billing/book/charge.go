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
)

// The lines that a bill adds after its charges. No charge can have their names.
const (
	DiscountLine billing.ChargeID = "discount"
	TaxLine      billing.ChargeID = "tax"
	// CorrectionLine is the line of a correction that an admin made.
	CorrectionLine billing.ChargeID = "correction"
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
		"free", "package", "factor", "factor_name", "minimum", "maximum", "quote_above")
	variables := make([]formula.Variable, len(b.Meters))
	for i, m := range b.Meters {
		variables[i] = formula.Variable{Name: string(m.ID), Type: formula.Number}
	}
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
		Minimum:     r.optionalNumber(o.get("minimum")),
		Maximum:     r.optionalNumber(o.get("maximum")),
		QuoteAbove:  r.optionalNumber(o.get("quote_above")),
	}
	if unit := o.get("unit"); unit != nil {
		c.Unit = r.label(unit, "")
	}
	c.Meters = metersOf(b, c.Quantity, c.Factor)
	r.pricing(b, c, o)

	if c.ID == DiscountLine || c.ID == TaxLine || c.ID == CorrectionLine {
		r.fail(key, "a bill has its own line called %q; choose another name", c.ID)
	}
	if c.Package.IsZero() {
		r.fail(o.get("package"), "the package size must be above 0")
	}
	if c.Minimum != nil && c.Maximum != nil && c.Minimum.Cmp(*c.Maximum) > 0 {
		r.fail(o.get("maximum"), "the maximum is below the minimum of %s", c.Minimum)
	}
	return c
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

func (r *reader) pricing(b *Book, c *Charge, o object) {
	price := func(n *node) Price {
		p := r.price(n, b)
		if p.IsRegional() && c.AccountWide {
			r.fail(n, "a charge with scope: account spans regions, "+
				"so it cannot use the regional rate %q; write a number", p.rate)
		}
		return p
	}
	for _, model := range []Model{PerUnit, Graduated, Volume} {
		switch n := o.get(string(model)); {
		case n == nil:
		case c.Model != "":
			r.fail(n, "a charge has one of price, tiers and volume; remove %q or %q", c.Model, model)
		case model == PerUnit:
			c.Model = model
			c.Tiers = []Tier{{Price: price(n)}}
		default:
			c.Model = model
			c.Tiers = r.tiers(n, price)
		}
	}
	if c.Model == "" {
		o.reportMissing(`"price", "tiers" or "volume"`)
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
