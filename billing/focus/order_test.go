package focus_test

import (
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/coupon"
	"meterbook/billing/exact"
	"meterbook/billing/focus"
	"meterbook/billing/money"
	"meterbook/billing/subscription"
)

var (
	prices       = bookWith(perCall + "price: 1")
	doubledSeats = must(book.Load([]byte(strings.Replace(prices.Source, "monthly: 72", "monthly: 144", 1))))
)

// tenSeats buys them on 1 April, paying some of the price with credit.
func tenSeats(months int, rates billing.AccountRates, credit money.Amount) subscription.Quote {
	s := subscription.Subscription{ID: "s1", Plan: "team", Region: "eu", Units: 10}
	q := must(subscription.Pricing{Book: prices, Terms: rates, Now: date(4, 1)}.Purchase(s, months))
	q.Pay(q.Order.Amount-credit, credit)
	return q
}

func renewed(q subscription.Quote, b *book.Book) subscription.Quote {
	q = must(subscription.Pricing{Book: b, Now: date(4, 2)}.Renew(q.After, 1))
	q.Pay(q.Order.Amount, 0)
	return q
}

func changed(q subscription.Quote, now time.Time, plan billing.PlanID, units int64) subscription.Quote {
	return must(subscription.Pricing{Book: prices, Now: now}.Change(q.After, prices.Plan(plan), units))
}

func rows(o subscription.Order) []focus.Charge {
	return focus.OfOrder(prices, o, calendar.Month.At(o.At, time.UTC))
}

func TestAnOrderIsCountedInUnitMonths(t *testing.T) {
	april, halfway := tenSeats(1, percent(0, 0), 0), date(4, 16)
	for name, c := range map[string]struct {
		quote subscription.Quote
		want  []string
	}{
		"a year, with discount and tax": {tenSeats(12, percent(10, 5), 0), []string{
			"Purchase Team, purchase: 120 Seat-Months × 72 = 8640 | 7776 | 7776",
			"Tax Tax at 5%: 432 | 388.8 | 388.8",
		}},
		"a renewal at a new price": {renewed(april, doubledSeats), []string{
			"Purchase Team, renewal: 10 Seat-Months × 144 = 1440 | 1440 | 1440",
		}},
		"ten more seats for half a month": {changed(april, halfway, "team", 20), []string{
			"Purchase Team, upgrade: 5 Seat-Months × 72 = 360 | 360 | 360",
		}},
		"six fewer": {changed(april, halfway, "team", 4), []string{
			"Purchase Team, downgrade: -3 Seat-Months × 72 = -216 | -216 | -216",
		}},
		// The unused cash is 180, and the four seats that stay cost 144.
		"only cash comes back": {changed(tenSeats(1, percent(0, 0), 360*money.Unit), halfway, "team", 4), []string{
			"Purchase Team, downgrade: -0.5 Seat-Months × 72 = -36 | -36 | -36",
		}},
		"another plan": {changed(april, halfway, "large", 8), []string{
			"Purchase Team, upgrade: -5 Seat-Months × 72 = -360 | -360 | -360",
			"Purchase Large, upgrade: 4 CU-Months × 144 = 576 | 576 | 576",
		}},
		// Nine seats for 360 hours of April and 744 of May.
		"terms at one price share a row": {changed(renewed(april, prices), halfway, "team", 19), []string{
			"Purchase Team, upgrade: 13.8 Seat-Months × 72 = 993.6 | 993.6 | 993.6",
		}},
		"terms at two prices do not": {changed(renewed(april, doubledSeats), halfway, "team", 19), []string{
			"Purchase Team, upgrade: 4.5 Seat-Months × 72 = 324 | 324 | 324",
			"Purchase Team, upgrade: 9.3 Seat-Months × 144 = 1339.2 | 1339.2 | 1339.2",
		}},
	} {
		t.Run(name, func(t *testing.T) { check(t, rows(c.quote.Order), c.quote.Order.Amount, c.want...) })
	}
}

func TestARefundCorrectsTheMonthInWhichItsTermBegan(t *testing.T) {
	year := tenSeats(12, percent(0, 0), 0)
	for name, c := range map[string]struct {
		quote subscription.Quote
		want  bool
	}{
		"a refund in the same month":  {changed(year, date(4, 30), "team", 4), false},
		"a refund in a later month":   {changed(year, date(5, 1), "team", 4), true},
		"an upgrade in a later month": {changed(year, date(5, 1), "team", 20), false},
	} {
		if got := rows(c.quote.Order)[0].Correction; got != c.want {
			t.Errorf("%s: got %t", name, got)
		}
	}
}

func TestAnOrderKeepsItsRowsWhenItsPlanIsRemoved(t *testing.T) {
	o := tenSeats(1, percent(0, 0), 0).Order
	o.Plan = "gone"
	charges := rows(o)
	check(t, charges, o.Amount, "Purchase gone, purchase: 10 Unit-Months × 72 = 720 | 720 | 720")
	if c := charges[0]; c.Pricing.SkuPrice != "api/plan/gone/eu/72" || c.Subscription != "s1" || c.Period != o.Covers {
		t.Errorf("the row is for %s of %s in %v", c.Pricing.SkuPrice, c.Subscription, c.Period)
	}
}

func TestTheMonthsThatACouponDiscountsHaveTheirOwnRow(t *testing.T) {
	half := coupon.Redemption{
		Code: "HALF", Offer: coupon.Offer{Percent: exact.Int(50)}, RedeemedAt: date(4, 1), EndsAt: date(7, 1),
	}
	pricing := subscription.Pricing{Book: prices, Now: date(4, 1), Coupons: &coupon.Discounts{half}}
	year := must(pricing.Purchase(subscription.Subscription{ID: "s1", Plan: "team", Region: "eu", Units: 10}, 12)).Order
	check(t, rows(year), year.Amount,
		"Purchase Team, purchase: 30 Seat-Months × 72 = 2160 | 1080 | 1080",
		"Purchase Team, purchase: 90 Seat-Months × 72 = 6480 | 6480 | 6480")
}
