package subscription

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
)

// HoursInMonth turns a monthly price into an hourly one, whatever the month's length.
const HoursInMonth = 720

// TermRefund is the part of a TermChange that says what a downgrade returns.
type TermRefund struct {
	Term   calendar.Period `json:"term"`
	Hours  int64           `json:"hours"`
	Unused exact.Number    `json:"unused"` // The cash that falls in those hours.
	Refund exact.Number    `json:"refund"`
}

// Change prices an upgrade or downgrade to other units, another plan or both, for the rest of the paid terms. That
// includes a term that was bought with a scheduled change.
func (p Pricing) Change(s Subscription, plan *book.Plan, units int64) (Quote, error) {
	if err := checkUnits(units); err != nil {
		return Quote{}, err
	}
	to := Selection{plan.ID, units}
	reasons := append(p.checkRunning(s), checkChangeTo(plan, units, s.Selection())...)
	if to == s.Selection() && len(s.Paid.Changes) == 0 {
		reasons = append(reasons, noChange(plan))
	}
	if len(reasons) > 0 {
		return Quote{}, billing.Refuse(reasons...)
	}
	q, err := p.change(s, to)
	if plan.Private && plan.ID != s.Plan { // What the customer had scheduled must not take them off it.
		q.After.Scheduled = Selection{}
	}
	q.After.dropNeedlessSchedule(p.Book)
	return q, err
}

func noChange(plan *book.Plan) billing.Reason {
	if plan.Prepaid.IsFlat() {
		return billing.Because(billing.NoChange, "the subscription already has that plan").In("flat")
	}
	return billing.Because(billing.NoChange, "the subscription already has that plan and those units")
}

// Cancel prices a cancellation, which is a downgrade to no units that also ends the subscription's term now.
func (p Pricing) Cancel(s Subscription) (Quote, error) {
	if err := billing.Refuse(p.checkRunning(s)...); err != nil {
		return Quote{}, err
	}
	q, err := p.change(s, Selection{Plan: s.Plan})
	// The units stay, so that a renewal can bring it back as it was.
	q.After.Units = s.Units
	q.After.ExpiresAt = p.Now
	q.After.Paid = Paid{Anchor: p.Now}
	q.After.Scheduled = Selection{}
	if s.InTrial(p.Now) {
		q.After.TrialEndsAt = p.Now
	}
	q.After.Renewal = None
	q.After.Handled = p.Now
	return q, err
}

// change prices each paid term on its own, since each has its own price, and a term that was paid with credit must
// not be refunded from another term's cash.
func (p Pricing) change(s Subscription, to Selection) (Quote, error) {
	after := s
	after.Plan, after.Units = to.Plan, to.Units
	after.Paid.Changes = nil
	q := p.quote(Upgrade, after)
	o := &q.Order
	w := &q.Order.Working
	w.OldPlan, w.OldUnits = s.Plan, s.Units
	if len(s.Paid.Terms) == 0 { // The caller built the subscription without its terms.
		s.Paid.Terms = []calendar.Period{{Start: p.Now, End: s.ExpiresAt}}
	}
	terms := p.paidTerms(s)
	var refund, refundTax exact.Number
	for i, old := range terms {
		if to.Plan != old.Plan && !old.Trial {
			terms[i].UnitPrice = p.Book.MonthlyPriceOn(p.Book.Plan(to.Plan), s.Region, old.Months())
		}
		q.After.UnitPrice = terms[i].UnitPrice
		for _, part := range s.Paid.byDiscount(old, p.Now) {
			c := p.termChange(part, terms[i].UnitPrice)
			if tax := c.price(*o, s.Paid); c.Amount.Sign() < 0 {
				q.After.Paid.Spreads = append(q.After.Paid.Spreads, Spread{Over: c.window(), Cash: c.Amount, Tax: tax})
				refund = refund.Add(c.Amount)
				refundTax = refundTax.Add(tax)
			}
			w.add(c, *o)
		}
	}
	q.After.Paid.set(terms)
	if err := p.total(o, refund, refundTax); err != nil {
		return q, err
	}
	o.Covers = lastHours(s.ExpiresAt, w.Hours)
	if o.Amount < 0 || o.Amount == 0 && (len(w.Refunds) > 0 || s.InTrial(p.Now) && s.IsCheaper(p.Book, to)) {
		o.Kind = Downgrade
		o.Covers.Start = p.Now
	}
	return q, nil
}

// IsCheaper reports whether a selection has a lower monthly total than the subscription, at a book's prices.
func (s Subscription) IsCheaper(b *book.Book, to Selection) bool {
	monthly := func(of Selection) exact.Number {
		return b.MonthlyPrice(b.Plan(of.Plan), s.Region).Mul(exact.Int(of.Units))
	}
	return monthly(to).Cmp(monthly(s.Selection())) < 0
}

// add puts one term's change into an order's working.
func (w *Working) add(c TermChange, o Order) {
	if len(w.Changes) == 0 {
		w.OldUnitPrice = c.OldUnitPrice
		w.UnitPrice = c.UnitPrice
		w.Terms.Discount, w.Terms.Coupon = c.Discount, c.Coupon
		w.OldHourly, w.NewHourly = c.Hourly(o)
	}
	if c.IsDowngrade(o) {
		w.Refunds = append(w.Refunds, TermRefund{Term: c.Term, Hours: c.Hours, Unused: c.Unused, Refund: c.Amount.Neg()})
	}
	w.Hours += c.Hours
	w.Changes = append(w.Changes, c)
}

// total sets a change's amount: its charges with today's tax, less its refunds with the tax that was paid.
func (p Pricing) total(o *Order, refund, refundTax exact.Number) error {
	if err := p.charge(o, chargesOf(o.Working.Changes)); err != nil {
		return err
	}
	net, err := p.round(refund)
	if err != nil {
		return err
	}
	tax, err := p.round(refundTax)
	o.Working.Refunded = -net - tax
	o.Working.RefundedTax = -tax
	o.Amount = o.Amount + net + tax
	o.Tax += tax
	return err
}

func lastHours(end time.Time, hours int64) calendar.Period {
	return calendar.Period{Start: end.Add(-time.Duration(hours) * time.Hour), End: end}
}

// checkRunning returns the reason, if any, why a subscription has no running term. It checks the time as well as
// the state: a term can be over before a job has marked it expired, and an upgrade for a negative number of hours
// would pay out.
func (p Pricing) checkRunning(s Subscription) []billing.Reason {
	switch {
	case s.State == Released:
		return []billing.Reason{releasedReason(s)}
	case s.State == Expired || !p.Now.Before(s.ExpiresAt):
		return []billing.Reason{
			billing.Because(billing.TermNotRunning, "the subscription %s has expired; renew it first", s.ID).
				About(string(s.ID), "", ""),
		}
	default:
		return nil
	}
}
