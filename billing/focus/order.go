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
	months := exact.Ratio(w.Hours, subscription.HoursInMonth)
	var charges []Charge
	add := func(plan billing.PlanID, price, unitMonths exact.Number, billed money.Amount) {
		c, p := base, Pricing{Meter: string(plan), Quantity: unitMonths, Unit: "Unit-Months", Price: price, Discount: w.Terms.Discount}
		c.Plan, c.Billed, c.Description = plan, billed, string(plan)
		if known := b.Plan(plan); known != nil && known.Prepaid != nil {
			c.Description, p.Unit = known.Name.In(billing.English), unit(cmp.Or(known.Prepaid.Unit.In(billing.English), "Unit"))+"-Months"
		}
		c.Description += ", " + string(o.Kind)
		// A subscription keeps the price that it was bought at, so no version names it.
		p.Sku = path(string(b.Product), "plan", p.Meter, string(o.Region))
		p.SkuPrice = path(p.Sku, price.Decimal())
		charges = append(charges, c.priced(p))
	}
	switch {
	case o.Kind == subscription.Downgrade: // Less may come back than was given up, so the refund sets the quantity.
		paid := Pricing{Price: w.OldUnitPrice, Discount: w.Terms.Discount}.ContractedPrice()
		add(w.OldPlan, w.OldUnitPrice, exact.Int(1).Share(net.Number(), paid), net)
	case o.Kind != subscription.Upgrade:
		add(o.Plan, w.UnitPrice, exact.Int(o.Units).Mul(exact.Int(int64(w.Months))), net)
	case o.Plan == w.OldPlan:
		add(o.Plan, w.UnitPrice, exact.Int(o.Units-w.OldUnits).Mul(months), net)
	default:
		// If the old plan's worth is beyond any amount, the new plan's row has the whole difference.
		returned, _ := b.Rounding.With(exact.Down).Round(w.OldHourly.Mul(exact.Int(w.Hours)))
		add(w.OldPlan, w.OldUnitPrice, exact.Int(-w.OldUnits).Mul(months), -returned)
		add(o.Plan, w.UnitPrice, exact.Int(o.Units).Mul(months), net+returned)
	}
	return withTax(charges, base, o.Tax, w.Terms.Tax)
}
