package subscription

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/entitlement"
	"meterbook/billing/exact"
)

// HoursInMonth turns a monthly price into an hourly one, whatever the month's length.
const HoursInMonth = 720

// TermRefund is a downgrade's arithmetic for one term.
type TermRefund struct {
	Term   calendar.Period `json:"term"`
	Hours  int64           `json:"hours"`
	Unused exact.Number    `json:"unused"` // The cash that falls in those hours.
	Refund exact.Number    `json:"refund"`
}

// Change prices other units, another plan or both, for the rest of the paid terms.
func (p Pricing) Change(s Subscription, plan *book.Plan, units int64) (Quote, error) {
	if err := checkUnits(units); err != nil {
		return Quote{}, err
	}
	reasons := append(p.running(s), allows(plan, units)...)
	switch {
	case plan.ID != s.Plan:
		reasons = append(reasons, entitlement.Closed(plan, nil)...)
	case units == s.Units:
		reasons = append(reasons, billing.Because(billing.NoChange, "the subscription has that plan and those units already"))
	}
	if len(reasons) > 0 {
		return Quote{}, billing.Refuse(reasons...)
	}
	after := s
	if after.Plan, after.Units = plan.ID, units; plan.ID != s.Plan {
		after.UnitPrice = p.Book.MonthlyPrice(plan, s.Region)
	}
	if monthly(after).Cmp(monthly(s)) < 0 {
		return p.downgrade(s, after)
	}
	q := p.change(Upgrade, s, after)
	w := &q.Order.Working
	w.Hours = int64((s.ExpiresAt.Sub(p.Now) + time.Hour - 1) / time.Hour)
	q.Order.Covers = lastHours(s.ExpiresAt, w.Hours)
	return q, p.charge(&q.Order, w.NewHourly.Sub(w.OldHourly).Mul(exact.Int(w.Hours)))
}

// Cancel prices a downgrade to nothing, after which the subscription has run out.
func (p Pricing) Cancel(s Subscription) (Quote, error) {
	if err := billing.Refuse(p.running(s)...); err != nil {
		return Quote{}, err
	}
	after := s
	after.Units = 0
	q, err := p.downgrade(s, after)
	// The units stay, so that a renewal can bring it back as it was.
	q.After.Units, q.After.ExpiresAt, q.After.Paid = s.Units, p.Now, Paid{Anchor: p.Now}
	q.After.Renewal, q.After.Handled = None, p.Now
	return q, err
}

// downgrade works each term out on its own: a term paid with credit must not
// draw on the cash of another.
func (p Pricing) downgrade(s, after Subscription) (Quote, error) {
	q := p.change(Downgrade, s, after)
	w := &q.Order.Working
	var refund, tax exact.Number
	for _, term := range q.After.Paid.Terms {
		r := TermRefund{Term: term, Hours: int64(term.End.Sub(calendar.Later(term.Start, p.Now)) / time.Hour)}
		window, hours := lastHours(term.End, r.Hours), exact.Int(r.Hours)
		var unusedTax exact.Number
		r.Unused, unusedTax = s.Paid.unused(window)
		refundable := exact.Min(w.OldHourly.Mul(hours), r.Unused)
		r.Refund = exact.Max(refundable.Sub(w.NewHourly.Mul(hours)), exact.Number{})
		if r.Refund.Sign() > 0 {
			ownTax := unusedTax.Share(r.Refund, r.Unused)
			q.After.Paid.Spreads = append(q.After.Paid.Spreads, Spread{Over: window, Cash: r.Refund.Neg(), Tax: ownTax.Neg()})
			refund, tax = refund.Add(r.Refund), tax.Add(ownTax)
		}
		w.Hours, w.Refunds = w.Hours+r.Hours, append(w.Refunds, r)
	}
	o := &q.Order
	o.Covers = calendar.Period{Start: p.Now, End: s.ExpiresAt}
	net, err := p.round(refund.Neg())
	if err != nil {
		return q, err
	}
	o.Tax, err = p.round(tax.Neg())
	o.Amount = net + o.Tax
	return q, err
}

func (p Pricing) change(kind Kind, s, after Subscription) Quote {
	q := p.quote(kind, after)
	w := &q.Order.Working
	w.OldPlan, w.OldUnits, w.OldUnitPrice = s.Plan, s.Units, s.UnitPrice
	w.OldHourly, w.NewHourly = p.hourly(s), p.hourly(after)
	return q
}

func monthly(s Subscription) exact.Number { return s.UnitPrice.Mul(exact.Int(s.Units)) }

func (p Pricing) hourly(s Subscription) exact.Number {
	return monthly(s).Sub(monthly(s).Percent(p.Terms.Discount)).Mul(exact.Ratio(1, HoursInMonth))
}

func lastHours(end time.Time, hours int64) calendar.Period {
	return calendar.Period{Start: end.Add(-time.Duration(hours) * time.Hour), End: end}
}

// running looks at the time too: a term can be over before the worker has
// said so, and an upgrade for a negative number of hours would pay out.
func (p Pricing) running(s Subscription) []billing.Reason {
	switch {
	case s.State == Released:
		return []billing.Reason{released(s)}
	case s.State == Expired || !p.Now.Before(s.ExpiresAt):
		return []billing.Reason{billing.Because(billing.TermNotRunning, "the subscription %s has expired; renew it first", s.ID).About(string(s.ID), "", "")}
	default:
		return nil
	}
}
