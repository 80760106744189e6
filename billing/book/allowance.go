package book

import (
	"cmp"
	"slices"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
)

// Allowance is a quantity of a charge that a plan includes.
type Allowance struct {
	Charge *Charge
	Amount exact.Number // For a whole month or period; it is prorated. Zero if there is a Formula.
	// Formula gives the quantity from a resource's own meters, as read while it is on the plan. It is not prorated.
	Formula *Charge
}

// Credit is an amount that a plan takes off some of its charges in each billing month.
type Credit struct {
	Amount  exact.Number
	Charges []*Charge
}

// Quota is an account's highest reading of a meter on a plan in a billing month.
type Quota struct {
	Meter   *Meter
	Limit   exact.Number
	Counter *Charge // Reads the meter for the whole account, on this plan only.
}

// Allowance returns what the plan includes of a charge, or nil.
func (p *Plan) Allowance(charge billing.ChargeID) *Allowance {
	return find(p.Included, func(a *Allowance) bool { return a.Charge.ID == charge })
}

// UsesBillingMonths reports whether a period's bill can depend on the earlier ones of its billing month, or on the
// account's subscriptions. Once one version does, so do the later ones, since a month can span them.
func (b *Book) UsesBillingMonths() bool { return b.usesMonths }

// CountsByMonth reports whether one of the book's plans has something that is counted over a billing month: a charge
// that accumulates, a credit or a quota.
func (b *Book) CountsByMonth() bool {
	return slices.ContainsFunc(b.Plans, func(p *Plan) bool {
		return p.Credit != nil || len(p.Quotas) > 0 ||
			slices.ContainsFunc(p.Charges, func(c *Charge) bool { return c.Accumulate })
	})
}

func (b *Book) hasMonthlyKeys() bool {
	return slices.ContainsFunc(b.Charges, func(c *Charge) bool { return c.Accumulate }) ||
		slices.ContainsFunc(b.Plans, func(p *Plan) bool { return p.Credit != nil || len(p.Included)+len(p.Quotas) > 0 })
}

// newCounter adds an unpriced charge that only one plan has, so that rating reads its meters as it does any other's.
// Its id has a slash, which no real charge's can.
func newCounter(b *Book, p *Plan, name string, quantity *formula.Formula) *Charge {
	c := &Charge{
		ID: billing.ChargeID(string(p.ID) + "/" + name), Quantity: quantity, Meters: metersOf(b, quantity), counts: p,
	}
	b.Counters = append(b.Counters, c)
	return c
}

// ChargeOrCounter returns the charge or counter with the given id, or nil.
func (b *Book) ChargeOrCounter(id billing.ChargeID) *Charge {
	return cmp.Or(b.Charge(id), find(b.Counters, func(c *Charge) bool { return c.ID == id }))
}

// IsCounter reports whether the charge is one of Book.Counters.
func (c *Charge) IsCounter() bool { return c.counts != nil }

func (r *reader) allowances(n *node, b *Book, p *Plan) (all []*Allowance) {
	for key, value := range r.entries(n) {
		c := r.chargeOfPlan(key, b, p)
		quantity := r.formula(value, b.meterVariables(), formula.Number)
		if c == nil || quantity == nil {
			continue
		}
		r.checkIncludable(key, c, p)
		a := &Allowance{Charge: c}
		if len(quantity.Uses) > 0 {
			a.Formula = newCounter(b, p, "included/"+string(c.ID), quantity)
			a.Formula.Accumulate = c.Accumulate
			if c.Accumulate {
				r.checkAddsUp(value, a.Formula.Meters, "what an accumulating charge includes")
			}
		} else if amount, err := quantity.Eval(nil); err != nil || amount.Number.Sign() < 0 {
			r.fail(value, "an included quantity must be 0 or more")
		} else {
			a.Amount = amount.Number
		}
		all = append(all, a)
	}
	return all
}

func (r *reader) checkIncludable(n *node, c *Charge, p *Plan) {
	switch {
	case c.Fee != nil:
		r.fail(n, "%s takes a fee of each event, so it has no quantity to include; give the plan a \"credit\" instead", c.ID)
	case c.By != nil:
		r.fail(n, "%s has a price for each %s, so one quantity cannot be included; give the plan a \"credit\" instead",
			c.ID, c.By.Field)
	case p.Prepaid != nil && !c.AccountWide:
		r.fail(n, "what a prepaid plan includes belongs to the subscription, not to each resource; "+
			"add scope: account to the charge %s", c.ID)
	}
}

// chargeOfPlan reads the name of a charge, which the plan must have.
func (r *reader) chargeOfPlan(n *node, b *Book, p *Plan) *Charge {
	c := b.Charge(billing.ChargeID(r.reference(n, "charge", b.chargeNames())))
	if c != nil && !p.Has(c) {
		r.fail(n, "the plan %s does not bill %s; add it to the plan's charges", p.ID, c.ID)
	}
	return c
}

func (r *reader) credit(n *node, b *Book, p *Plan) *Credit {
	if n == nil {
		return nil
	}
	o := r.object(n, "amount", "charges")
	credit := &Credit{Amount: r.number(o.require("amount")), Charges: p.Charges}
	if listed := o.get("charges"); listed != nil {
		credit.Charges = nil
		for _, item := range r.list(listed) {
			if c := r.chargeOfPlan(item, b, p); c != nil && !slices.Contains(credit.Charges, c) {
				credit.Charges = append(credit.Charges, c)
			}
		}
	}
	if len(credit.Charges) == 0 {
		r.fail(n, "the credit pays for no charge; list those of the plan that it is taken off")
	}
	if b.Charge(CreditLine) != nil {
		r.fail(n, "a credit is billed as a line called %q; rename the charge of that name", CreditLine)
	}
	return credit
}

func (r *reader) quotas(n *node, b *Book, p *Plan) (all []*Quota) {
	for key, value := range r.entries(n) {
		name := r.reference(key, "meter", names(b.Meters, func(m *Meter) billing.MeterID { return m.ID }))
		i := slices.IndexFunc(b.Meters, func(m *Meter) bool { return string(m.ID) == name })
		if i < 0 {
			continue
		}
		counter := newCounter(b, p, "quota/"+name, formula.Just(b.meterVariables()[i], i))
		counter.Accumulate = true
		counter.AccountWide = true
		r.checkAddsUp(key, counter.Meters, "a quota")
		all = append(all, &Quota{Meter: b.Meters[i], Limit: r.number(value), Counter: counter})
	}
	return all
}

// checkAddsUp refuses meters whose readings cannot be added up from one period to the next.
func (r *reader) checkAddsUp(n *node, meters []*Meter, what string) {
	for _, m := range meters {
		if !m.IsAdditive() && m.Aggregate != Hours {
			r.fail(n, "%s adds up over a month, but the %s meter %s does not; use a sum, count or hours meter",
				what, m.Aggregate, m.ID)
		}
	}
}
