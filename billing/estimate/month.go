package estimate

import (
	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/rating"
)

// Month is what a billing month adds to its periods' own lines: the charges that accumulate, less the plan's credit.
type Month struct {
	Periods int64 // How many periods have usage: all those of 30 days, or fewer in an unfinished last month.
	Times   int64 // How many such months there are.
	Lines   []Line
	Credit  money.Amount // What the credit takes off one month's charges, of both kinds.
	Amount  money.Amount // The lines less the credit, for one month. It can be negative.
}

// months prices the estimate's whole billing months, and then the rest of its periods.
func (p pricer) months(everyPeriod []Line) (all []Month, err error) {
	whole := p.book.Cycle.InMonth()
	for _, m := range []Month{{Periods: whole, Times: p.periods / whole}, {Periods: p.periods % whole, Times: 1}} {
		if m.Periods == 0 || m.Times == 0 {
			continue
		}
		if m.Lines, err = p.lines(true, m.Periods); err != nil {
			return nil, err
		}
		if m.Credit, err = p.credit(m, everyPeriod); err != nil {
			return nil, err
		}
		if m.Amount, err = p.book.Rounding.Round(totalOf(m.Lines).Sub(m.Credit.Number())); err != nil {
			return nil, err
		}
		if len(m.Lines) > 0 || m.Credit > 0 {
			all = append(all, m)
		}
	}
	return all, nil
}

// credit returns what the plan's credit takes off a month's charges.
func (p pricer) credit(m Month, everyPeriod []Line) (money.Amount, error) {
	credit := p.plan.Credit
	if credit == nil {
		return 0, nil
	}
	sums := map[billing.ChargeID]exact.Number{}
	for _, line := range everyPeriod {
		sums[line.Charge] = sums[line.Charge].Add(line.Total().Mul(exact.Int(m.Periods)))
	}
	for _, line := range m.Lines {
		sums[line.Charge] = sums[line.Charge].Add(line.Total())
	}
	costs := map[billing.ChargeID]money.Amount{}
	for charge, sum := range sums {
		var err error
		if costs[charge], err = p.book.Rounding.Round(sum); err != nil {
			return 0, err
		}
	}
	earned := p.presence
	if p.plan.Prepaid != nil {
		earned = exact.Int(p.bought)
	}
	amount, err := p.book.Rounding.Round(credit.Amount.Mul(earned))
	taken, _ := rating.TakeCredit([]rating.MonthlyCredit{{Amount: amount, Charges: credit.Charges}}, costs)
	return taken, err
}

func totalOf(lines []Line) (sum exact.Number) {
	for _, line := range lines {
		sum = sum.Add(line.Total())
	}
	return sum
}
