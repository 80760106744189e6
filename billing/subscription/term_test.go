package subscription_test

import (
	"testing"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/subscription"
)

func TestTermsKeepTheirDayOfTheMonth(t *testing.T) {
	c := newCustomer().on("01-31 09:30")
	ends := []string{local(c.buy(10, 1).Covers.End)}
	for _, when := range []string{"02-20", "02-21", "04-29"} {
		ends = append(ends, local(c.on(when).renew(1).Covers.End))
	}
	same(t, "the ends", ends, "[02-28 09:30 03-31 09:30 04-30 09:30 05-31 09:30]")
}

func TestRenewingAfterExpiryStartsAtPayment(t *testing.T) {
	c := newCustomer()
	c.on("01-31").buy(10, 1)
	c.has = c.has.Expire(at("02-28"))
	o := c.on("03-05 14:00").renew(2)
	same(t, "the term", []any{c.has.State, local(o.Covers.Start), local(o.Covers.End), o.Amount}, "[active 03-05 14:00 05-05 14:00 3000]")
}

func TestARenewalMissedInDowntimeLeavesNoGap(t *testing.T) {
	c := newCustomer()
	c.on("04-01").buy(10, 1)
	o := c.on("05-20").renew(1)
	same(t, "the term", []string{local(o.Covers.Start), local(o.Covers.End)}, "[05-01 00:00 06-01 00:00]")
}

func TestAChargeIsRoundedUp(t *testing.T) {
	c := newCustomer().on("04-01")
	c.Book, c.Terms.Tax = edited("monthly: 150", "monthly: 0.10001"), exact.Int(1)
	o := c.buy(10, 1)
	same(t, "1.0001 and 0.01001", []any{o.Working.List, o.Tax, o.Amount}, "[1.001 0.011 1.012]")
	same(t, "one unit for an hour", c.on("04-30 23:59").change(11).Amount, "0.002")
}

func TestRefusedPurchases(t *testing.T) {
	p := subscription.Pricing{Book: morePlans, Now: at("04-01")}
	for _, c := range []struct {
		plan   billing.PlanID
		units  int64
		months int
		want   string
	}{
		{"reserved", 9, 5, "[below_minimum term_not_offered]"},
		{"reserved", 10, 0, "[term_not_offered]"},
		{"payg", 10, 1, "[not_prepaid]"},
		{"legacy", 10, 1, "[plan_closed]"},
	} {
		same(t, string(c.plan), refusal(p.Purchase(subscription.Subscription{Plan: c.plan, Units: c.units}, c.months)), c.want)
	}
	for _, units := range []int64{-1, 1_000_000_000, 1_000_000_001} {
		_, err := p.Purchase(subscription.Subscription{Plan: "reserved", Units: units}, 36)
		same(t, "absurd units", billing.CodeOf(err), "invalid")
	}
}

func TestRefusedRenewals(t *testing.T) {
	c := newCustomer().on("04-01")
	c.buy(10, 36)
	same(t, "five months", refusal(c.Renew(c.has, 5)), "[term_not_offered]")
	for range 9 {
		c.renew(36)
	}
	same(t, "past 30 years", refusal(c.Renew(c.has, 1)), "[term_too_long]")
	c.has.State = subscription.Released
	same(t, "after release", refusal(c.Renew(c.has, 1)), "[released]")
}
