package words

import (
	"fmt"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/subscription"
	"meterbook/views/locale"
)

// OrderSteps is an order's arithmetic, and how it is paid.
func OrderSteps(l locale.Locale, b *book.Book, o subscription.Order) []Step {
	s := orderSteps{l.For(b), b, o}
	var steps []Step
	total := Step{Label: l.T("step.to_pay"), Result: l.Money(o.Amount, b.Currency), Strong: true}
	switch o.Kind {
	case subscription.Correction:
		return s.correction()
	case subscription.Upgrade:
		steps = s.changes()
		total.Sum = rounded(l, exact.Up, b)
	case subscription.Downgrade:
		steps = s.changes()
		total.Label = l.T("step.refunded")
		total.Sum = rounded(l, exact.Down, b)
		total.Result = l.Money(-o.Amount, b.Currency)
	default:
		steps = s.term()
	}
	if o.Tax != 0 {
		tax := Step{Label: l.T("line.tax"), Result: l.Money(o.Tax, b.Currency)}
		if o.Kind == subscription.Downgrade {
			tax.Result = l.Money(-o.Tax, b.Currency)
		}
		if len(o.Working.Refunds) == 0 { // A refund returns the tax that was paid, whatever the rate is now.
			tax.Sum = l.Exactly(o.Working.Terms.Tax) + "%"
		}
		steps = append(steps, tax)
	} else if category := o.Working.Terms.Category(); category != billing.TaxStandard && o.Amount > 0 {
		steps = append(steps, Step{
			Label: l.T("line.tax"), Sum: locale.Word(l, "tax.category", category), Result: l.Money(0, b.Currency),
		})
	}
	steps = append(steps, total)
	if o.Amount > 0 {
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
	if count := Units(s.Locale, s.book, plan, units); count != "" {
		return count + " × " + s.Price(price, s.book.Currency)
	}
	return s.Price(price, s.book.Currency)
}

func (s orderSteps) trial(end time.Time) Step {
	return Step{Label: s.T("kind.trial"), Sum: s.T("step.until", "time", s.Time(end)), Result: s.Money(0, s.book.Currency)}
}

// listPrice is the arithmetic of a term's price: by the month, or the term's own price.
func (s orderSteps) listPrice() string {
	o, months := s.order, s.order.Working.Months
	if plan := s.book.Plan(o.Plan); plan != nil && plan.Prepaid != nil && plan.Prepaid.HasTerm(months) {
		return ForTerm(s.Locale, s.monthly(o.Plan, o.Units, o.Working.UnitPrice.Mul(exact.Int(int64(months)))), months)
	}
	return s.monthly(o.Plan, o.Units, o.Working.UnitPrice) + " × " + s.N("count.months", int64(months))
}

func (s orderSteps) term() []Step {
	o, w := s.order, s.order.Working
	if w.Trial {
		return []Step{s.trial(o.Covers.End)}
	}
	if w.Imported {
		return []Step{{Label: s.T("step.imported"), Sum: s.listPrice(), Result: s.Money(0, s.book.Currency)}}
	}
	steps := []Step{{
		Label:  s.T("step.list"),
		Sum:    s.listPrice(),
		Result: s.Money(w.List, s.book.Currency),
	}}
	if w.Discount != 0 {
		steps = append(steps, Step{
			Label: s.T("line.discount"), Sum: s.discounts(), Result: s.Money(w.Discount, s.book.Currency),
		})
	}
	return steps
}

// correction goes from what an order charged to what comes back, and says where that goes.
func (s orderSteps) correction() (steps []Step) {
	o, c := s.order, s.order.Working.Corrects
	add := func(label, sum string, amount money.Amount, strong bool) {
		if amount != 0 || strong {
			steps = append(steps, Step{Label: label, Sum: sum, Result: s.Money(amount, s.book.Currency), Strong: strong})
		}
	}
	net := o.Amount - o.Tax
	add(s.T("step.charged"), c.Order.String(), c.Charged, false)
	add(s.T("step.returned_earlier"), "", -c.Returned, false)
	add(s.T("line.correction"), "", net, false)
	add(s.T("step.stays_charged"), "", c.Charged-c.Returned+net, true)
	if o.Tax != 0 {
		add(s.T("step.tax_back"), s.Exactly(o.Working.Terms.Tax)+"% × "+s.Money(-net, s.book.Currency), -o.Tax, false)
	}
	add(s.T("step.returned"), "", -o.Amount, true)
	add(s.T("step.to_cash"), "", -o.Cash-c.Withheld, false)
	add(s.T("step.to_credit"), "", -o.Credit-c.Expired, false)
	add(s.T("step.to_expired"), "", c.Expired, false)
	add(s.T("step.to_write_off"), "", c.Withheld, false)
	return steps
}

// discounts lists a term's percentages, with the months and the coupon of each if it has a coupon.
func (s orderSteps) discounts() string {
	w := s.order.Working
	if len(w.Discounts) == 0 {
		return s.Exactly(w.Terms.Discount) + "%"
	}
	var list []string
	for _, d := range w.Discounts {
		if !d.Discount.IsZero() {
			off := s.T("coupon.off", "percent", s.Exactly(d.Discount), "months", s.N("count.months", int64(d.Months)))
			list = append(list, Dotted(off, Coupon(s.Locale, d.Coupon)))
		}
	}
	return s.List(list)
}

// changes works through each paid term, and repeats the prices only where they differ from the term before.
func (s orderSteps) changes() (steps []Step) {
	var shown []Step
	changes := s.order.TermChanges()
	for _, c := range changes {
		if c.Trial {
			steps = append(steps, s.trial(c.Term.End))
			continue
		}
		if hourlies := s.hourlies(c); !slices.Equal(hourlies, shown) {
			shown = hourlies
			steps = append(steps, hourlies...)
		}
		if c.IsDowngrade(s.order) {
			steps = append(steps, s.refund(c)...)
		} else {
			steps = append(steps, s.charge(c)...)
		}
		steps[len(steps)-1].Strong = len(changes) > 1 // Each term's result closes its group of rows.
	}
	return steps
}

func (s orderSteps) hourlies(c subscription.TermChange) []Step {
	o, old := s.order, c.Before(s.order)
	hourly := func(plan billing.PlanID, units int64, price exact.Number) string {
		sum := fmt.Sprint(s.monthly(plan, units, price), " ÷ ", subscription.HoursInMonth)
		switch whole := s.monthly(plan, units, price.Mul(exact.Int(int64(c.Months)))); {
		case c.TermHours > 0:
			sum = whole + " ÷ " + s.N("count.hours", c.TermHours)
		case c.Months > 1 && !price.Equal(price.Round(money.Places, exact.Down)): // A twelfth of 200 has no end.
			sum = fmt.Sprint(whole, " ÷ ", s.N("count.months", int64(c.Months)), " ÷ ", subscription.HoursInMonth)
		}
		if c.Discount.IsZero() {
			return sum
		}
		return Dotted(s.T("step.less", "sum", sum, "percent", s.Exactly(c.Discount)), Coupon(s.Locale, c.Coupon))
	}
	before, after := c.Hourly(o)
	steps := []Step{{
		Label: s.T("step.old_hourly"), Sum: hourly(old.Plan, old.Units, c.OldUnitPrice),
		Result: s.amount(before),
	}}
	if o.Units == 0 { // A cancellation has no new price to show.
		return steps
	}
	return append(steps, Step{
		Label: s.T("step.new_hourly"), Sum: hourly(o.Plan, o.Units, c.UnitPrice),
		Result: s.amount(after),
	})
}

func (s orderSteps) hoursLeft(label string, c subscription.TermChange) Step {
	return Step{Label: label, Sum: s.T("step.until", "time", s.Time(c.Term.End)), Result: s.Count(c.Hours)}
}

func (s orderSteps) charge(c subscription.TermChange) []Step {
	before, after := c.Hourly(s.order)
	return []Step{
		s.hoursLeft(s.T("step.hours_up"), c),
		{
			Label:  s.T("step.difference"),
			Sum:    fmt.Sprintf("(%s − %s) × %s", s.amount(after), s.amount(before), s.Count(c.Hours)),
			Result: s.amount(c.Amount),
		},
	}
}

func (s orderSteps) refund(c subscription.TermChange) []Step {
	before, after := c.Hourly(s.order)
	hours := exact.Int(c.Hours)
	times := " × " + s.Count(c.Hours)
	old := before.Mul(hours)
	cost := after.Mul(hours)
	steps := []Step{
		s.hoursLeft(s.T("step.hours_down"), c),
		{Label: s.T("step.old_value"), Sum: s.amount(before) + times, Result: s.amount(old)},
		{Label: s.T("step.unused"), Sum: s.T("step.unused_sum"), Result: s.amount(c.Unused)},
	}
	refund := Step{Label: s.T("step.refund"), Sum: s.T("step.smaller"), Result: s.amount(c.Amount.Neg())}
	if s.order.Units > 0 {
		steps = append(steps, Step{Label: s.T("step.new_value"), Sum: s.amount(after) + times, Result: s.amount(cost)})
		refund.Sum = s.T("step.refund_sum", "refundable", s.amount(exact.Min(old, c.Unused)), "cost", s.amount(cost))
	}
	return append(steps, refund)
}
