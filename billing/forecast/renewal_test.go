package forecast_test

import (
	"fmt"
	"testing"

	"meterbook/billing"
	"meterbook/billing/catalog"
	"meterbook/billing/forecast"
	"meterbook/billing/money"
	"meterbook/billing/subscription"
)

// A seat costs 49, and 60 from the 19th. The first automatic attempt is three days before the expiry.
func TestARenewalCountsWhatIsPaidBeforeIt(t *testing.T) {
	books := catalog.New([]*catalog.Edition{
		{Book: starter(t), Version: 1},
		{Book: starter(t, "monthly: 49", "monthly: 60"), Version: 2, EffectiveAt: april(19)},
	})
	seat := func(id billing.SubscriptionID, mode subscription.Mode, day int) subscription.Subscription {
		return subscription.Subscription{
			ID: id, Product: "api", Plan: "team", Units: 1, State: subscription.Active, Renewal: mode,
			ExpiresAt: april(day), Paid: subscription.Paid{Anchor: april(day)},
		}
	}
	released := seat("released", subscription.Manual, 22)
	released.State = subscription.Released
	subs := []subscription.Subscription{
		seat("ending", subscription.None, 11), seat("auto", subscription.Auto, 20), seat("manual", subscription.Manual,
			21), released,
	}
	c := forecast.Customer{Catalog: books, Subscriptions: subs, Daily: money.Unit, Now: april(1)}
	// Each is the price, whether it is refused, the earlier renewals and the usage until then.
	for i, want := range []string{"49 false 0 10", "49 false 0 19", "60 false 49 20", "0 true 109 21"} {
		r := c.Renewal(subs[i])
		if got := fmt.Sprint(r.Price, r.Unpriced, r.Earlier, r.Drain); got != want {
			t.Errorf("%s: got %s, want %s", r.ID, got, want)
		}
	}
}
