package focus

import (
	"fmt"
	"slices"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/rating"
)

// OfBill returns the rows of a bill, which add up to its total. For an adjustment, previous is the period's
// statement before it, and late says that the period's first bill belongs to an earlier month.
func OfBill(b *book.Book, issued bill.Bill, previous rating.Statement, late bool) []Charge {
	base := Charge{Book: b, Category: Usage, Correction: late, Period: issued.Period, Bill: issued.ID}
	charges := ofStatement(base, issued.Version, issued.Statement)
	if issued.Kind() == bill.Adjustment {
		charges = difference(ofStatement(base, issued.Version, previous), charges)
	}
	adjust := func(line billing.ChargeID, description string) {
		if amount := rating.AmountOf(issued.Lines(), line); amount != 0 {
			c := base
			c.Category = Adjustment
			c.Billed = amount
			c.List = amount.Number()
			c.Contracted = amount.Number()
			c.Description = description
			charges = append(charges, c)
		}
	}
	adjust(rating.ShortfallLine(b), "Commitment shortfall")
	correction := "Correction"
	if issued.Reason != "" {
		correction += ": " + issued.Reason
	}
	adjust(book.CorrectionLine, correction)
	return withTax(charges, base, issued.Tax, issued.Statement.Terms.Tax)
}

// ofStatement returns a row for each resource and price. FOCUS has no row for a discount, so each line takes its
// share of it.
func ofStatement(base Charge, version billing.Version, s rating.Statement) (charges []Charge) {
	lines := slices.DeleteFunc(slices.Clone(s.Lines), func(l rating.Line) bool { return l.Working == nil })
	amounts := make([]exact.Number, len(lines))
	regions := map[billing.ResourceID]billing.RegionID{}
	for i, line := range lines {
		amounts[i] = line.Amount.Number()
	}
	for _, r := range s.Resources {
		regions[r.ID] = r.Region
	}
	for i, discount := range money.Split(rating.AmountOf(s.Lines, book.DiscountLine), amounts) {
		line := lines[i]
		first := len(charges)
		shares := line.Working.Shares
		if len(shares) == 0 {
			shares = []rating.Share{{Resource: line.Resource, Plan: line.Working.Plan, Quantity: line.Quantity}}
		}
		var weights []exact.Number
		for _, t := range tiers(base.Book.Charge(line.Charge), line) {
			for _, share := range shares {
				c := base
				p := t.Pricing
				part := exact.Int(1).Share(share.Quantity, line.Quantity)
				c.Resource = share.Resource
				c.Plan = share.Plan
				c.Region = regions[share.Resource]
				c.Description = t.description
				p.Sku = joinID(string(base.Book.Product), p.Meter, string(c.Region))
				p.SkuPrice = joinID(p.Sku, fmt.Sprint("v", version), p.SkuPrice)
				p.Discount, p.Coupon = s.Terms.Discount, s.Terms.Coupon
				p.Quantity = p.Quantity.Mul(part)
				p.Consumed = p.Consumed.Mul(part)
				charges = append(charges, c.priced(p))
				weights = append(weights, p.Price.Mul(p.Quantity))
			}
		}
		for j, amount := range money.Split(line.Amount+discount, weights) {
			charges[first+j].Billed = amount
		}
	}
	return charges
}

// difference returns the rows that, added to before, give after.
func difference(before, after []Charge) []Charge {
	type key struct {
		resource billing.ResourceID
		price    string
	}
	indexes := map[key]int{}
	for i, c := range after {
		indexes[key{c.Resource, c.Pricing.SkuPrice}] = i
	}
	for _, old := range before {
		i, kept := indexes[key{old.Resource, old.Pricing.SkuPrice}]
		if !kept {
			none := *old.Pricing
			none.Quantity, none.Consumed = exact.Number{}, exact.Number{}
			i = len(after)
			after = append(after, old.priced(none))
			after[i].Billed = 0
		}
		p := *after[i].Pricing
		p.Quantity = p.Quantity.Sub(old.Pricing.Quantity)
		p.Consumed = p.Consumed.Sub(old.Pricing.Consumed)
		after[i] = after[i].priced(p)
		after[i].Billed -= old.Billed
	}
	return slices.DeleteFunc(after, func(c Charge) bool {
		return c.Billed == 0 && c.Pricing.Quantity.IsZero() && c.Pricing.Consumed.IsZero()
	})
}
