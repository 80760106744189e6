package subscription

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// Prospect is whether a subscription's next renewal can be paid.
type Prospect struct {
	Subscription
	Customer billing.Account
	Months   int
	Price    money.Amount
	Unpriced bool         // A rule refuses the renewal.
	Earlier  exact.Number // What the customer's renewals before this one cost.
	Drain    exact.Number // What usage, or credit that lapses, is expected to take before the expiry.
}

// Failures are the attempts that could not renew the present term.
type Failures struct {
	Count  int64
	LastAt time.Time
}

// Short is what today's balance lacks for this renewal, after the earlier ones.
func (p Prospect) Short() exact.Number { return p.lacking(exact.Number{}) }

// ShortByThen is what the balance is expected to lack at the expiry.
func (p Prospect) ShortByThen() exact.Number { return p.lacking(p.Drain) }

func (p Prospect) lacking(spent exact.Number) exact.Number {
	need := p.Price.Number().Add(p.Earlier).Add(spent)
	return exact.Max(need.Sub(p.Customer.Balance().Number()), exact.Number{})
}
