package words

import (
	"fmt"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/subscription"
	"meterbook/views/locale"
)

// OrderSteps is an order's arithmetic, and how it is paid.
func OrderSteps(l locale.Locale, b *book.Book, o subscription.Order) []Step {
	s := orderSteps{l.For(b), b, o}
	var steps []Step
	total := Step{Label: l.T("step.to_pay"), Result: l.Money(o.Amount, b.Currency), Strong: true}
	switch o.Kind {
	case subscription.Upgrade:
		steps, total.Sum = s.upgrade(), rounded(l, exact.Up, b)
	case subscription.Downgrade:
		steps, total.Label, total.Sum = s.downgrade(), l.T("step.refunded"), rounded(l, exact.Down, b)
		total.Result = l.Money(-o.Amount, b.Currency)
	default:
		steps = s.term()
	}
	if o.Tax != 0 {
		tax := Step{Label: l.T("line.tax"), Result: l.Money(max(o.Tax, -o.Tax), b.Currency)}
		if o.Tax > 0 { // A refund returns the tax that was paid, whatever the rate is now.
			tax.Sum = l.Exactly(o.Working.Terms.Tax) + "%"
		}
		steps = append(steps, tax)
	}
	if steps = append(steps, total); o.Amount > 0 {
		steps = append(steps,
			Step{Label: l.T("step.from_credit"), Result: l.Money(o.Credit, b.Currency)},
			Step{Label: l.T("step.from_cash"), Result: l.Money(o.Cash, b.Currency)})
	}
	return steps
}

type orderSteps struct {
	locale.Locale
	book  *book.Book
	order subscription.Order
}

func (s orderSteps) amount(n exact.Number) string { return s.Unrounded(n, s.book.Currency) }

func (s orderSteps) monthly(plan billing.PlanID, units int64, price exact.Number) string {
	return Units(s.Locale, s.book, plan, units) + " × " + s.Price(price, s.book.Currency)
}

func (s orderSteps) term() []Step {
	o, w := s.order, s.order.Working
	steps := []Step{{
		Label: s.T("step.list"), Sum: s.monthly(o.Plan, o.Units, w.UnitPrice) + " × " + s.N("count.months", int64(w.Months)), Result: s.Money(w.List, s.book.Currency),
	}}
	if w.Discount != 0 {
		steps = append(steps, Step{Label: s.T("line.discount"), Sum: s.Exactly(w.Terms.Discount) + "%", Result: s.Money(w.Discount, s.book.Currency)})
	}
	return steps
}

func (s orderSteps) hourlies() []Step {
	o, w := s.order, s.order.Working
	hourly := func(monthly string) string {
		sum := fmt.Sprint(monthly, " ÷ ", subscription.HoursInMonth)
		if w.Terms.Discount.IsZero() {
			return sum
		}
		return s.T("step.less", "sum", sum, "percent", s.Exactly(w.Terms.Discount))
	}
	return []Step{
		{Label: s.T("step.old_hourly"), Sum: hourly(s.monthly(w.OldPlan, w.OldUnits, w.OldUnitPrice)), Result: s.amount(w.OldHourly)},
		{Label: s.T("step.new_hourly"), Sum: hourly(s.monthly(o.Plan, o.Units, w.UnitPrice)), Result: s.amount(w.NewHourly)},
	}
}

func (s orderSteps) upgrade() []Step {
	w := s.order.Working
	return append(s.hourlies(),
		Step{Label: s.T("step.hours_up"), Sum: s.T("step.until", "time", s.Time(s.order.Covers.End)), Result: s.Count(w.Hours)},
		Step{
			Label: s.T("step.difference"), Sum: fmt.Sprintf("(%s − %s) × %s", s.amount(w.NewHourly), s.amount(w.OldHourly), s.Count(w.Hours)),
			Result: s.amount(w.NewHourly.Sub(w.OldHourly).Mul(exact.Int(w.Hours))),
		})
}

func (s orderSteps) downgrade() []Step {
	w, steps := s.order.Working, s.hourlies()
	ends := s.order.Units == 0 // A cancellation has no new price to show.
	if ends {
		steps = steps[:1]
	}
	for _, r := range w.Refunds {
		old, cost, times := w.OldHourly.Mul(exact.Int(r.Hours)), w.NewHourly.Mul(exact.Int(r.Hours)), " × "+s.Count(r.Hours)
		steps = append(steps,
			Step{Label: s.T("step.hours_down"), Sum: s.T("step.until", "time", s.Time(r.Term.End)), Result: s.Count(r.Hours)},
			Step{Label: s.T("step.old_value"), Sum: s.amount(w.OldHourly) + times, Result: s.amount(old)},
			Step{Label: s.T("step.unused"), Sum: s.T("step.unused_sum"), Result: s.amount(r.Unused)})
		if ends {
			steps = append(steps, Step{Label: s.T("step.refund"), Sum: s.T("step.smaller"), Result: s.amount(r.Refund)})
			continue
		}
		steps = append(steps,
			Step{Label: s.T("step.new_value"), Sum: s.amount(w.NewHourly) + times, Result: s.amount(cost)},
			Step{
				Label: s.T("step.refund"), Sum: s.T("step.refund_sum", "refundable", s.amount(exact.Min(old, r.Unused)), "cost", s.amount(cost)),
				Result: s.amount(r.Refund),
			})
	}
	return steps
}
