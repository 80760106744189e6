package subscription_test

import (
	"testing"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/coupon"
	"meterbook/billing/exact"
)

// redeem gives the customer a percentage off every product, from the current time.
func (c *customer) redeem(code billing.CouponCode, percent int64, months int) *customer {
	if c.Coupons == nil {
		c.Coupons = &coupon.Discounts{}
	}
	*c.Coupons = append(*c.Coupons, coupon.Redemption{
		Code: code, Offer: coupon.Offer{Percent: exact.Int(percent), Months: months},
		RedeemedAt: c.Now, EndsAt: calendar.AddMonths(c.Now, months, china.Zone),
	})
	return c
}

func (c *customer) discounts() (list []string) {
	for _, t := range c.has.TermsByDiscount(c.Now) {
		list = append(list, local(t.Start)[:5]+" "+t.Discount.String()+string(t.Coupon))
	}
	return list
}

// Ten units cost 1,500 a month.
func TestACouponDiscountsTheMonthsThatBeginWithinIt(t *testing.T) {
	c := newCustomer().on("04-01").redeem("HALF", 50, 3)
	same(t, "a year, with three months at half price", c.buy(10, 12).Amount, "15750")
	same(t, "its parts", c.discounts(), "[04-01 50HALF 07-01 0]")

	c = newCustomer().on("04-01")
	c.buy(10, 1)
	c.on("04-20").redeem("HALF", 50, 2)
	same(t, "May and June begin by 20 June, and July does not", c.renew(3).Amount, "3000")
	same(t, "April stays as it was paid", c.discounts(), "[04-01 0 05-01 50HALF 07-01 0]")
	same(t, "a term after the coupon", c.renew(1).Amount, "1500")
}

func TestEachMonthOfATermGetsTheLargestDiscount(t *testing.T) {
	c := newCustomer().on("04-01").redeem("LOW", 5, 12).redeem("LONG", 20, 3).redeem("SHORT", 50, 1)
	c.Terms.Discount = exact.Int(10)
	same(t, "750 + 2 × 1,200 + 3 × 1,350", c.buy(10, 6).Amount, "7200")
	same(t, "its parts", c.discounts(), "[04-01 50SHORT 05-01 20LONG 07-01 10]")
}

// April has 720 hours, and May and June 1,464.
func TestAChangeKeepsTheDiscountOfEachMonth(t *testing.T) {
	c := newCustomer().on("04-01").redeem("HALF", 50, 1)
	same(t, "750 + 3,000", c.buy(10, 3).Amount, "3750")
	upgrade := c.on("04-16").change(20)
	same(t, "360 hours at half price and 1,464 at the full: 375 + 3,050", upgrade.Amount, "3425")
	same(t, "the coupon is named", upgrade.Working.Terms.Coupon, "HALF")
	same(t, "in June only the full price is left: 720 hours", c.on("06-01").change(30).Amount, "1500")
}

func TestFreeMonthsHoldNoCashToRefund(t *testing.T) {
	for when, want := range map[string]string{"04-01": "-3000", "04-20": "-3000", "05-01": "-3000", "05-31 12:00": "-1500"} {
		c := newCustomer().on("04-01").redeem("FREE", 100, 1)
		same(t, "May and June", c.buy(10, 3).Amount, "3000")
		same(t, "cancelled on "+when, c.on(when).cancel().Amount, want)
	}
}

// A seat costs 120 a year, so each month is 10.
func TestACouponOnAYearlyPriceThatIsProratedByTerm(t *testing.T) {
	c := saasCustomer("team", "04-01").redeem("HALF", 50, 3)
	same(t, "five seats at 105", c.buy(5, 12).Amount, "525")
	same(t, "a sixth at once", c.change(6).Amount, "105")
	same(t, "and back", c.change(5).Amount, "-105")
	same(t, "a sixth when the coupon has ended", c.on("07-01").change(6).Amount, "90")
	same(t, "the refund of all six", c.cancel().Amount, "-540")

	c = saasCustomer("pro", "04-01").redeem("HALF", 50, 3)
	same(t, "Pro: 200 less 25", c.buy(1, 12).Amount, "175")
	same(t, "Scale at once: 1,080 less 135, less that", c.move("scale", 1).Amount, "770")
}

func TestATrialUsesUpSomeOfACouponsTime(t *testing.T) {
	c := saasCustomer("pro", "04-01").redeem("HALF", 50, 2)
	c.try()
	same(t, "the months from 15 April and 15 May are halved, and the next is not", c.renew(3).Amount, "40")
}
