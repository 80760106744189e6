package subscription_test

import (
	"fmt"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/subscription"
)

const saasSource = `product: saas
name: SaaS
currency: USD
timezone: Asia/Shanghai
attributes: {members: {default: 0}}
plans:
  free: {limits: {members: 2}}
  pro: {prepaid: {monthly: 20, terms: {12: 200}, maximum: 1, trial: 14d}}
  scale: {prepaid: {monthly: 90, maximum: 1}}
  team: {prepaid: {unit: seat, monthly: 12, terms: {12: 120}, maximum: 50, covers: members, trial: 45d}}
renewal: {months: [1, 3, 12], prorate: term, fall_back: free}
`

var (
	saas    = must(book.Load([]byte(saasSource)))
	saas720 = must(book.Load([]byte(strings.Replace(saasSource, "prorate: term", "prorate: 720h", 1))))
)

func saasCustomer(plan billing.PlanID, when string) *customer {
	c := &customer{
		Pricing: subscription.Pricing{Book: saas},
		has:     subscription.Subscription{ID: "s", Product: "saas", Plan: plan, Units: 1},
	}
	return c.on(when)
}

func (c *customer) try() subscription.Order { return c.pay(must(c.StartTrial(c.has, 1, false))) }

func (c *customer) schedule(plan billing.PlanID, units int64) {
	c.has = must(c.ScheduleChange(c.has, subscription.Selection{Plan: plan, Units: units}))
}

func TestFlatPlansAreProratedByTerm(t *testing.T) {
	c := saasCustomer("pro", "04-01")
	same(t, "Pro", c.buy(1, 1).Amount, "20")
	same(t, "Scale from 16 April", c.on("04-16").move("scale", 1).Amount, "35")

	c = saasCustomer("scale", "04-01")
	same(t, "Scale", c.buy(1, 1).Amount, "90")
	same(t, "Pro from 16 April", c.on("04-16").move("pro", 1).Amount, "-35")

	same(t, "Pro for 12 months", saasCustomer("pro", "04-01").buy(1, 12).Amount, "200")
	same(t, "Pro for 3 months", saasCustomer("pro", "04-01").buy(1, 3).Amount, "60")
}

func TestASeatCostsItsShareOfTheTerm(t *testing.T) {
	for _, c := range []struct {
		book        *book.Book
		months      int
		on          string
		five, sixth string
	}{
		{saas, 1, "05-01", "60", "12"},
		{saas, 1, "05-11", "60", "8.13"}, // 12 × 504 ÷ 744
		{saas, 12, "05-01", "600", "120"},
		{saas720, 1, "05-01", "60", "12.4"},     // 12 × 744 ÷ 720
		{saas720, 12, "05-01", "600", "121.67"}, // 10 × 8,760 ÷ 720
	} {
		buyer := saasCustomer("team", "05-01")
		buyer.Book = c.book
		what := fmt.Sprint(c.book.Renewal.Prorate, ", ", c.months, " months, ", c.on)
		same(t, what+": five seats", buyer.buy(5, c.months).Amount, c.five)
		same(t, what+": a sixth", buyer.on(c.on).change(6).Amount, c.sixth)
	}
}

func TestAPlanChangeUsesTheNewPlansPriceForEachTermsLength(t *testing.T) {
	c := saasCustomer("pro", "04-01")
	c.buy(1, 1)
	c.renew(12)
	same(t, "to Scale, which has no yearly price", c.move("scale", 1).Amount, "950") // 90 − 20, and 1,080 − 200
	same(t, "to 3 seats", c.move("team", 3).Amount, "-774")                          // 36 − 90, and 360 − 1,080
}

func TestUnitsStayWithinTheMaximum(t *testing.T) {
	c := saasCustomer("pro", "04-01")
	c.has.Units = 2
	same(t, "two of a flat plan", refusal(c.Purchase(c.has, 1)), "[above_maximum]")

	c = saasCustomer("team", "04-01")
	c.buy(50, 1)
	same(t, "51 seats", refusal(c.Change(c.has, saas.Plan("team"), 51)), "[above_maximum]")
	c.Book = must(book.Load([]byte(strings.Replace(saasSource, "maximum: 50", "maximum: 10", 1))))
	same(t, "fewer, but over a lowered maximum", c.change(40).Amount, "-120")
	same(t, "renewing them", c.renew(1).Amount, "480")
}

