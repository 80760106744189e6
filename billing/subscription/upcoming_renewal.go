package subscription

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// UpcomingRenewal is a subscription's next renewal, with what is needed to predict whether it can be paid.
type UpcomingRenewal struct {
	Subscription
	Customer billing.Account
	Months   int
	Price    money.Amount
	Unpriced bool         // A rule refuses the renewal, so it has no price.
	Earlier  exact.Number // The cost of the customer's renewals that come before this one.
	Drain    exact.Number // The expected usage and expiring credit until the renewal.
}

// Failures counts the failed attempts to renew the current term.
type Failures struct {
	Count  int64
	LastAt time.Time
}

// Short returns by how much today's balance falls short of this renewal and the earlier ones.
func (p UpcomingRenewal) Short() exact.Number { return p.shortfall(exact.Number{}) }

// ShortByThen returns by how much the balance is expected to fall short at the expiry.
func (p UpcomingRenewal) ShortByThen() exact.Number { return p.shortfall(p.Drain) }

func (p UpcomingRenewal) shortfall(spent exact.Number) exact.Number {
	need := p.Price.Number().Add(p.Earlier).Add(spent)
	funds := p.Customer.Balance() + p.Customer.OrderLimit()
	return exact.Max(need.Sub(funds.Number()), exact.Number{})
}
