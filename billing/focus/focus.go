// Package focus restates bills and orders as the charges of FOCUS 1.2, the
// FinOps Foundation's format for cost data.
package focus

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// Category is a value of the column ChargeCategory.
type Category string

// The categories that Meterbook exports.
const (
	Usage      Category = "Usage"
	Purchase   Category = "Purchase"
	Tax        Category = "Tax"
	Adjustment Category = "Adjustment"
	Credit     Category = "Credit"
)

// Charge is one row of a FOCUS export.
type Charge struct {
	Book         *book.Book
	Category     Category
	Correction   bool // It corrects an earlier month.
	Description  string
	Period       calendar.Period
	Billed       money.Amount // After discount, bounds and rounding.
	List         exact.Number
	Contracted   exact.Number
	Pricing      *Pricing // Nil on tax, a credit, a commitment's shortfall and an admin's correction.
	Resource     billing.ResourceID
	Region       billing.RegionID
	Plan         billing.PlanID
	Bill         billing.BillID
	Order        billing.OrderID
	Subscription billing.SubscriptionID

	month int64 // The start of its billing month, if its charge accumulates.
}

// Pricing is a row's quantity and unit price.
type Pricing struct {
	Meter        string // The id of the charge or the prepaid plan.
	Sku          string
	SkuPrice     string
	Quantity     exact.Number
	Unit         string
	Price        exact.Number
	Discount     exact.Number       // Per cent.
	Coupon       billing.CouponCode // The one that gave the discount, if any.
	Consumed     exact.Number
	ConsumedUnit string // Empty on a purchase.
	Dimension    string // The field that the charge is priced by, if any.
	By           billing.DimensionValue
}

// ContractedPrice is the price after the account's discount.
func (p Pricing) ContractedPrice() exact.Number { return p.Price.Sub(p.Price.Percent(p.Discount)) }

// places is where a repeating fraction is rounded. Costs are calculated from the rounded quantity, since FOCUS
// requires that price × quantity equals the cost.
const places = 18

func (c Charge) priced(p Pricing) Charge {
	p.Quantity = p.Quantity.Round(places, exact.HalfEven)
	p.Consumed = p.Consumed.Round(places, exact.HalfEven)
	c.Pricing = &p
	c.List = p.Price.Mul(p.Quantity)
	c.Contracted = p.ContractedPrice().Mul(p.Quantity)
	return c
}

// withTax appends a tax row to some rows, unless the tax is zero.
func withTax(charges []Charge, base Charge, amount money.Amount, percent exact.Number) []Charge {
	if amount == 0 {
		return charges
	}
	base.Category = Tax
	base.Description = "Tax at " + percent.Decimal() + "%"
	base.Billed = amount
	for _, c := range charges {
		base.List = base.List.Add(c.List.Percent(percent))
		base.Contracted = base.Contracted.Add(c.Contracted.Percent(percent))
	}
	return append(charges, base)
}

// joinID joins the parts of an id with slashes, leaving out empty ones.
func joinID(steps ...string) string {
	return strings.Join(slices.DeleteFunc(steps, func(step string) bool { return step == "" }), "/")
}

// valueInID keeps the slashes in a dimension's value apart from those between the parts of an id.
var valueInID = strings.NewReplacer("%", "%25", "/", "%2F")

// sku returns the id of what a row is for.
func (c Charge) sku(p Pricing) string {
	var value string
	if p.By != "" {
		value = p.Dimension + "=" + valueInID.Replace(string(p.By))
	}
	return joinID(string(c.Book.Product), p.Meter, value, string(c.Region))
}

// unitName capitalises each word of a unit, as FOCUS requires.
func unitName(name string) string {
	letters := []rune(cmp.Or(name, "Units"))
	for i, r := range letters {
		if i == 0 || letters[i-1] == ' ' || letters[i-1] == '-' {
			letters[i] = unicode.ToUpper(r)
		}
	}
	return string(letters)
}

// chargeUnit returns a charge's unit for FOCUS. It writes GiB where a book says GB but divides by 2^30.
func chargeUnit(c *book.Charge) string {
	name := c.Unit.Many(billing.English)
	for _, binary := range []string{"KiB", "MiB", "GiB", "TiB"} {
		if strings.Contains(c.Quantity.Source, binary) {
			name = strings.Replace(name, binary[:1]+"B", binary, 1)
		}
	}
	return unitName(name)
}
