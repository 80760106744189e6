package business

import (
	"time"

	"meterbook/billing/subscription"
)

// AddSubscription counts a subscription toward the recurring revenue, at the price of its running term. That is
// nothing in a trial, and a twelfth of a yearly price.
func (p *Position) AddSubscription(s subscription.Subscription, now time.Time) {
	terms := s.TermsByDiscount(now)
	if len(terms) == 0 {
		return
	}
	monthly := terms[0].Monthly(terms[0].Units)
	p.Recurring = p.Recurring.Add(monthly)
	if s.Renewal == subscription.None {
		p.Ending = p.Ending.Add(monthly)
	}
}
