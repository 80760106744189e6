package focus_test

import (
	"fmt"
	"strconv"
	"testing"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/focus"
	"meterbook/billing/money"
	"meterbook/billing/rating"
)

const twoTiers = "[{up_to: 100, price: 0.5}, {price: 0.25}]"

// rate prices 1 April, with one quantity for each of the resources a, b and so on.
func rate(b *book.Book, rates billing.AccountRates, quantities ...int) rating.Statement {
	sheet := rating.Open(b, b.Period(date(4, 1)))
	var resources []rating.Resource
	for i, n := range quantities {
		r := rating.Resource{
			ID: billing.ResourceID(rune('a' + i)), Region: "eu",
			History: billing.History{{From: date(1, 1), Plan: "payg", State: billing.Active}},
		}
		event := billing.Event{Type: "use", Time: date(4, 1), Data: billing.Data{"n": {Text: strconv.Itoa(n)}}}
		sheet.Add(r, must(rating.Read(b, event)))
		resources = append(resources, r)
	}
	return must(sheet.Close(resources, rates))
}

func issue(latest *bill.Bill, s rating.Statement) bill.Bill {
	issued, _ := bill.Next(latest, s)
	issued.ID, issued.Version = 12, 3
	return issued
}

func TestABillHasARowForEachResourceAndPrice(t *testing.T) {
	for name, c := range map[string]struct {
		charge     string
		rates      billing.AccountRates
		quantities []int
		want       []string
	}{
		"one price": {perCall + "price: 0.5", percent(0, 0), []int{10, 4}, []string{
			"Usage a Calls: 10 Calls × 0.5 = 5 | 5 | 5",
			"Usage b Calls: 4 Calls × 0.5 = 2 | 2 | 2",
		}},
		"tiers, discount and tax": {perCall + "free: 10, tiers: " + twoTiers, percent(10, 20), []int{130}, []string{
			"Usage a Calls, free allowance: 10 Calls × 0 = 0 | 0 | 0",
			"Usage a Calls, tier 1: 100 Calls × 0.5 = 50 | 45 | 45",
			"Usage a Calls, tier 2: 20 Calls × 0.25 = 5 | 4.5 | 4.5",
			"Tax Tax at 20%: 11 | 9.9 | 9.9",
		}},
		"volume": {perCall + "volume: " + twoTiers, percent(0, 0), []int{120}, []string{
			"Usage a Calls, tier 2: 120 Calls × 0.25 = 30 | 30 | 30",
		}},
		"a flat fee": {perCall + "tiers: [{price: 0.5, flat: 7}]", percent(0, 0), []int{2}, []string{
			"Usage a Calls: 2 Calls × 0.5 = 1 | 1 | 1",
			"Usage a Calls, flat fee: 1 Units × 7 (used 0 Calls) = 7 | 7 | 7",
		}},
		"packages": {perCall + "package: 100, price: 2", percent(0, 0), []int{250}, []string{
			"Usage a Calls: 3 100 Calls × 2 (used 250 Calls) = 6 | 6 | 6",
		}},
		"a factor is in the quantity": {perCall + "price: 0.5, factor: 1.5", percent(0, 0), []int{10}, []string{
			"Usage a Calls: 15 Calls × 0.5 (used 10 Calls) = 7.5 | 7.5 | 7.5",
		}},
		"a minimum is only in the billed cost": {perCall + "price: 0.5, minimum: 3", percent(0, 0), []int{1}, []string{
			"Usage a Calls (minimum charge): 1 Calls × 0.5 = 0.5 | 0.5 | 3",
		}},
		"so is a maximum": {perCall + "maximum: 11, tiers: " + twoTiers, percent(0, 0), []int{120}, []string{
			"Usage a Calls, tier 1 (maximum charge): 100 Calls × 0.5 = 50 | 50 | 10",
			"Usage a Calls, tier 2 (maximum charge): 20 Calls × 0.25 = 5 | 5 | 1",
		}},
		"and rounding": {"quantity: n / 3, unit: core-hour, price: 1", percent(0, 0), []int{2}, []string{
			"Usage a Calls: 0.666666666666666667 Core-Hour × 1 = 0.666666666666666667 | 0.666666666666666667 | 0.67",
		}},
		"2^30 bytes are a GiB": {"quantity: n / GiB, unit: GB, price: 2", percent(0, 0), []int{1 << 29}, []string{
			"Usage a Calls: 0.5 GiB × 2 = 1 | 1 | 1",
		}},
		"10^9 bytes are a GB": {"quantity: n / 1e9, unit: GB, price: 2", percent(0, 0), []int{5e8}, []string{
			"Usage a Calls: 0.5 GB × 2 = 1 | 1 | 1",
		}},
		"account-wide tiers": {perCall + "scope: account, tiers: " + twoTiers, percent(0, 0), []int{90, 30}, []string{
			"Usage a Calls, tier 1: 75 Calls × 0.5 = 37.5 | 37.5 | 37.5",
			"Usage b Calls, tier 1: 25 Calls × 0.5 = 12.5 | 12.5 | 12.5",
			"Usage a Calls, tier 2: 15 Calls × 0.25 = 3.75 | 3.75 | 3.75",
			"Usage b Calls, tier 2: 5 Calls × 0.25 = 1.25 | 1.25 | 1.25",
		}},
	} {
		t.Run(name, func(t *testing.T) {
			b := bookWith(c.charge)
			issued := issue(nil, rate(b, c.rates, c.quantities...))
			check(t, focus.OfBill(b, issued, rating.Statement{}, false), issued.Total, c.want...)
		})
	}
}

