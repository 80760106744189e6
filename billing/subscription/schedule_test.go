package subscription_test

import (
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/subscription"
)

// untilMarch31 has just bought a term that ends then, at 10:00.
func untilMarch31(mode subscription.Mode) *customer {
	c := newCustomer().on("01-31 10:00")
	c.buy(10, 2)
	c.has = must(c.SetRenewal(c.has, mode, 0))
	return c
}

// steps handles each time as it comes, as the worker does.
func steps(s subscription.Subscription, b *book.Book) string {
	var times []string
	for s.Handled = s.Next(b); !s.Handled.IsZero(); s.Handled = s.Next(b) {
		times = append(times, local(s.Handled))
	}
	return strings.Join(times, ", ")
}

func TestSchedules(t *testing.T) {
	for mode, want := range map[subscription.Mode]string{
		subscription.Auto: "03-22 08:00, 03-23 08:00, 03-24 08:00, 03-25 08:00, 03-26 08:00, " +
			"03-27 08:00, 03-28 08:00, 03-29 08:00, 03-30 08:00, 03-31 10:00",
		subscription.Manual: "03-24 08:00, 03-28 08:00, 03-30 08:00",
		subscription.None:   "03-28 08:00",
	} {
		same(t, string(mode), steps(untilMarch31(mode).has, china), want)
	}
	late := edited("[-9, -8, -7, -6, -5, -4, -3, -2, -1]", "[1, 6, 14]")
	same(t, "attempts after expiry", steps(untilMarch31(subscription.Auto).has, late), "03-31 10:00, 04-01 08:00, 04-06 08:00, 04-14 08:00")
}

func TestRenewingEarlyMovesTheAttempts(t *testing.T) {
	c := untilMarch31(subscription.Auto)
	c.on("03-20").renew(1)
	same(t, "nine days before 30 April", local(c.has.Next(china)), "04-21 08:00")
}

func TestAReleasedSubscriptionDoesNothing(t *testing.T) {
	c := untilMarch31(subscription.Auto)
	c.has.State = subscription.Released
	same(t, "its steps", steps(c.has, china), "")
	same(t, "a new mode", refusal(c.SetRenewal(c.has, subscription.Manual, 0)), "[released]")
}

func TestSwitchingToAuto(t *testing.T) {
	c := untilMarch31(subscription.Manual)
	s := must(c.on("03-30 07:59").SetRenewal(c.has, subscription.Auto, 3))
	same(t, "just in time", steps(s, china), "03-30 08:00, 03-31 10:00")
	same(t, "too late", refusal(c.on("03-30 08:00").SetRenewal(c.has, subscription.Auto, 5)), "[term_not_offered too_late_for_auto]")
	same(t, "other months once it is on", must(c.SetRenewal(s, subscription.Auto, 6)).RenewalMonths, "6")
	_, err := c.SetRenewal(s, "sometimes", 1)
	same(t, "an unknown mode", billing.CodeOf(err), "invalid")
}

func TestAWithdrawnTermFallsBackToTheNearest(t *testing.T) {
	b := edited("[1, 2, 3, 6, 12, 24, 36]", "[3, 6, 24]")
	for chosen, want := range map[int]string{1: "3", 6: "6", 12: "6", 36: "24"} {
		same(t, "months", subscription.Subscription{RenewalMonths: chosen}.AutoMonths(b), want)
	}
}

func TestALateExpiryGivesADay(t *testing.T) {
	s := untilMarch31(subscription.Manual).has
	same(t, "on time", s.Expire(at("03-31 10:01")).Covers(at("03-31 10:01")), "false")
	late := s.Expire(at("04-21 12:00"))
	same(t, "three weeks late", []bool{late.Covers(at("04-22 11:59")), late.Covers(at("04-22 12:00"))}, "[true false]")
}
