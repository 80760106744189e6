package subscription

import (
	"fmt"
	"slices"
	"strconv"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/entitlement"
	"meterbook/billing/exact"
)

// Limits on a subscription.
const (
	maxUnits      = 1_000_000_000
	maxYearsAhead = 30
)

// Purchase prices a new subscription, given its ids, plan, region and units.
func (p Pricing) Purchase(s Subscription, months int) (Quote, error) {
	if err := p.checkPurchase(s, months); err != nil {
		return Quote{}, err
	}
	s.CreatedAt = p.Now
	s.Renewal = Manual
	return p.addTerm(Purchase, s, months)
}

// checkPurchase refuses a new subscription that the book does not offer, or for some further reasons.
func (p Pricing) checkPurchase(s Subscription, months int, further ...billing.Reason) error {
	if err := checkUnits(s.Units); err != nil {
		return err
	}
	plan := p.Book.Plan(s.Plan)
	reasons := append(entitlement.Closed(plan, p.Book.Region(s.Region)), checkPlanAllows(plan, s.Units, 0)...)
	if plan.Prepaid != nil {
		reasons = append(reasons, p.checkTermOffered(months)...)
	}
	return billing.Refuse(append(reasons, further...)...)
}

// Renew prices another term, at today's price and with any scheduled change. It follows the running term or, after
// expiry, starts now.
func (p Pricing) Renew(s Subscription, months int) (Quote, error) {
	if s.State == Released {
		return Quote{}, billing.Refuse(releasedReason(s))
	}
	if err := billing.Refuse(append(p.checkTermOffered(months), p.checkScheduled(s)...)...); err != nil {
		return Quote{}, err
	}
	return p.addTerm(Renewal, s, months)
}

func (p Pricing) addTerm(kind Kind, s Subscription, months int) (Quote, error) {
	afterExpiry := s.State == Expired
	if s.State != Active {
		s.Paid = Paid{Anchor: p.Now, FellBack: s.Paid.FellBack}
		s.ExpiresAt = p.Now
	}
	last, next := s.LastSelection(), s.NextSelection(p.Book)
	s = s.withScheduledPaid(p.Book)
	s.Paid.Months += months
	term := calendar.Period{Start: s.ExpiresAt, End: calendar.AddMonths(s.Paid.Anchor, s.Paid.Months, p.Book.Zone).UTC()}
	if err := p.checkExpiry(s.ID, term.End); err != nil {
		return Quote{}, err
	}
	// If this renewal was missed during downtime, the new term's attempts may be due already.
	s.Handled = calendar.Earlier(p.Now, term.Start)
	s.State = Active
	s.ExpiresAt = term.End
	s.Release = billing.Deadline{}
	s.UnitPrice = p.Book.MonthlyPriceOn(p.Book.Plan(next.Plan), s.Region, months)

	q := p.quote(kind, s)
	q.After.Paid.add(Term{Period: term, TermPrice: TermPrice{UnitPrice: s.UnitPrice, Discount: p.Terms.Discount}})
	o := &q.Order
	w := &q.Order.Working
	o.Covers, w.Months, w.AfterExpiry = term, months, afterExpiry
	w.Discounts = p.discountSpans(q.After, months)
	q.After.Paid.Discounts = append(q.After.Paid.Discounts, w.Discounts...)
	o.Plan, o.Units = next.Plan, next.Units
	if next != last {
		w.OldPlan, w.OldUnits = last.Plan, last.Units
	}
	var err error
	if w.List, err = p.round(s.UnitPrice.Mul(exact.Int(o.Units)).Mul(exact.Int(int64(months)))); err != nil {
		return q, err
	}
	if w.Discount, err = p.round(w.List.Number().Percent(w.meanDiscount()).Neg()); err != nil {
		return q, err
	}
	return q, p.charge(o, (w.List + w.Discount).Number())
}

func (p Pricing) checkExpiry(id billing.SubscriptionID, expiry time.Time) error {
	if !expiry.After(p.Now.AddDate(maxYearsAhead, 0, 0)) {
		return nil
	}
	return billing.Refuse(billing.Because(billing.TermTooLong,
		"a subscription can be paid at most %d years ahead", maxYearsAhead).
		About(string(id), "", strconv.Itoa(maxYearsAhead)))
}

// checkTermOffered returns the reason, if any, why a term of so many months cannot be bought.
func (p Pricing) checkTermOffered(months int) []billing.Reason {
	offered := p.Book.Renewal.Months
	if slices.Contains(offered, months) {
		return nil
	}
	return []billing.Reason{billing.Because(billing.TermNotOffered,
		"a term of %d months is not offered; choose from %v", months, offered).
		About("months", strconv.Itoa(months), fmt.Sprint(offered))}
}

func checkUnits(units int64) error {
	if units < 0 || units > maxUnits {
		return billing.Invalidf("units", "must be from 1 to %d", maxUnits)
	}
	return nil
}

// checkPlanAllows returns the reason, if any, why a plan cannot be subscribed to with so many units. A subscription
// that has more than the maximum already, since that was lowered, may keep them.
func checkPlanAllows(plan *book.Plan, units, has int64) []billing.Reason {
	switch {
	case plan.Prepaid == nil:
		return []billing.Reason{billing.Because(billing.NotPrepaid,
			"the plan %s is not prepaid, so it has no subscriptions", plan.ID).
			About(string(plan.ID), "", "")}
	case units < plan.Prepaid.Minimum:
		return []billing.Reason{billing.Because(billing.BelowMinimum,
			"the minimum of the plan %s is %d units", plan.ID, plan.Prepaid.Minimum).
			About(string(plan.ID), strconv.FormatInt(units, 10), strconv.FormatInt(plan.Prepaid.Minimum, 10))}
	case plan.Prepaid.Maximum > 0 && units > max(plan.Prepaid.Maximum, has):
		return []billing.Reason{billing.Because(billing.AboveMaximum,
			"the maximum of the plan %s is %d", plan.ID, plan.Prepaid.Maximum).
			About(string(plan.ID), strconv.FormatInt(units, 10), strconv.FormatInt(plan.Prepaid.Maximum, 10))}
	}
	return nil
}

// checkChangeTo returns the reasons, if any, why a selection cannot change to some units of a plan.
func checkChangeTo(plan *book.Plan, units int64, from Selection) []billing.Reason {
	if plan.ID == from.Plan {
		return checkPlanAllows(plan, units, from.Units)
	}
	return append(checkPlanAllows(plan, units, 0), entitlement.Closed(plan, nil)...)
}

func releasedReason(s Subscription) billing.Reason {
	return billing.Because(billing.AlreadyReleased, "the subscription %s has been released; buy a new one", s.ID).
		About(string(s.ID), "", "")
}
