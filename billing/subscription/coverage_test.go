package subscription_test

import (
	"testing"

	"meterbook/billing"
	"meterbook/billing/subscription"
)

func TestOnlyAnActiveSubscriptionInTheSamePlaceCovers(t *testing.T) {
	own := subscription.Subscription{ID: "own", Plan: "reserved", Region: "beijing", State: subscription.Active}
	resource := billing.Resource{Plan: "reserved", Region: "beijing"}
	for _, c := range []struct {
		name string
		edit func(*subscription.Subscription)
		want string
	}{
		{"the same place", func(*subscription.Subscription) {}, "true"},
		{"expired", func(s *subscription.Subscription) { s.State = subscription.Expired }, "false"},
		{"another product", func(s *subscription.Subscription) { s.Product = "flink" }, "false"},
		{"another plan", func(s *subscription.Subscription) { s.Plan = "large" }, "false"},
		{"another region", func(s *subscription.Subscription) { s.Region = "shanghai" }, "false"},
	} {
		other := own
		other.ID = "other"
		c.edit(&other)
		same(t, c.name+": serves", subscription.AnyServes([]subscription.Subscription{other}, resource), c.want)
		same(t, c.name+": substitutes", own.HasSubstitute([]subscription.Subscription{own, other}), c.want)
	}
}
