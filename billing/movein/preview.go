package movein

import (
	"cmp"
	"slices"
	"time"

	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/subscription"
	"meterbook/billing/usagefile/table"
)

// SoonDays is how far ahead a preview looks for renewals and expiries.
const SoonDays = 30

// Preview is what a file adds, and what will follow from that. With problems it has no totals and no steps.
type Preview struct {
	Rows       int
	New, Known Counts // Known is what an earlier import has stored.
	Totals     []Total
	Next       map[Step]Group
	Notes      []table.Note
	Problems   Problems
}

// CanImport reports whether the file has something new, and no problem.
func (p Preview) CanImport() bool { return len(p.New) > 0 && p.Problems.Count == 0 }

// Counts are numbers of records.
type Counts map[Kind]int

// Total adds up one currency. Its figures are of many accounts, so an amount might overflow.
type Total struct {
	Currency           money.Currency
	Cash, Credit, Debt exact.Number
	Recurring          exact.Number // For a month, after discounts and before tax.
	Renewals           exact.Number // What is renewed automatically within SoonDays, with tax.
}

// Step is something that will happen to some of the customers. The message movein.next.STEP explains it.
type Step string

// The steps.
const (
	Renews        Step = "renews"         // Subscriptions that renew automatically within SoonDays.
	RenewalUnpaid Step = "renewal_unpaid" // Those of them that the balance does not cover.
	Expires       Step = "expires"        // Subscriptions that end within SoonDays, unless someone renews them.
	Repriced      Step = "repriced"       // Subscriptions whose price differs from that of their next term.
	NotRefunded   Step = "not_refunded"   // Subscriptions that were paid for elsewhere.
	Chased        Step = "chased"         // Debts that will make their accounts overdue.
	WithinLimit   Step = "within_limit"   // Debts that will not.
	NoFunds       Step = "no_funds"       // Accounts that their first bill makes overdue.
	BackBilled    Step = "back_billed"    // Resources that are billed from an earlier time.
	CannotSignIn  Step = "cannot_sign_in" // New accounts, whose owners have no password.
)

// Steps returns every step, in the order in which they are shown.
func Steps() []Step {
	return []Step{
		Renews, RenewalUnpaid, Expires, Repriced, NotRefunded, Chased, WithinLimit, NoFunds, BackBilled, CannotSignIn,
	}
}

// Group is how many things a step happens to, and when it first does.
type Group struct {
	Count int
	First time.Time
}

func (p *Preview) expect(s Step, at time.Time) {
	p.Next[s] = Group{p.Next[s].Count + 1, calendar.Soonest(p.Next[s].First, at)}
}

func (p *Preview) total(c money.Currency) *Total {
	i, found := slices.BinarySearchFunc(p.Totals, c, func(t Total, c money.Currency) int { return cmp.Compare(t.Currency, c) })
	if !found {
		p.Totals = slices.Insert(p.Totals, i, Total{Currency: c})
	}
	return &p.Totals[i]
}

func (p *Preview) add(c Customer, f Facts) {
	a, o, t := &c.Account, c.Opening, p.total(c.Account.Currency)
	a.Cash += o.Cash
	a.Credit += o.Credit
	t.Cash = t.Cash.Add(max(o.Cash, 0).Number())
	t.Debt = t.Debt.Add(max(-o.Cash, 0).Number())
	t.Credit = t.Credit.Add(o.Credit.Number())
	if c.IsNew {
		p.expect(CannotSignIn, time.Time{})
	}
	if at := o.overdueAt(*a, f.Now); !at.IsZero() {
		p.expect(Chased, at)
	} else if o.Cash < 0 {
		p.expect(WithinLimit, time.Time{})
	}
	if len(c.Resources) > 0 && !a.HasFunds() {
		p.expect(NoFunds, time.Time{})
	}
	for _, r := range c.Resources {
		if !r.BillFrom.IsZero() {
			p.expect(BackBilled, r.BillFrom)
		}
	}
	p.addSubscriptions(c, f, t)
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
			p.expect(NotRefunded, time.Time{})
			if !keepsPrice(b, s) {
				p.expect(Repriced, s.ExpiresAt)
			}
		}
		if s.Renewal != subscription.Auto {
			if s.ExpiresAt.Before(soon) {
				p.expect(Expires, s.ExpiresAt)
			}
			continue
		}
		attempt := s.Next(b)
		if !attempt.Before(soon) {
			continue
		}
		renewal, err := subscription.Pricing{Book: b, Terms: c.Account.Terms, Now: attempt}.Renew(s, s.AutoMonths(b))
		p.expect(Renews, attempt)
		t.Renewals = t.Renewals.Add(renewal.Order.Amount.Number())
		if left := funds.Sub(renewal.Order.Amount.Number()); err != nil || left.Sign() < 0 {
			p.expect(RenewalUnpaid, attempt)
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
