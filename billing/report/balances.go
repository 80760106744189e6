package report

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/invoice"
	"meterbook/billing/money"
	"meterbook/billing/wallet"
)

// Age is how long a debt was past its due date on the month's last day.
type Age int

// The ages.
const (
	NotDue Age = iota
	UpTo30Days
	UpTo60Days
	UpTo90Days
	Over90Days
)

// Balance is an account's money at the end of a month. No figure is negative.
type Balance struct {
	Account            billing.Account
	Cash, Credit, Debt money.Amount
	DebtByAge          [Over90Days + 1]money.Amount
}

// Total returns the balance, which is the closing balance of the account's invoices through the month.
func (b Balance) Total() money.Amount { return b.Cash + b.Credit - b.Debt }

// Balance returns the account's money at the month's end, and false if the account is of a later month.
func (m *AccountMonth) Balance() (Balance, bool) {
	// The month's last bill can be paid by credit that was given just after the month, and was a debt until then.
	cash := m.cash + min(m.credit, 0)
	b := Balance{Account: m.Account, Cash: max(cash, 0), Credit: max(m.credit, 0), Debt: max(-cash, 0)}

	// Money pays the oldest debt first, so what remains is the newest.
	left := b.Debt
	age := NotDue
	take := func(amount money.Amount) {
		amount = min(max(amount, 0), left)
		b.DebtByAge[age] += amount
		left -= amount
	}
	var charged money.Amount
	for _, e := range m.Entries {
		charged += owedFor(e.Kind, e.Payment()) + e.Revenue + e.Tax
	}
	take(charged)
	for _, v := range slices.Backward(m.earlier) {
		age = ageAt(v, m.period.End)
		owed := v.Total()
		for _, moved := range v.Movements {
			owed += owedFor(moved.Kind, moved.Amount)
		}
		take(owed)
	}
	take(left)
	return b, m.Account.CreatedAt.Before(m.period.End) || b.Total() != 0 || len(m.Entries) > 0
}

// owedFor returns how much a movement of money, such as a chargeback, can have added to a debt.
func owedFor(kind wallet.Kind, moved money.Amount) money.Amount {
	if kind == wallet.CreditExpired {
		return 0
	}
	return max(-moved, 0)
}

func ageAt(v invoice.Invoice, monthEnd time.Time) Age {
	if !v.DueAt.Before(monthEnd) {
		return NotDue
	}
	date := func(t time.Time) time.Time {
		year, month, day := t.In(v.Location()).Date()
		return time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
	}
	days := int(date(monthEnd.Add(-time.Second)).Sub(date(v.DueAt)) / (24 * time.Hour))
	return min(Age((days+29)/30), Over90Days)
}