func TestATrialIsFreeAndThePaidTermFollowsIt(t *testing.T) {
	c := saasCustomer("pro", "01-17")
	o := c.try()
	same(t, "the trial", fmt.Sprint(o.Kind, " ", o.Amount, " ", local(o.Covers.End)), "purchase 0 01-31 00:00")
	o = c.on("01-20").move("scale", 1)
	same(t, "a change during it", fmt.Sprint(o.Kind, " ", o.Amount, " ", local(c.has.ExpiresAt)), "upgrade 0 01-31 00:00")
	same(t, "and back", c.move("pro", 1).Kind, "downgrade")
	o = c.renew(1)
	same(t, "renewing during it", fmt.Sprint(o.Amount, " ", local(o.Covers.Start), " ", local(o.Covers.End)), "20 01-31 00:00 02-28 00:00")
	same(t, "a change then charges only the paid term", c.move("scale", 1).Amount, "70")
	same(t, "the day of the month", local(c.renew(1).Covers.End), "03-31 00:00")
	same(t, "cancelling refunds both paid terms", c.cancel().Amount, "-180")
}

func TestATrialMustBeOfferedAndUnused(t *testing.T) {
	c := saasCustomer("scale", "04-01")
	same(t, "no trial", refusal(c.StartTrial(c.has, 1, false)), "[trial_not_offered]")
	c = saasCustomer("pro", "04-01")
	same(t, "a second", refusal(c.StartTrial(c.has, 1, true)), "[trial_used]")
	same(t, "a term that is not sold", refusal(c.StartTrial(c.has, 2, false)), "[term_not_offered]")
}

func TestATermAfterACancelledTrialIsNotFree(t *testing.T) {
	c := saasCustomer("team", "04-01")
	c.try()
	c.cancel()
	c.has = c.has.Expire(c.Now)
	c.renew(1) // It ends before the 45 days would have.
	same(t, "a second seat", c.change(2).Amount, "12")
}

func TestAScheduledChangeIsBoughtByTheNextRenewalAndStartsWithItsTerm(t *testing.T) {
	c := saasCustomer("team", "04-01")
	c.buy(5, 1)
	c.schedule("pro", 0)
	o := c.on("04-20").renew(12)
	same(t, "the renewal", fmt.Sprint(o.Plan, " ", o.Units, " ", o.Amount), "pro 1 200")
	same(t, "until then", fmt.Sprint(c.has.Selection(), c.has.Scheduled, " ", local(c.has.NextChangeAt())), "{team 5} { 0} 05-01 00:00")
	same(t, "the term after that", c.renew(1).Amount, "20")
	same(t, "afterwards", c.has.TakeNextChange().Selection(), "{pro 1}")

	// The running term stays; the others go from 200 to 600, and from 20 to 60.
	same(t, "a change back, for all paid time", c.move("team", 5).Amount, "440")
	same(t, "a change that is left", c.has.NextChangeAt().IsZero(), "true")
}

func TestAScheduledChangeKeepsWhatItLeavesOut(t *testing.T) {
	c := saasCustomer("team", "04-01")
	c.buy(5, 1)
	c.schedule("", 3)
	c.change(8)
	same(t, "after an upgrade", c.has.NextSelection(saas), "{team 3}")
	c.schedule("", 0)
	same(t, "withdrawn", c.renew(1).Amount, "96")
	for next, want := range map[subscription.Selection]string{
		{Plan: "free"}: "[not_prepaid]", {Plan: "pro", Units: 2}: "[above_maximum]", {Units: 51}: "[above_maximum]",
	} {
		same(t, fmt.Sprint(next), refusal(c.ScheduleChange(c.has, next)), want)
	}
}
