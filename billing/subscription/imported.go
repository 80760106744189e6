package subscription

import (
	"cmp"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
)

// Imported is the running term of a subscription that was sold in another system.
type Imported struct {
	ExpiresAt time.Time     // It must be in the future.
	Months    int           // The length of each term; zero if it is not known.
	UnitPrice *exact.Number // For a month, before the account's discount; nil for the book's.
	Renewal   Mode
	Trial     bool
}

// Import takes over a subscription, given its ids, plan, region and units. Its order is for nothing and pays no cash,
// so nothing of it can be refunded. The plan may be closed, since the customer is not new to it.
func (p Pricing) Import(s Subscription, in Imported) (Quote, error) {
	plan := p.Book.Plan(s.Plan)
	reasons := checkPlanAllows(plan, s.Units, 0)
	s.Renewal = in.Renewal
	if in.Renewal == Auto && plan.Prepaid != nil {
		s.RenewalMonths = cmp.Or(in.Months, s.AutoMonths(p.Book))
		reasons = append(reasons, p.checkTermOffered(s.RenewalMonths)...)
	}
	if err := cmp.Or(checkUnits(s.Units), billing.Refuse(reasons...), p.checkExpiry(s.ID, in.ExpiresAt)); err != nil {
		return Quote{}, err
	}
	s.State = Active
	s.CreatedAt = p.Now
	s.ExpiresAt = in.ExpiresAt
	s.Handled = p.Now // Reminders and attempts whose time has passed were the other system's.
	s.Paid = Paid{Anchor: in.ExpiresAt}
	months := 0
	if in.Trial {
		s.TrialEndsAt = in.ExpiresAt
		s.Paid.add(Term{Period: calendar.Period{Start: p.Now, End: in.ExpiresAt}})
	} else {
		months = p.addImportedTerms(&s, in)
	}

	q := p.quote(Purchase, s)
	q.Order.Covers = calendar.Period{Start: s.Paid.Terms[0].Start, End: in.ExpiresAt}
	w := &q.Order.Working
	w.Imported, w.Trial, w.Months = true, in.Trial, months
	return q, nil
}

// addImportedTerms counts terms back from the expiry until one has begun, and returns how many months they have.
func (p Pricing) addImportedTerms(s *Subscription, in Imported) (months int) {
	before := func(months int) time.Time { return calendar.AddMonths(in.ExpiresAt, -months, p.Book.Zone).UTC() }
	for before(months).After(p.Now) {
		months += max(in.Months, 1)
	}
	s.UnitPrice = p.Book.MonthlyPriceOn(p.Book.Plan(s.Plan), s.Region, max(in.Months, 1))
	if in.UnitPrice != nil {
		s.UnitPrice = *in.UnitPrice
	}
	length := cmp.Or(in.Months, months)
	for left := months; left > 0; left -= length {
		s.Paid.add(Term{
			Period:    calendar.Period{Start: before(left), End: before(left - length)},
			TermPrice: TermPrice{UnitPrice: s.UnitPrice, Discount: p.Terms.Discount},
		})
	}
	return months
}
