package subscription_test

import (
	"fmt"
	"testing"

	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/subscription"
)

func prices(c *customer) (all []string) {
	for _, term := range c.has.PaidTerms(c.Now) {
		all = append(all, fmt.Sprint(term.UnitPrice, "-", term.Discount, "%"))
	}
	return all
}

func TestPricesAreRecoveredFromOrders(t *testing.T) {
	c := newCustomer().on("04-01")
	c.Book = morePlans
	orders := []subscription.Order{c.buy(10, 1)}
	c.Terms.Discount = exact.Int(20)
	orders = append(orders, c.renew(1), c.move("large", 10), c.change(12))
	c.Book, c.Terms.Discount = edited("\nrenewal:", "  large: {prepaid: {unit: CU, monthly: 500}}\nrenewal:"), exact.Int(50)
	orders = append(orders, c.renew(1))
	const want = "[400-0% 400-20% 500-50%]"
	same(t, "as bought", prices(c), want)

	c.has.Paid.Prices = nil
	same(t, "lacks them", c.has.Paid.LacksPrices(), "true")
	c.has.Paid.RecoverPrices(orders)
	same(t, "recovered", prices(c), want)
}

func TestAnUpgradesCashIsRefundedFromTheTermThatItPaidFor(t *testing.T) {
	c := newCustomer().on("04-01")
	c.buy(10, 1)
	c.Terms.Discount = exact.Int(50)
	c.renew(1)
	same(t, "ten more: 1,500 for April and 750 × 744 ÷ 720 for May", c.change(20).Amount, "2275")
	same(t, "May's 750 and 775", c.on("05-01").cancel().Amount, "-1525")
}

func TestAFormat9UpgradeAtAnotherDiscountIsRefundedInFull(t *testing.T) {
	c := newCustomer().on("04-01")
	c.Terms.Discount = exact.Int(50)
	purchase := c.buy(10, 1) // 750.
	upgrade := subscription.Quote{After: c.has, Order: subscription.Order{
		Kind: subscription.Upgrade, Plan: "reserved", Units: 20, Covers: purchase.Covers, Amount: 1500 * money.Unit,
		Working: subscription.Working{
			OldPlan: "reserved", OldUnits: 10, OldHourly: exact.Ratio(1500, 720), NewHourly: exact.Ratio(3000, 720),
		},
	}}
	upgrade.After.Units = 20
	orders := []subscription.Order{purchase, c.pay(upgrade)}
	c.has.Paid.RecoverPrices(orders)
	same(t, "the cancellation", c.cancel().Amount, "-2250")
}
