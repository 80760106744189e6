package subscription_test

import (
	"testing"

	"meterbook/billing"
	"meterbook/billing/exact"
)

func TestAnUpgradeAndADowngradeInApril(t *testing.T) {
	for _, when := range []string{"04-16 00:00", "04-16 00:30"} {
		c := newCustomer()
		same(t, "10 CU", c.on("04-01").buy(10, 1).Amount, "1500")
		up := c.on(when).change(20)
		same(t, "to 20 CU", []any{up.Kind, up.Working.Hours, up.Amount}, "[upgrade 360 750]")
		down := c.on("04-21").change(10)
		same(t, "to 10 CU", []any{down.Kind, down.Working.Hours, down.Working.Refunds[0].Unused, down.Amount}, "[downgrade 240 1000 -500]")
		same(t, "the expiry", local(c.has.ExpiresAt), "05-01 00:00")
		same(t, "to 9 CU", refusal(c.Change(c.has, china.Plan("reserved"), 9)), "[below_minimum]")
	}
}

func TestOneDowngrade(t *testing.T) {
	for _, c := range []struct {
		name, bought, changed string
		units                 int64
		want                  string
	}{
		{"a long month is limited by its cash", "03-01", "03-16 12:00", 100, "[372 -6725]"},
		{"a short month is limited by the hourly price", "02-01", "02-15", 100, "[336 -6300]"}, // 90 × 150 × 336 ÷ 720
		{"part of an hour is lost", "04-01", "04-16 00:30", 20, "[359 -747.916]"},              // 747.91666…
		{"the last hour", "04-01", "04-30 23:01", 20, "[0 0]"},
	} {
		buyer := newCustomer()
		buyer.on(c.bought).buy(c.units, 1)
		o := buyer.on(c.changed).change(10)
		same(t, c.name, []any{o.Working.Hours, o.Amount}, c.want)
	}
}

func TestCreditIsNotRefunded(t *testing.T) {
	c := newCustomer().given(1500)
	o := c.on("04-01").buy(20, 1)
	same(t, "cash and credit", []any{o.Cash, o.Credit}, "[1500 1500]")
	same(t, "the downgrade", c.on("04-16").change(10).Amount, "0")
}

func TestThereAndBackInFebruary(t *testing.T) {
	c := newCustomer().on("02-01")
	c.buy(100, 1)
	same(t, "101 and 100", []any{c.change(101).Amount, c.change(100).Amount}, "[140 -140]")
}

func TestATermPaidByCreditDoesNotDrawOnTheNext(t *testing.T) {
	c := newCustomer().given(15000).on("04-01")
	c.buy(100, 1)
	c.renew(1)
	o := c.change(10)
	same(t, "April, May and both", []any{o.Working.Refunds[0].Refund, o.Working.Refunds[1].Refund, o.Amount}, "[0 13450 -13450]")
	same(t, "what is left of May", c.on("05-01").cancel().Amount, "-1550")
}

func TestASecondUpgradeIsPricedOnTheFirst(t *testing.T) {
	c := newCustomer()
	c.on("04-01").buy(10, 1)
	same(t, "10 more for 20 days", c.on("04-11").change(20).Amount, "1000")
	same(t, "30 more for 10 days", c.on("04-21").change(50).Amount, "1500")
	// The last five days hold 250 + 250 + 750 of the three orders, and 10 CU cost 250.
	same(t, "back to 10", c.on("04-26").change(10).Amount, "-1000")
}

func TestChangesWithTwoTermsPaid(t *testing.T) {
	c := newCustomer().on("04-01")
	c.buy(40, 1)
	c.renew(1)
	// Half of April: 3,000 − 1,500. May: 6,000 − 20 × 150 × 744 ÷ 720.
	same(t, "to 20", c.on("04-16").change(20).Amount, "-4400")
	// 10 days of April: 1,000 − 500. May: the 3,100 that was left − 1,550.
	same(t, "to 10", c.on("04-21").change(10).Amount, "-2050")
	same(t, "to 11 for 41 days", c.change(11).Amount, "205")
}

func TestTheMonthlyTotalDecidesAChangeOfPlan(t *testing.T) {
	for units, want := range map[int64]string{5: "[downgrade -500]", 8: "[upgrade 100]"} {
		c := newCustomer()
		c.Book = morePlans
		c.on("04-01").buy(20, 1)
		o := c.on("04-16").move("large", units)
		same(t, "from 3,000 a month to units of 400", []any{o.Kind, o.Amount}, want)
	}
}

func TestAChangeKeepsThePriceAndARenewalTakesTheNew(t *testing.T) {
	c := newCustomer()
	c.on("04-01").buy(10, 1)
	c.Book = edited("monthly: 150", "monthly: 300")
	same(t, "the upgrade", c.on("04-16").change(20).Amount, "750")
	same(t, "the renewal", c.renew(1).Amount, "6000")
}

func TestARefundReturnsTheTaxThatWasPaid(t *testing.T) {
	for rate, name := range map[int64]string{0: "abolished", 6: "unchanged", 25: "raised"} {
		c := newCustomer()
		c.Terms = billing.AccountRates{Discount: exact.Int(10), Tax: exact.Int(6)}
		o := c.on("04-01").buy(20, 1)
		same(t, "the purchase", []any{o.Working.List, o.Working.Discount, o.Tax, o.Amount}, "[3000 -300 162 2862]")
		c.Terms.Tax = exact.Int(rate)
		o = c.on("04-16").change(10)
		same(t, "a quarter back, tax "+name, []any{o.Tax, o.Amount}, "[-40.5 -715.5]")
	}
}

func TestTaxPaidByCreditIsNotRefunded(t *testing.T) {
	c := newCustomer().given(825).on("04-01")
	c.Terms.Tax = exact.Int(10)
	c.buy(10, 1)
	o := c.cancel()
	same(t, "half of 150 and of 1,650", []any{o.Tax, o.Amount}, "[-75 -825]")
}

func TestACancelledSubscriptionHasRunOut(t *testing.T) {
	c := newCustomer()
	c.on("04-01").buy(10, 1)
	same(t, "the refund", c.on("04-16").cancel().Amount, "-750")
	same(t, "afterwards", []any{local(c.has.ExpiresAt), c.has.Renewal}, "[04-16 00:00 none]")
	same(t, "a second cancellation", refusal(c.Cancel(c.has)), "[term_not_running]")
	o := c.renew(1)
	same(t, "a renewal", []any{o.Amount, local(o.Covers.End)}, "[1500 05-16 00:00]")
}

func TestAChangeNeedsARunningTerm(t *testing.T) {
	c, plan := newCustomer(), china.Plan("reserved")
	c.on("04-01").buy(10, 1)
	for _, when := range []string{"05-01", "05-03"} {
		same(t, "before the expiry is noticed", refusal(c.on(when).Change(c.has, plan, 1000)), "[term_not_running]")
	}
	same(t, "after it", refusal(c.Change(c.has.Expire(c.Now), plan, 9)), "[term_not_running below_minimum]")
}

func TestRefusedChanges(t *testing.T) {
	c := newCustomer()
	c.Book = morePlans
	c.on("04-01").buy(10, 1)
	for plan, want := range map[billing.PlanID]string{"reserved": "[no_change]", "payg": "[not_prepaid]", "legacy": "[plan_closed]"} {
		same(t, string(plan), refusal(c.Change(c.has, morePlans.Plan(plan), 10)), want)
	}
	c.has.Plan = "legacy"
	same(t, "growing on a closed plan", c.change(11).Kind, "upgrade")
}
