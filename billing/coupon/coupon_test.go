package coupon_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/catalog"
	"meterbook/billing/coupon"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

func day(month time.Month, n int) time.Time { return time.Date(2026, month, n, 0, 0, 0, 0, time.UTC) }

// starter returns a catalog with the product api, which is sold in USD and UTC.
func starter(t *testing.T) *catalog.Catalog {
	b, err := book.Sample("starter")
	if err != nil {
		t.Fatal(err)
	}
	return catalog.New([]*catalog.Edition{{Book: b, Version: 1}})
}

var (
	percentage = coupon.Coupon{Code: "Spring-20", Offer: coupon.Offer{Percent: exact.Int(20), Months: 1}}
	credit     = coupon.Coupon{Code: "新年", Offer: coupon.Offer{Credit: 5 * money.Unit, Currency: "USD", Days: 10}}
)

func TestABadCouponIsRefusedWithItsField(t *testing.T) {
	type c = coupon.Coupon
	for i, bad := range []struct {
		field string
		from  c
		edit  func(*c)
	}{
		{"", percentage, func(c *c) { c.Product = "api" }},
		{"", credit, func(c *c) { c.Days = 0 }},
		{"code", percentage, func(c *c) { c.Code = "" }},
		{"code", percentage, func(c *c) { c.Code = "a b" }},
		{"code", percentage, func(c *c) { c.Code = billing.CouponCode(strings.Repeat("a", 65)) }},
		{"percent", percentage, func(c *c) { c.Percent = exact.Int(0) }},
		{"percent", percentage, func(c *c) { c.Percent = exact.Int(101) }},
		{"percent", percentage, func(c *c) { c.Percent = exact.Int(-1) }},
		{"months", percentage, func(c *c) { c.Months = 0 }},
		{"product", percentage, func(c *c) { c.Product = "other" }},
		{"currency", percentage, func(c *c) { c.Currency = "USD" }},
		{"days", percentage, func(c *c) { c.Days = 1 }},
		{"expires_at", percentage, func(c *c) { c.ExpiresAt = day(4, 1) }},
		{"max_redemptions", percentage, func(c *c) { c.MaxRedemptions = -1 }},
		{"percent", credit, func(c *c) { c.Percent = exact.Int(1) }},
		{"months", credit, func(c *c) { c.Months = 1 }},
		{"product", credit, func(c *c) { c.Product = "api" }},
		{"currency", credit, func(c *c) { c.Currency = "" }},
		{"credit", credit, func(c *c) { c.Credit = -1 }},
		{"days", credit, func(c *c) { c.Days = 4000 }},
	} {
		bad.edit(&bad.from)
		if _, err := bad.from.Checked(starter(t), day(4, 1)); billing.FieldOf(err) != bad.field {
			t.Errorf("case %d: got %v, want an error about %q", i, err, bad.field)
		}
	}
}

func TestCodesMatchInAnyCaseAndWidth(t *testing.T) {
	for _, typed := range []billing.CouponCode{"spring-20", " SPRING-20 ", "Ｓｐｒｉｎｇ－２０"} {
		if got := coupon.Key(typed); got != "SPRING-20" {
			t.Errorf("%q has the key %q", typed, got)
		}
	}
}

func TestRedeeming(t *testing.T) {
	expiring, limited, ofProduct := percentage, percentage, percentage
	expiring.ExpiresAt = day(1, 31)
	limited.MaxRedemptions, limited.Redemptions = 2, 2
	ofProduct.Product = "api"
	for _, c := range []struct {
		coupon   coupon.Coupon
		currency money.Currency
		before   bool
		want     string // Its end, or the refusal.
	}{
		{percentage, "USD", false, "2026-02-28"},
		{percentage, "EUR", false, "2026-02-28"},
		{credit, "USD", false, "2026-02-10"},
		{percentage, "USD", true, "coupon_already_redeemed"},
		{expiring, "USD", false, "coupon_expired"},
		{limited, "USD", false, "coupon_used_up"},
		{credit, "EUR", false, "other_currency"},
		{ofProduct, "EUR", false, "other_currency"},
	} {
		r, err := c.coupon.Redeem(billing.Account{Currency: c.currency}, c.before, starter(t), day(1, 31))
		got := r.EndsAt.Format(time.DateOnly)
		if err != nil {
			got = string(billing.ReasonsOf(err)[0].Code)
		}
		if got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestAPeriodGetsTheLargestDiscountOfItsEnd(t *testing.T) {
	redeemed := coupon.Discounts{
		{Code: "ALL", Offer: coupon.Offer{Percent: exact.Int(20)}, RedeemedAt: day(4, 1), EndsAt: day(5, 1)},
		{Code: "ONE", Offer: coupon.Offer{Percent: exact.Int(30), Product: "api"}, RedeemedAt: day(4, 10), EndsAt: day(5, 10)},
	}
	for _, c := range []struct {
		end     time.Time
		product billing.ProductID
		own     int64
		want    string
	}{
		{day(4, 1), "api", 0, "0"},
		{day(4, 2), "api", 0, "20ALL"},
		{day(4, 2), "api", 20, "20"},
		{day(4, 2), "api", 25, "25"},
		{day(4, 11), "api", 25, "30ONE"},
		{day(5, 1), "other", 0, "20ALL"},
		{day(5, 2), "other", 0, "0"},
	} {
		rates := redeemed.ForPeriod(calendar.Period{End: c.end}, c.product, billing.AccountRates{Discount: exact.Int(c.own)})
		if got := fmt.Sprint(rates.Discount.String(), rates.Coupon); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}
