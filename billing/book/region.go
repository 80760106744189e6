package book

import (
	"meterbook/billing"
	"meterbook/billing/exact"
)

// Region is a place where the product is sold.
type Region struct {
	ID     billing.RegionID
	Name   Text
	Closed bool
	rates  map[string]exact.Number
}

// Price is a number, or the name of a rate that every region or every value of a dimension has.
type Price struct {
	fixed   exact.Number
	rate    string
	byValue bool
}

// Rate returns the name of the price's rate, or nothing for a number.
func (p Price) Rate() string { return p.rate }

// IsRegional reports whether the price depends on the region.
func (p Price) IsRegional() bool { return p.rate != "" && !p.byValue }

// IsZero reports whether the price is the number 0, or was left out.
func (p Price) IsZero() bool { return p.rate == "" && p.fixed.IsZero() }

// In returns the price in a region. The region may be nil if the price is not regional. A dimension's rate has a
// price only in the result of Charge.For.
func (p Price) In(region *Region) exact.Number {
	if p.IsRegional() {
		return region.rates[p.rate]
	}
	return p.fixed
}

// of returns the price for one row of its dimension.
func (p Price) of(v *Value) Price {
	if p.byValue {
		return Price{fixed: v.rates[p.rate]}
	}
	return p
}

func (r *reader) region(_ *Book, key, n *node) *Region {
	o := r.object(n, "name", "rates", "closed")
	region := &Region{
		ID:     billing.RegionID(r.id(key)),
		Name:   r.label(o.get("name"), key.text),
		Closed: r.flag(o.get("closed")),
		rates:  map[string]exact.Number{},
	}
	for name, rate := range r.entries(o.get("rates")) {
		region.rates[name.text] = r.number(rate)
	}
	return region
}

func (r *reader) price(n *node, b *Book) Price {
	name := r.text(n)
	if !IsVariable(name) && !r.isRate(name, b) {
		return Price{fixed: r.number(n)}
	}
	if len(b.Regions) == 0 {
		r.fail(n, "%q is neither a number nor a regional rate: the book has no regions", name)
	}
	for _, region := range b.Regions {
		if _, ok := region.rates[name]; !ok {
			r.fail(n, "the region %s has no rate %q; add it to its rates, or write a number", region.ID, name)
		}
	}
	return Price{rate: name}
}

func (r *reader) isRate(name string, b *Book) bool {
	return find(b.Regions, func(region *Region) bool { _, ok := region.rates[name]; return ok }) != nil
}
