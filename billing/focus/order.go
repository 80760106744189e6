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

// OfOrder returns charges that add up to the amount of an order that was placed in a month.
func OfOrder(b *book.Book, o subscription.Order, month calendar.Period) []Charge {
	w, net := o.Working, o.Amount-o.Tax
	base := Charge{Book: b, Category: Purchase, Period: o.Covers, Region: o.Region, Plan: o.Plan, Order: o.ID, Subscription: o.Subscription}
	base.Correction = slices.ContainsFunc(w.Refunds, func(r subscription.TermRefund) bool {
		return r.Refund.Sign() > 0 && r.Term.Start.Before(month.Start)
	})
	var charges []Charge
	add := func(plan billing.PlanID, price subscription.TermPrice, unitMonths exact.Number, billed money.Amount) {
		c, p := base, Pricing{Meter: string(plan), Quantity: unitMonths, Unit: "Unit-Months", Price: price.UnitPrice, Discount: price.Discount}
		c.Plan, c.Billed, c.Description = plan, billed, string(plan)
		if known := b.Plan(plan); known != nil && known.Prepaid != nil {
			c.Description, p.Unit = known.Name.In(billing.English), unit(cmp.Or(known.Prepaid.Unit.In(billing.English), "Unit"))+"-Months"
		}
		c.Description += ", " + string(o.Kind)
		// A subscription keeps the price that it was bought at, so no version names it.
		p.Sku = path(string(b.Product), "plan", p.Meter, string(o.Region))
		p.SkuPrice = path(p.Sku, price.UnitPrice.Decimal())
		charges = append(charges, c.priced(p))
	}
	changes := samePriceTogether(o.TermChanges())
	if len(changes) == 0 {
		add(o.Plan, subscription.TermPrice{UnitPrice: w.UnitPrice, Discount: w.Terms.Discount}, exact.Int(o.Units).Mul(exact.Int(int64(w.Months))), net)
	}
	left := net
	for i, c := range changes {
		// The last row takes what rounding leaves over. No term's part is beyond an amount, since the order is not.
		billed, _ := b.Rounding.With(exact.Down).Round(c.Amount)
		if i == len(changes)-1 {
			billed = left
		}
		left -= billed
		before := subscription.TermPrice{UnitPrice: c.OldUnitPrice, Discount: c.Discount}
		after := subscription.TermPrice{UnitPrice: c.UnitPrice, Discount: c.Discount}
		months := exact.Ratio(c.Hours, subscription.HoursInMonth)
		switch {
		case c.IsDowngrade(o): // Less may come back than was given up, so the refund sets the quantity.
			add(w.OldPlan, before, exact.Int(1).Share(billed.Number(), before.Monthly(1)), billed)
		case o.Plan == w.OldPlan:
			add(o.Plan, after, exact.Int(o.Units-w.OldUnits).Mul(months), billed)
		default:
			// If the old plan's worth is beyond any amount, the new plan's row has the whole difference.
			returned, _ := b.Rounding.With(exact.Down).Round(before.Monthly(w.OldUnits).Mul(months))
			add(w.OldPlan, before, exact.Int(-w.OldUnits).Mul(months), -returned)
			add(o.Plan, after, exact.Int(o.Units).Mul(months), billed+returned)
		}
	}
	return withTax(charges, base, o.Tax, w.Terms.Tax)
}

// samePriceTogether adds up neighbouring terms whose prices agree, so that they share their rows.
func samePriceTogether(changes []subscription.TermChange) (merged []subscription.TermChange) {
	for _, c := range changes {
		if n := len(merged); n > 0 {
			last := &merged[n-1]
			if last.OldUnitPrice.Equal(c.OldUnitPrice) && last.UnitPrice.Equal(c.UnitPrice) && last.Discount.Equal(c.Discount) {
				last.Hours, last.Amount = last.Hours+c.Hours, last.Amount.Add(c.Amount)
				continue
			}
		}
		merged = append(merged, c)
	}
	return merged
}