func TestAnAdjustmentHasOnlyTheDifference(t *testing.T) {
	b := bookWith(perCall + "tiers: " + twoTiers)
	for name, c := range map[string]struct {
		before, after []int
		want          []string
	}{
		"late usage reaches the next tier": {[]int{90, 8}, []int{120, 8}, []string{
			"Usage a Calls, tier 1: 10 Calls × 0.5 = 5 | 5 | 5",
			"Usage a Calls, tier 2: 20 Calls × 0.25 = 5 | 5 | 5",
			"Tax Tax at 10%: 1 | 1 | 1",
		}},
		"a void leaves that tier": {[]int{120}, []int{100}, []string{
			"Usage a Calls, tier 2: -20 Calls × 0.25 = -5 | -5 | -5",
			"Tax Tax at 10%: -0.5 | -0.5 | -0.5",
		}},
		"a void removes a resource's line": {[]int{90, 8}, []int{90}, []string{
			"Usage b Calls, tier 1: -8 Calls × 0.5 = -4 | -4 | -4",
			"Tax Tax at 10%: -0.4 | -0.4 | -0.4",
		}},
	} {
		t.Run(name, func(t *testing.T) {
			first := issue(nil, rate(b, percent(0, 10), c.before...))
			adjustment := issue(&first, rate(b, percent(0, 10), c.after...))
			check(t, focus.OfBill(b, adjustment, first.Statement, false), adjustment.Total, c.want...)
		})
	}
}

func TestAnAdminsCorrectionIsAnAdjustmentRow(t *testing.T) {
	b := bookWith(perCall + "price: 0.5")
	first := issue(nil, rate(b, percent(0, 10), 10))
	correction := must(bill.Correct(b, &first, -2*money.Unit, "Outage"))
	for _, ofEarlierMonth := range []bool{false, true} {
		charges := focus.OfBill(b, correction, first.Statement, ofEarlierMonth)
		check(t, charges, correction.Total,
			"Adjustment Correction: Outage: -2 | -2 | -2",
			"Tax Tax at 10%: -0.2 | -0.2 | -0.2")
		for _, c := range charges {
			if c.Correction != ofEarlierMonth {
				t.Errorf("%s: its class is a correction: %t, want %t", c.Category, c.Correction, ofEarlierMonth)
			}
		}
	}
}

func TestARowNamesItsBillAndItsPrice(t *testing.T) {
	b := bookWith(perCall + "free: 1, tiers: [{price: 0.5, flat: 7}]")
	charges := focus.OfBill(b, issue(nil, rate(b, percent(0, 0), 2)), rating.Statement{}, false)
	for i, price := range []string{"free", "tier1", "tier1-flat"} {
		c := charges[i]
		got := fmt.Sprintln(c.Bill, c.Plan, c.Region, c.Period.End.Day(),
			c.Pricing.Meter, c.Pricing.Sku, c.Pricing.SkuPrice)
		if want := "B-000012 payg eu 2 calls api/calls/eu api/calls/eu/v3/" + price + "\n"; got != want {
			t.Errorf("got %swant %s", got, want)
		}
	}
}
