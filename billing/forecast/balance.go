package forecast

import (
	"time"

	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/wallet"
)

// RecentSpan returns the periods from which a product's daily cost is measured: its last settled week, or month if it
// is billed monthly, but none from before the account was created.
func RecentSpan(b *book.Book, accountCreated, now time.Time) calendar.Period {
	end := b.Period(now.Add(-b.CloseAfter)).Start
	start := b.Period(calendar.Later(end.Add(-week), accountCreated)).Start
	return calendar.Period{Start: start, End: end}
}

// DailyCost returns an account's mean cost per day, rounded up, given what each product cost in its RecentSpan.
func DailyCost(recent []bill.Spend) money.Amount {
	var daily exact.Number
	for _, s := range recent {
		if length := s.Period.Length(); length > 0 {
			daily = daily.Add((s.Amount - s.OneOff).Number().Mul(exact.Ratio(int64(day), int64(length))))
		}
	}
	amount, err := money.Rounding{Places: money.Places, Mode: exact.Up}.Round(daily)
	if err != nil {
		return money.Limit
	}
	return amount
}

// BalanceDecrease returns how much a balance is expected to lose by a time, to usage and to expiring credit. Usage
// spends the credit that expires soonest, so it is the larger of the two, not their sum.
func BalanceDecrease(daily money.Amount, grants []wallet.Grant, now, by time.Time) exact.Number {
	var expiring exact.Number
	for _, g := range grants {
		if !g.ExpiresAt.IsZero() && !g.ExpiresAt.After(by) {
			expiring = expiring.Add(g.Remaining.Number())
		}
	}
	used := daily.Number().Mul(exact.Ratio(int64(by.Sub(now)), int64(day)))
	return exact.Max(expiring, used)
}
