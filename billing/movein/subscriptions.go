package movein

import (
	"cmp"
	"math"
	"slices"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/subscription"
)

// maxTermMonths is the longest term that a row can give.
const maxTermMonths = 120

// runningTerm reads a subscription's term, price and renewal mode.
func (h *holder) runningTerm(v *values) subscription.Imported {
	in := subscription.Imported{
		ExpiresAt: v.time("expires_at"), Months: v.whole("months", 1, maxTermMonths), Trial: v.has("trial"),
		Renewal: cmp.Or(subscription.Mode(v.text("renewal")), subscription.Manual),
	}
	if !v.has("expires_at") {
		v.fail("expires_at", "is missing")
	}
	h.checkAhead(v, "expires_at", "only a running subscription can be imported")
	if !slices.Contains([]subscription.Mode{subscription.Manual, subscription.Auto, subscription.None}, in.Renewal) {
		v.fail("renewal", "must be manual, auto or none")
	}
	if v.has("unit_price") {
		in.UnitPrice = new(v.amount("unit_price", h.Account.Currency).Number())
	}
	return in
}

func (h *holder) addSubscription(v *values) {
	in := h.runningTerm(v)
	units := int64(v.whole("units", 1, math.MaxInt32))
	o, ok := h.choose(v)
	if !ok {
		return
	}
	if prepaid := o.plan.Prepaid; prepaid != nil {
		if !v.has("units") && !prepaid.IsFlat() {
			v.fail("units", "is missing")
		}
		term := o.MonthlyPriceOn(o.plan, o.Placement.Region, max(in.Months, 1)).Mul(exact.Int(int64(in.Months)))
		if in.Months > 1 && in.UnitPrice != nil && term.Sign() > 0 && in.UnitPrice.Equal(term) {
			v.fail("unit_price", "is the price of all %d months; give that of one, or leave it empty", in.Months)
		}
	}
	if !v.ok() {
		return
	}
	pricing := subscription.Pricing{Book: o.Book, Terms: h.Account.Terms, Now: h.Now}
	q, err := pricing.Import(subscription.Subscription{
		ID: billing.SubscriptionID(v.ID), Account: v.Account, Product: o.Product,
		Plan: o.plan.ID, Region: o.Placement.Region, Units: max(units, 1),
	}, in)
	if reasons := billing.ReasonsOf(err); reasons != nil {
		v.refuse(reasons)
	} else if v.check("units", err) {
		q.Order.Version = o.Version
		h.Subscriptions = append(h.Subscriptions, q)
		h.covered[o] = q.After
	}
}
