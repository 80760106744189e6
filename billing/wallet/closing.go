package wallet

import (
	"time"

	"meterbook/billing/money"
)

// Forfeit makes all the credit that is left expire now.
func (w *Wallet) Forfeit(now time.Time) Postings {
	for i := range w.Grants {
		if g := &w.Grants[i]; g.Remaining > 0 {
			g.ExpiresAt = now
		}
	}
	return w.Expire(now)
}

// Absorb has the operator keep a remainder of cash that is too small to pay out, or bear it if it is negative.
func (w *Wallet) Absorb(remainder money.Amount) Postings {
	return w.apply(Postings{Cash: -remainder, Promotions: remainder})
}
