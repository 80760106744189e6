package book

import (
	"cmp"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
)

// Prepaid is what a subscription to the plan costs, and what it gives.
type Prepaid struct {
	Unit    Text // May be empty on a flat plan.
	Monthly Price
	Minimum int64
	Maximum int64         // The most units; zero for no limit.
	Covers  string        // What the units limit: CoversResources, a numeric attribute, or nothing if it is empty.
	Trial   time.Duration // The length of a free first term; zero for none.
	terms   *[]TermPrice  // A slice would keep Prepaid from being compared.
}

// CoversResources is the value of Prepaid.Covers under which each resource takes one unit.
const CoversResources = "resources"

// TermPrice is what one unit costs for a whole term of some months.
type TermPrice struct {
	Months int
	Price  Price
}

// The shortest and the longest trial.
const (
	minTrial = time.Hour
	maxTrial = 365 * 24 * time.Hour
)

// IsFlat reports whether the plan is sold as a whole, so that nothing should mention its units.
func (p *Prepaid) IsFlat() bool { return p.Maximum == 1 }

// Covers returns what a prepaid plan's units limit. It is empty if they limit nothing, and on any other plan.
func (p *Plan) Covers() string {
	if p.Prepaid == nil {
		return ""
	}
	return p.Prepaid.Covers
}

// Terms returns the terms that have a price of their own, shortest first.
func (p *Prepaid) Terms() []TermPrice {
	if p.terms == nil {
		return nil
	}
	return *p.terms
}

// HasTerm reports whether a term of some months has a price of its own.
func (p *Prepaid) HasTerm(months int) bool {
	return slices.ContainsFunc(p.Terms(), func(t TermPrice) bool { return t.Months == months })
}

// MonthlyPrice returns what one unit of a prepaid plan costs in a region.
func (b *Book) MonthlyPrice(plan *Plan, region billing.RegionID) exact.Number {
	return plan.Prepaid.Monthly.In(b.Region(region))
}

// TermPrice returns what one unit of a prepaid plan costs in a region, for a whole term of some months.
func (b *Book) TermPrice(plan *Plan, region billing.RegionID, months int) exact.Number {
	for _, term := range plan.Prepaid.Terms() {
		if term.Months == months {
			return term.Price.In(b.Region(region))
		}
	}
	return b.MonthlyPrice(plan, region).Mul(exact.Int(int64(months)))
}

func (r *reader) prepaid(n *node, b *Book) *Prepaid {
	if n == nil {
		return nil
	}
	o := r.object(n, "unit", "monthly", "terms", "minimum", "maximum", "covers", "trial")
	p := &Prepaid{
		Unit:    r.label(o.get("unit"), ""),
		Monthly: r.price(o.require("monthly"), b),
		Minimum: int64(max(1, r.integer(o.get("minimum"), 1, maxCount))),
		Maximum: int64(r.integer(o.get("maximum"), 1, maxCount)),
		Covers:  r.covers(o.get("covers"), b),
		Trial:   r.wait(o.get("trial")).Length,
	}
	if o.get("unit") == nil && !p.IsFlat() {
		o.reportMissing(`"unit" (or "maximum: 1", for a plan without units)`)
	}
	if p.Maximum < p.Minimum {
		r.fail(o.get("maximum"), "the maximum is below the minimum of %d; raise it, or lower the minimum", p.Minimum)
	}
	if p.Trial < minTrial || p.Trial > maxTrial {
		r.fail(o.get("trial"), "a trial lasts from 1h to 365d; write it like 14d, or remove it")
	}
	if terms := r.termPrices(o.get("terms"), p.Monthly, b); len(terms) > 0 {
		p.terms = &terms
	}
	return p
}

func (r *reader) covers(n *node, b *Book) string {
	name := r.text(n)
	if known := append(b.Attributes.names(), CoversResources); !slices.Contains(known, name) {
		r.fail(n, "unknown attribute %.60q; declare it under \"attributes\", or choose another: %s", name, suggest(name, known))
	}
	if i := b.Attributes.Index(name); i >= 0 && name != CoversResources && b.Attributes.List[i].Type != formula.Number {
		r.fail(n, "%s is not a number, so units cannot cover it; name a numeric attribute, or resources", name)
	}
	return name
}

func (r *reader) termPrices(n *node, monthly Price, b *Book) (terms []TermPrice) {
	for key, value := range r.entries(n) {
		term := TermPrice{Months: r.integer(key, 1, maxMonths), Price: r.price(value, b)}
		switch {
		case slices.ContainsFunc(terms, func(other TermPrice) bool { return other.Months == term.Months }):
			r.fail(key, "the term of %d months is listed twice; remove one", term.Months)
		case term.Months == 1 && (term.Price.rate != monthly.rate || !term.Price.fixed.Equal(monthly.fixed)):
			r.fail(key, `"monthly" is the price of one month; change that, and remove this term`)
		}
		terms = append(terms, term)
	}
	slices.SortFunc(terms, func(a, b TermPrice) int { return cmp.Compare(a.Months, b.Months) })
	return terms
}

// checkTermsOffered refuses a price for a term that nobody could buy.
func (r *reader) checkTermsOffered(plans *node, offered []int) {
	for _, plan := range r.entries(plans) {
		prepaid := plan.get("prepaid")
		if prepaid == nil {
			continue
		}
		for key := range r.entries(prepaid.get("terms")) {
			if months := r.integer(key, 1, maxMonths); !slices.Contains(offered, months) {
				r.fail(key, "a term of %d months is not on offer; add it to renewal.months, or remove its price", months)
			}
		}
	}
}
