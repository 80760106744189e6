package book

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
	"meterbook/billing/money"
)

// WarningCode names a kind of warning for programs, and for translation.
type WarningCode string

// The kinds of warning.
const (
	RoundsToFree      WarningCode = "rounds_to_free"
	UnguardedDivision WarningCode = "unguarded_division"
	UnboundedTrial    WarningCode = "unbounded_trial"
)

// Warning points out something in a valid book that is probably a mistake. It never blocks publishing. Its message
// says how to fix it; pages write their own sentence from the other fields.
type Warning struct {
	Problem
	Code    WarningCode
	Charges []billing.ChargeID // The charges that it concerns.
	Amount  exact.Number       // For RoundsToFree, what one line can leave unbilled in a month.
}

// warnings returns the warnings for a book that has no problems.
func warnings(b *Book, top object) []Warning {
	return slices.Concat(roundsToFree(b, top), unguardedDivisions(b, top.get("charges")),
		unboundedTrials(b, top.get("plans")))
}

func newWarning(code WarningCode, at *node, format string, args ...any) Warning {
	return Warning{Code: code, Problem: Problem{Line: at.line, Column: at.column, Message: fmt.Sprintf(format, args...)}}
}

// noticeableLoss is how much a line may round away in a month without a warning, in the currency's minor units. It
// lets daily bills round to whole cents, but not hourly ones.
const noticeableLoss = 50

func roundsToFree(b *Book, top object) []Warning {
	free := exact.Scaled(1, -b.Rounding.Places) // A line that costs less than this rounds to zero.
	switch b.Rounding.Mode {
	case exact.Up:
		return nil
	case exact.HalfUp, exact.HalfEven:
		free = free.Mul(exact.Scaled(5, -1))
	case exact.Down:
	}
	loss := free.Mul(exact.Int(b.Cycle.InMonth()))
	var charges []billing.ChargeID
	for _, c := range b.Charges {
		if !c.Accumulate && c.canCostUnder(free, b) { // A running total rounds nothing away.
			charges = append(charges, c.ID)
		}
	}
	if len(charges) == 0 || loss.Cmp(exact.Scaled(noticeableLoss, -b.Currency.Places())) < 0 {
		return nil
	}
	at := cmp.Or(top.get("rounding"), top.get("cycle"), top.get("currency"))
	w := newWarning(RoundsToFree, at, "each %s's bill rounds a line under %s %s to zero, so steady small usage of %s "+
		"is always free, up to %s %s a month for each line; set rounding: {places: %d}, or give the charge a minimum",
		b.Cycle, free, b.Currency,
		strings.Join(names(charges, func(id billing.ChargeID) billing.ChargeID { return id }), ", "),
		loss, b.Currency, money.Places)
	w.Charges, w.Amount = charges, loss
	return []Warning{w}
}

// canCostUnder reports whether some usage may give a line that costs more than nothing, but under an amount.
func (c *Charge) canCostUnder(amount exact.Number, b *Book) bool {
	if c.Minimum != nil && c.Minimum.Cmp(amount) > 0 {
		return false
	}
	if c.By != nil && c.Value == nil {
		return slices.ContainsFunc(c.By.Values, func(v *Value) bool { return c.For(v).canCostUnder(amount, b) })
	}
	regions := b.Regions
	if len(regions) == 0 {
		regions = []*Region{nil}
	}
	for _, region := range regions {
		// The cheapest line reaches just into the first tier that has a price.
		first := slices.IndexFunc(c.Tiers, func(t Tier) bool {
			return !t.Price.In(region).IsZero() || !t.Flat.In(region).IsZero()
		})
		if first < 0 {
			continue
		}
		lowest := c.Tiers[first].Flat.In(region)
		if c.pricesWholeUnits() {
			lowest = lowest.Add(c.UnitPrice(c.Tiers[first].Price.In(region)))
		}
		if c.Factor != nil || lowest.Cmp(amount) <= 0 {
			return true
		}
	}
	return false
}

// pricesWholeUnits reports whether the charge sells packages, or simply counts something.
func (c *Charge) pricesWholeUnits() bool {
	if !c.Package.IsZero() {
		return true
	}
	m := c.PlainMeter()
	return m != nil && (m.Aggregate == Count || m.Aggregate == Unique)
}

func unguardedDivisions(b *Book, charges *node) (all []Warning) {
	for _, c := range b.Charges {
		if i := slices.IndexFunc(c.Meters, func(m *Meter) bool { return c.dividesByZeroWithout(m, b) }); i >= 0 {
			w := newWarning(UnguardedDivision, charges.get(string(c.ID)),
				"the charge %s divides by zero when %s reads 0, "+
					`and is then billed at nothing; guard the division, like "%[2]s > 0 ? … : 0"`, c.ID, c.Meters[i].ID)
			w.Charges = []billing.ChargeID{c.ID}
			all = append(all, w)
		}
	}
	return all
}

// dividesByZeroWithout reports whether the charge divides by zero when one meter reads 0 and the others read 1.
func (c *Charge) dividesByZeroWithout(idle *Meter, b *Book) bool {
	values := slices.Repeat([]formula.Value{formula.NumberValue(exact.Int(1))}, len(b.Meters))
	values[idle.Index] = formula.NumberValue(exact.Number{})
	quantity, err := c.Quantity.Eval(values)
	if err == nil && c.Factor != nil && quantity.Number.Sign() > 0 {
		_, err = c.Factor.Eval(values)
	}
	return errors.Is(err, exact.ErrDivisionByZero)
}

// unboundedTrials warns of each plan whose included usage or credit a trial could multiply without limit. A change during
// a trial is free, so that is any plan that a customer can choose, and not only the one with the trial.
func unboundedTrials(b *Book, plans *node) (all []Warning) {
	isOnSale := func(p *Plan) bool { return p.Prepaid != nil && !p.Private && !p.Closed }
	if find(b.Plans, func(p *Plan) bool { return isOnSale(p) && p.Prepaid.Trial > 0 }) == nil {
		return nil
	}
	for _, p := range b.Plans {
		var free []billing.ChargeID
		for _, c := range p.Charges {
			if p.Allowance(c.ID) != nil || p.Credit != nil && slices.Contains(p.Credit.Charges, c) {
				free = append(free, c.ID)
			}
		}
		if isOnSale(p) && p.Prepaid.Maximum == 0 && len(free) > 0 {
			w := newWarning(UnboundedTrial, plans.get(string(p.ID)).get("prepaid"), "a trial can have any number of units "+
				"of the plan %s for nothing, and each brings included usage or credit; give the plan a maximum", p.ID)
			w.Charges = free
			all = append(all, w)
		}
	}
	return all
}
