package focus

import (
	"cmp"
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
	return OfBillAfter(b, issued, b, bill.Bill{Summary: issued.Summary, Statement: previous}, late)
}

// OfBillAfter is OfBill for a period whose previous bill may have been rated by another version, which has been
// corrected since. What that bill charged is then taken back at its own prices.
func OfBillAfter(b *book.Book, issued bill.Bill, previousBook *book.Book, previous bill.Bill, late bool) []Charge {
	base := Charge{Book: b, Category: Usage, Correction: late, Period: issued.Period, Bill: issued.ID}
	charges := ofStatement(base, issued.Version, issued.Statement)
	if issued.Kind() == bill.Adjustment {
		before := base
		before.Book = previousBook
		charges = difference(ofStatement(before, previous.Version, previous.Statement), charges)
	}
	unpriced := func(category Category, amount money.Amount, description string) {
		if amount != 0 {
			c := base
			c.Category = category
			c.Billed = amount
			c.List = amount.Number()
			c.Contracted = amount.Number()
			c.Description = description
			charges = append(charges, c)
		}
	}
	adjust := func(line billing.ChargeID, description string) {
		unpriced(Adjustment, rating.AmountOf(issued.Lines(), line), description)
	}
	credit := discountedCredit(b, issued.Statement)
	if issued.Kind() == bill.Adjustment {
		credit -= discountedCredit(previousBook, previous.Statement)
	}
	unpriced(Credit, credit, "Included credit")
	adjust(rating.ShortfallLine(b), "Commitment shortfall")
	correction := "Correction"
	if issued.Reason != "" {
		correction += ": " + issued.Reason
	}
	adjust(book.CorrectionLine, correction)
	return withTax(charges, base, issued.Tax, issued.Statement.Terms.Tax)
}

// chargeLines returns the lines that price usage.
func chargeLines(b *book.Book, s rating.Statement) []rating.Line {
	return slices.DeleteFunc(slices.Clone(s.Lines), func(l rating.Line) bool {
		return l.Working == nil || b.Charge(l.Charge) == nil
	})
}

// includedCredit returns what a statement takes off for its plans' credit, and that amount's share of the discount.
func includedCredit(b *book.Book, s rating.Statement) (credit, discount money.Amount) {
	if b.Charge(book.CreditLine) != nil {
		return 0, 0
	}
	credit = rating.AmountOf(s.Lines, book.CreditLine)
	if len(chargeLines(b, s)) == 0 {
		return credit, rating.AmountOf(s.Lines, book.DiscountLine)
	}
	// A part of an amount fits.
	discount, _ = money.FromNumber(credit.Number().Percent(s.Terms.Discount).Round(money.Places, exact.HalfEven).Neg())
	return credit, discount
}

func discountedCredit(b *book.Book, s rating.Statement) money.Amount {
	credit, discount := includedCredit(b, s)
	return credit + discount
}

// ofStatement returns a row for each resource and price. FOCUS has no row for a discount, so each line takes its
// share of it.
func ofStatement(base Charge, version billing.Version, s rating.Statement) (charges []Charge) {
	lines := chargeLines(base.Book, s)
	amounts := make([]exact.Number, len(lines))
	regions := map[billing.ResourceID]billing.RegionID{}
	for i, line := range lines {
		amounts[i] = line.Amount.Number()
	}
	for _, r := range s.Resources {
		regions[r.ID] = r.Region
	}
	_, onCredit := includedCredit(base.Book, s)
	for i, discount := range money.Split(rating.AmountOf(s.Lines, book.DiscountLine)-onCredit, amounts) {
		line := lines[i]
		first := len(charges)
		ofLine, pricedBy := base, version
		if r := line.Working.Running; r != nil {
			ofLine.month = r.Month.Start.Unix()
			pricedBy = cmp.Or(r.Version, version)
			if r.Span.Length() > 0 {
				ofLine.Period = r.Span
			}
		}
		shares := line.Working.Shares
		if len(shares) == 0 {
			shares = []rating.Share{{Resource: line.Resource, Plan: line.Working.Plan}}
		}
		var weights []exact.Number
		for _, t := range tiers(base.Book, line) {
			for _, share := range shares {
				c := ofLine
				p := t.Pricing
				c.Resource = share.Resource
				c.Plan = share.Plan
				c.Region = regions[share.Resource]
				c.Description = t.description
				p.Sku = c.sku(p)
				p.SkuPrice = joinID(p.Sku, fmt.Sprint("v", pricedBy), p.SkuPrice)
				p.Discount, p.Coupon = s.Terms.Discount, s.Terms.Coupon
				if len(shares) > 1 {
					p.Quantity = p.Quantity.Share(share.Quantity, line.Quantity)
					p.Consumed = p.Consumed.Share(share.Quantity, line.Quantity)
				}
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
		month    int64
	}
	indexes := map[key]int{}
	for i, c := range after {
		indexes[key{c.Resource, c.Pricing.SkuPrice, c.month}] = i
	}
	for _, old := range before {
		i, kept := indexes[key{old.Resource, old.Pricing.SkuPrice, old.month}]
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
