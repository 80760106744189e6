package subscription

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
)

// StartTrial gives a new subscription its plan's free first term. Months is the term that is to follow it, and
// hadTrial says that the account has had a trial of the product before.
func (p Pricing) StartTrial(s Subscription, months int, hadTrial bool) (Quote, error) {
	var reasons []billing.Reason
	prepaid := p.Book.Plan(s.Plan).Prepaid
	switch {
	case prepaid == nil:
	case prepaid.Trial == 0:
		reasons = append(reasons, billing.Because(billing.TrialNotOffered, "the plan %s has no trial", s.Plan).
			About(string(s.Plan), "", ""))
	case hadTrial:
		reasons = append(reasons, billing.Because(billing.TrialUsed,
			"the account has already had its trial of %s", s.Product).About(string(s.Product), "", ""))
	}
	if err := p.checkPurchase(s, months, reasons...); err != nil {
		return Quote{}, err
	}
	trial := calendar.Period{Start: p.Now, End: p.Now.Add(prepaid.Trial)}
	s.CreatedAt, s.Handled = p.Now, p.Now
	s.State, s.Renewal = Active, Manual
	s.ExpiresAt, s.TrialEndsAt = trial.End, trial.End
	s.Paid = Paid{Anchor: trial.End}
	s.Paid.add(Term{Period: trial})

	q := p.quote(Purchase, s)
	q.Order.Covers = trial
	q.Order.Working.Trial = true
	return q, nil
}

// InTrial reports whether the subscription's trial is running.
func (s Subscription) InTrial(now time.Time) bool { return now.Before(s.TrialEndsAt) }

// EndsWithTrial reports whether the subscription has never had a paid term.
func (s Subscription) EndsWithTrial() bool {
	return !s.TrialEndsAt.IsZero() && s.ExpiresAt.Equal(s.TrialEndsAt)
}
