package subscription

import (
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
)

// unusedCash is the part of each payment that falls in some hours and has not been refunded, oldest first.
type unusedCash []Spread

// unused returns the cash that falls in a window.
func (p Paid) unused(window calendar.Period) (payments unusedCash) {
	for _, s := range p.Spreads {
		overlap := s.Over.Overlap(window).Length()
		if overlap <= 0 {
			continue
		}
		part := exact.Ratio(int64(overlap), int64(s.Over.Length()))
		s.Cash, s.Tax = s.Cash.Mul(part), s.Tax.Mul(part)
		if s.Cash.Sign() > 0 {
			payments = append(payments, s)
			continue
		}
		var tax exact.Number
		payments, tax = payments.take(s.Cash.Neg())
		if n := len(payments); n > 0 { // Format 9 refunded tax at the mean rate, and what is left must allow for that.
			payments[n-1].Tax = payments[n-1].Tax.Add(tax).Add(s.Tax)
		}
	}
	return payments
}

func (u unusedCash) total() (cash, tax exact.Number) {
	for _, s := range u {
		cash, tax = cash.Add(s.Cash), tax.Add(s.Tax)
	}
	return cash, tax
}

// take removes a refund from the latest payments first, and returns the tax that was paid on it. So undoing an
// upgrade returns that upgrade's own tax, whatever rate the purchase had.
func (u unusedCash) take(refund exact.Number) (rest unusedCash, tax exact.Number) {
	for len(u) > 0 && refund.Sign() > 0 {
		last := &u[len(u)-1]
		cash := exact.Min(refund, last.Cash)
		ownTax := last.Tax.Share(cash, last.Cash)
		refund, tax = refund.Sub(cash), tax.Add(ownTax)
		last.Cash, last.Tax = last.Cash.Sub(cash), last.Tax.Sub(ownTax)
		if last.Cash.IsZero() {
			u = u[:len(u)-1]
		}
	}
	return u, tax
}
