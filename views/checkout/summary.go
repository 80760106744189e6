package checkout

import (
	"cmp"
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/checkout"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/subscription"
	"meterbook/views/locale"
	"meterbook/views/ui"
	"meterbook/views/words"
)

func (f Form) title(p *ui.Page) string {
	if f.isChange() || f.ChangesTerm || f.Subscription != "" {
		return p.T("checkout.change_title")
	}
	return p.T("checkout.title")
}

// ordered names the plan and units, after those that a change leaves.
func (f Form) ordered(p *ui.Page) string {
	name := p.Name(f.plan().Name)
	if f.plan().Prepaid != nil {
		name = words.Selection(p.Locale, f.Book, f.Selection())
	}
	if f.isChange() {
		return words.Selection(p.Locale, f.Book, f.Held.Selection()) + " → " + name
	}
	return name
}

// priceSteps are an order's arithmetic, down to its total.
func priceSteps(p *ui.Page, b *book.Book, o subscription.Order) []words.Step {
	if o.Kind == "" {
		return nil
	}
	steps := words.OrderSteps(p.Locale, b, o)
	for !steps[len(steps)-1].Strong { // The rest say how the balance pays, which fundingSteps does in full.
		steps = steps[:len(steps)-1]
	}
	return steps
}

// fundingSteps go from the order's total to what must be paid now. There are none if those are the same.
func (f Form) fundingSteps(p *ui.Page) (steps []words.Step) {
	paid := f.Funding
	add := func(label, note string, amount money.Amount) {
		if amount != 0 {
			steps = append(steps, words.Step{Label: label, Sum: note, Result: p.Amount(amount)})
		}
	}
	add(p.T("checkout.from_balance"), "", -paid.FromBalance)
	add(p.T("checkout.on_account"), p.T("checkout.on_account_note"), -paid.OnAccount)
	add(p.T("checkout.arrears"), p.T("checkout.arrears_note"), paid.Arrears)
	add(p.T("checkout.top_up"), p.T("checkout.top_up_note"), paid.TopUp)
	add(p.T("checkout.rounding"), p.T("checkout.rounding_note"), max(paid.Card-paid.Due, 0))
	if len(steps) == 0 {
		return nil
	}
	return append(steps, words.Step{Label: p.T("checkout.due"), Result: p.Amount(max(paid.Card, paid.Due)), Strong: true})
}

// consequences say what the order leads to, and when.
func (f Form) consequences(p *ui.Page) []string {
	l, s := p.For(f.Book), f.After
	switch {
	case f.plan().IsFree():
		return []string{p.T("checkout.free")}
	case f.plan().Prepaid == nil:
		return []string{p.T("checkout.usage." + string(f.Book.Cycle))}
	case s.ExpiresAt.IsZero(): // It was refused.
		return nil
	case f.Action == checkout.Join && f.ChangesTerm:
		return []string{p.T("checkout.covered", "time", l.Time(s.ExpiresAt)), f.renewal(p, true, f.Months)}
	case f.Action == checkout.Join:
		return []string{p.T("checkout.covered", "time", l.Time(s.ExpiresAt))}
	case f.Action == checkout.Schedule:
		return []string{
			p.T("checkout.scheduled", "plan", words.Selection(l, f.Book, s.Selection()), "time", l.Time(s.ExpiresAt)),
			f.renewal(p, f.Held.Renewal == subscription.Auto, s.AutoMonths(f.Book)),
		}
	case f.Action == checkout.Change:
		return []string{
			p.T("checkout.changed_now", "time", l.Time(s.ExpiresAt)),
			f.renewal(p, s.Renewal == subscription.Auto, s.AutoMonths(f.Book)),
		}
	case f.Trial:
		return []string{
			p.T("checkout.trial_until", "time", l.Time(s.ExpiresAt)), f.renewal(p, f.AutoRenew, f.Months), f.firstPayment(p),
		}
	}
	return []string{p.T("order.runs_until", "time", l.Time(s.ExpiresAt)), f.renewal(p, f.AutoRenew, f.Months)}
}

func (f Form) renewal(p *ui.Page, isAutomatic bool, months int) string {
	next := f.After.NextSelection(f.Book)
	list := f.Book.TermPrice(cmp.Or(f.Book.Plan(next.Plan), f.plan()), f.Region, months).Mul(exact.Int(next.Units))
	price := words.ForTerm(p.Locale, p.Price(list, f.Book.Currency), months)
	if isAutomatic {
		return p.T("checkout.renews", "price", price)
	}
	return p.T("checkout.renewable", "price", price)
}

// firstPayment says when a trial's first paid term is charged, if that is before the trial ends.
func (f Form) firstPayment(p *ui.Page) string {
	s := f.After
	s.Renewal = subscription.Auto
	if at := s.Next(f.Book); f.AutoRenew && at.Before(s.ExpiresAt) {
		return p.T("checkout.first_payment", "time", p.For(f.Book).Time(at))
	}
	return ""
}

// confirmation is the text of the button that places the order.
func (f Form) confirmation(p *ui.Page) string {
	switch paid, price := f.Funding, f.Order.Amount; {
	case paid.Card > 0:
		return p.T("checkout.pay_card", "amount", p.Amount(paid.Card))
	case paid.Due > 0:
		return p.T("checkout.pay_transfer", "amount", p.Payable(paid.Due))
	case paid.OnAccount > 0:
		return p.T("checkout.pay_on_account")
	case price > 0:
		return p.T("checkout.pay_balance", "amount", p.Amount(price))
	case price < 0:
		return p.T("order.take", "amount", p.Amount(-price))
	case f.Trial:
		return p.T("order.start_trial")
	case f.Action == checkout.Schedule:
		return p.T("next.schedule")
	case f.Targets.New != nil:
		return p.T("resources.create", "resource", p.Name(f.Book.Resource))
	case f.ChangesTerm:
		return p.T("checkout.renew_for", "term", p.N("count.months", int64(f.Months)))
	}
	return p.T("order.confirm")
}

// couponOffer says what the coupon that was entered gives.
func (f Form) couponOffer(p *ui.Page) string {
	switch r := f.Redeemed; {
	case r.Code == "":
		return p.T("checkout.coupon_later")
	case r.IsCredit():
		return p.T("coupon.credit_of", "amount", p.Amount(r.Credit))
	default:
		return p.T("coupon.off", "percent", p.Exactly(r.Percent), "months", p.N("count.months", int64(r.Months)))
	}
}

// takesCoupon reports whether a coupon could change what the order or its usage costs.
func (f Form) takesCoupon() bool {
	return f.Quoted && f.Action != checkout.Schedule && !f.IsEmpty() && !f.plan().IsFree()
}

func (f Form) resourcesTitle(p *ui.Page) string {
	if len(f.listed()) == 0 {
		return p.T("checkout.your_resource", "resource", p.Name(f.Book.Resource))
	}
	return locale.Capital(p.T("checkout.resources", "resources", f.Book.Resource.Many(p.Language)))
}

func (f Form) hasPlan(id billing.PlanID) bool {
	return f.Held != nil && f.Held.State == subscription.Active && f.Held.Plan == id ||
		slices.ContainsFunc(f.Resources, func(r billing.Resource) bool { return f.isChosen(r) && r.Plan == id })
}
