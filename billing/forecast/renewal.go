package forecast

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/catalog"
	"meterbook/billing/coupon"
	"meterbook/billing/money"
	"meterbook/billing/overdue"
	"meterbook/billing/subscription"
	"meterbook/billing/wallet"
)

// Customer is the input that predicts whether an account can pay for its renewals.
type Customer struct {
	Catalog       *catalog.Catalog
	Account       billing.Account
	Subscriptions []subscription.Subscription // Soonest expiry first, up to the one in question at least.
	Coupons       coupon.Discounts
	Grants        []wallet.Grant
	Daily         money.Amount // Its DailyCost.
	Now           time.Time
}

// Renewal prices a subscription's next term, and adds up what the balance must pay for before then.
func (c Customer) Renewal(sub subscription.Subscription) subscription.UpcomingRenewal {
	renewal := c.priceNextTerm(sub)
	for _, other := range c.Subscriptions {
		if other.ID == sub.ID {
			break
		}
		if other.State == subscription.Active && other.Renewal != subscription.None {
			renewal.Earlier = renewal.Earlier.Add(c.priceNextTerm(other).Price.Number())
		}
	}
	renewal.Drain = BalanceDecrease(c.Daily, c.Grants, c.Now, sub.ExpiresAt)
	return renewal
}

// priceNextTerm prices the term that an automatic renewal would buy, or else the shortest. It uses the version of the
// book that is published for the next attempt, or for the expiry.
func (c Customer) priceNextTerm(sub subscription.Subscription) subscription.UpcomingRenewal {
	at := sub.ExpiresAt
	if sub.Renewal == subscription.Auto {
		at = overdue.PolicyOf(c.Catalog, sub.Product).NextRenewalStep(sub)
	}
	b := c.Catalog.At(sub.Product, calendar.Later(at, c.Now)).Book
	months := sub.AutoMonths(b)
	q, refusal := subscription.Pricing{Book: b, Terms: c.Account.Terms, Now: c.Now, Coupons: &c.Coupons}.Renew(sub, months)
	return subscription.UpcomingRenewal{
		Subscription: sub, Customer: c.Account, Months: months, Price: q.Order.Amount, Unpriced: refusal != nil,
	}
}
