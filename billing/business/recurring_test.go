package business_test

import (
	"fmt"
	"testing"
	"time"

	"meterbook/billing/business"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/subscription"
)

func TestRecurringRevenueIsAtTheRunningTermsPrice(t *testing.T) {
	month := func(m time.Month) time.Time { return time.Date(2026, m, 1, 0, 0, 0, 0, time.UTC) }
	s := subscription.Subscription{Units: 2, Paid: subscription.Paid{
		Terms:  []calendar.Period{{Start: month(4), End: month(5)}, {Start: month(5), End: month(6)}},
		Prices: []subscription.TermPrice{{UnitPrice: exact.Int(50), Discount: exact.Int(10)}, {UnitPrice: exact.Int(60)}},
	}}
	for _, c := range []struct {
		now  time.Month
		mode subscription.Mode
		want string // Recurring, and the part that is ending.
	}{
		{4, subscription.Auto, "90 0"},
		{5, subscription.None, "120 120"},
		{6, subscription.Manual, "0 0"},
	} {
		var p business.Position
		s.Renewal = c.mode
		p.AddSubscription(s, month(c.now))
		if got := fmt.Sprint(p.Recurring, p.Ending); got != c.want {
			t.Errorf("in %s: got %s, want %s", c.now, got, c.want)
		}
	}
}
