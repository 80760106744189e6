package focus

import (
	"cmp"
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/subscription"
)

// OfOrder returns the rows of an order, which add up to its amount. The month is the one in which it was placed.
func OfOrder(b *book.Book, o subscription.Order, month calendar.Period) []Charge {
	w := o.Working
	net := o.Amount - o.Tax
	base := Charge{
		Book: b, Category: Purchase, Period: o.Covers, Region: o.Region,
		Plan: o.Plan, Order: o.ID, Subscription: o.Subscription,
	}
	if w.Corrects != nil {
		base.Correction = w.Corrects.PlacedAt.Before(month.Start)
		c := base
		c.Category = Adjustment
		c.Description = "Correction of " + w.Corrects.Order.String()
		c.Billed = net
		c.List, c.Contracted = net.Number(), net.Number()
		return withTax([]Charge{c}, base, o.Tax, w.Terms.Tax)
	}
	base.Correction = slices.ContainsFunc(w.Refunds, func(r subscription.TermRefund) bool {
		return r.Refund.Sign() > 0 && r.Term.Start.Before(month.Start)
	})
	var charges []Charge
	add := func(plan billing.PlanID, price subscription.TermPrice, unitMonths exact.Number, billed money.Amount) {
		c := base
		p := Pricing{
			Meter: string(plan), Quantity: unitMonths, Unit: "Unit-Months",
			Price: price.UnitPrice, Discount: price.Discount, Coupon: price.Coupon,
		}
		c.Plan = plan
		c.Billed = billed
		c.Description = string(plan)
		if known := b.Plan(plan); known != nil && known.Prepaid != nil {
			c.Description = known.Name.In(billing.English)
			p.Unit = unitName(cmp.Or(known.Prepaid.Unit.In(billing.English), "Unit")) + "-Months"
		}
		c.Description += ", " + string(o.Kind)
		// A subscription keeps the price that it was bought at, so the id has that price in place of a version.
		p.Sku = joinID(string(b.Product), "plan", p.Meter, string(o.Region))
		p.SkuPrice = joinID(p.Sku, price.UnitPrice.Decimal())
		charges = append(charges, c.priced(p))
	}
	changes := mergeEqualPrices(o.TermChanges())
	if len(changes) == 0 {
		spans, amounts := splitByDiscount(o)
		for i, span := range spans {
			base.Period = span.Period
			price := subscription.TermPrice{UnitPrice: w.UnitPrice, Discount: span.Discount, Coupon: span.Coupon}
			add(o.Plan, price, exact.Int(o.Units).Mul(exact.Int(int64(span.Months))), amounts[i])
		}
		base.Period = o.Covers
	}
	left := net
	for i, c := range changes {
		// The last row takes the rounding remainder. Rounding cannot fail, since no term's part exceeds the order.
		billed, _ := b.Rounding.With(exact.Down).Round(c.Amount)
		if i == len(changes)-1 {
			billed = left
		}
		left -= billed
		before := subscription.TermPrice{UnitPrice: c.OldUnitPrice, Discount: c.Discount, Coupon: c.Coupon}
		after := subscription.TermPrice{UnitPrice: c.UnitPrice, Discount: c.Discount, Coupon: c.Coupon}
		old, months := c.Before(o), c.MonthsIn(c.Hours)
		switch {
		case c.IsDowngrade(o): // The refund can be less than the unused value, so the quantity is derived from it.
			add(old.Plan, before, exact.Int(1).Share(billed.Number(), before.Monthly(1)), billed)
		case o.Plan == old.Plan:
			add(o.Plan, after, exact.Int(o.Units-old.Units).Mul(months), billed)
		default:
			// If the old plan's unused value is too large for an amount, the new plan's row has the whole
			// difference.
			returned, _ := b.Rounding.With(exact.Down).Round(before.Monthly(old.Units).Mul(months))
			add(old.Plan, before, exact.Int(-old.Units).Mul(months), -returned)
			add(o.Plan, after, exact.Int(o.Units).Mul(months), billed+returned)
		}
	}
	return withTax(charges, base, o.Tax, w.Terms.Tax)
}

// splitByDiscount divides a purchase or renewal, and its amount before tax, into spans that each have one discount.
func splitByDiscount(o subscription.Order) ([]subscription.DiscountSpan, []money.Amount) {
	w := o.Working
	if len(w.Discounts) == 0 {
		whole := subscription.DiscountSpan{Period: o.Covers, Months: w.Months, Discount: w.Terms.Discount}
		return []subscription.DiscountSpan{whole}, []money.Amount{o.Amount - o.Tax}
	}
	weights := make([]exact.Number, len(w.Discounts))
	for i, span := range w.Discounts {
		weights[i] = span.PaidMonths()
	}
	return w.Discounts, money.Split(o.Amount-o.Tax, weights)
}

// mergeEqualPrices adds up consecutive terms with the same prices, so that they share their rows.
func mergeEqualPrices(changes []subscription.TermChange) (merged []subscription.TermChange) {
	for _, c := range changes {
		if n := len(merged); n > 0 {
			last := &merged[n-1]
			if last.Old == c.Old && last.MonthsIn(1).Equal(c.MonthsIn(1)) && last.OldUnitPrice.Equal(c.OldUnitPrice) &&
				last.UnitPrice.Equal(c.UnitPrice) && last.Discount.Equal(c.Discount) && last.Coupon == c.Coupon {
				last.Hours += c.Hours
				last.Amount = last.Amount.Add(c.Amount)
				continue
			}
		}
		merged = append(merged, c)
	}
	return merged
}
