package movein

import (
	"cmp"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/money"
	"meterbook/billing/subscription"
)

// maxNamed is how many accounts a step names.
const maxNamed = 5

// Forecast adds the totals of a plan's customers, and what will happen to them. It may rate many periods, so no writer
// should wait for it.
func (p *Preview) Forecast(customers []Customer, f Facts) {
	p.Next = map[Step]Group{}
	past := newBackBilling(f)
	for _, c := range customers {
		t := p.total(c.Account.Currency)
		cost, known := past.price(c)
		t.BackBilled = t.BackBilled.Add(cost.Number())
		t.BackBilledUnknown = t.BackBilledUnknown || !known
		p.addAccount(&c, cost, f.Now, t)
		p.addResources(c)
		p.addSubscriptions(c, f, t)
	}
}

func (p *Preview) expect(s Step, c Customer, at time.Time) {
	g := p.Next[s]
	g.Count++
	g.First = calendar.Soonest(g.First, at)
	switch {
	case c.Account.ID == g.last || !slices.Contains([]Step{renewalUnpaid, repriced, chased, noFunds, defaultPlan}, s):
	case len(g.Accounts) < maxNamed:
		g.Accounts = append(g.Accounts, c.Account.ID)
	default:
		g.Others++
	}
	g.last = c.Account.ID
	p.Next[s] = g
}

func (p *Preview) total(c money.Currency) *Total {
	i, found := slices.BinarySearchFunc(p.Totals, c, func(t Total, c money.Currency) int { return cmp.Compare(t.Currency, c) })
	if !found {
		p.Totals = slices.Insert(p.Totals, i, Total{Currency: c})
	}
	return &p.Totals[i]
}

// addAccount leaves the customer with the balance that they will have once their past is billed.
func (p *Preview) addAccount(c *Customer, pastCost money.Amount, now time.Time, t *Total) {
	a, o := &c.Account, c.Opening
	a.Cash += o.Cash - pastCost
	a.Credit += o.Credit
	t.Cash = t.Cash.Add(max(o.Cash, 0).Number())
	t.Debt = t.Debt.Add(max(-o.Cash, 0).Number())
	t.Credit = t.Credit.Add(o.Credit.Number())
	if c.IsNew {
		p.expect(cannotSignIn, *c, time.Time{})
	}
	if at := o.overdueAt(*a, now); !at.IsZero() {
		p.expect(chased, *c, at)
	} else if o.Cash < 0 {
		p.expect(withinLimit, *c, time.Time{})
	}
}

func (p *Preview) addResources(c Customer) {
	if len(c.Resources) > 0 && !c.Account.HasFunds() {
		p.expect(noFunds, c, time.Time{})
	}
	for _, r := range c.Resources {
		if !r.BillFrom.IsZero() {
			p.expect(backBilled, c, r.BillFrom)
		}
		if slices.ContainsFunc(r.earlier, func(phase billing.Phase) bool { return phase.Plan != r.Plan }) {
			p.expect(defaultPlan, c, time.Time{})
		}
	}
}

func (p *Preview) addSubscriptions(c Customer, f Facts, t *Total) {
	funds := c.Account.Balance().Number().Add(c.Account.OrderLimit().Number())
	soon := f.Now.AddDate(0, 0, SoonDays)
	byExpiry := func(a, b subscription.Quote) int { return a.After.ExpiresAt.Compare(b.After.ExpiresAt) }
	for _, q := range slices.SortedStableFunc(slices.Values(c.Subscriptions), byExpiry) {
		s := q.After
		b := f.Catalog.At(s.Product, s.ExpiresAt).Book
		t.Recurring = t.Recurring.Add(s.Paid.Prices[0].Monthly(s.Units))
		if !s.EndsWithTrial() {
			p.expect(notRefunded, c, time.Time{})
			if !keepsPrice(b, s) {
				p.expect(repriced, c, s.ExpiresAt)
			}
		}
		if s.Renewal != subscription.Auto {
			if s.ExpiresAt.Before(soon) {
				p.expect(expires, c, s.ExpiresAt)
			}
			continue
		}
		attempt := s.Next(b)
		if !attempt.Before(soon) {
			continue
		}
		renewal, err := subscription.Pricing{Book: b, Terms: c.Account.Terms, Now: attempt}.Renew(s, s.AutoMonths(b))
		p.expect(renews, c, attempt)
		t.Renewals = t.Renewals.Add(renewal.Order.Amount.Number())
		if left := funds.Sub(renewal.Order.Amount.Number()); err != nil || left.Sign() < 0 {
			p.expect(renewalUnpaid, c, attempt)
		} else {
			funds = left
		}
	}
}

// keepsPrice reports whether a subscription can be renewed at its unit price. Only an automatic renewal has a set term.
func keepsPrice(b *book.Book, s subscription.Subscription) bool {
	return slices.ContainsFunc(b.Renewal.Months, func(months int) bool {
		isNext := s.Renewal != subscription.Auto || months == s.AutoMonths(b)
		return isNext && b.MonthlyPriceOn(b.Plan(s.Plan), s.Region, months).Equal(s.UnitPrice)
	})
}
