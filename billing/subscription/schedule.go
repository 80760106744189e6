package subscription

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
)

// confirmationDay is the day, counted from the expiry, on which a customer is asked to confirm not renewing.
const confirmationDay = -3

// Schedule returns the times of the subscription's renewal steps, in order: attempts to renew under Auto, reminders
// under Manual, and one request to confirm under None.
func (s Subscription) Schedule(b *book.Book) []time.Time {
	var times []time.Time
	days := []int{confirmationDay}
	switch s.Renewal {
	case Auto:
		days = b.Renewal.Attempts
		times = []time.Time{s.ExpiresAt}
	case Manual:
		days = b.Renewal.Reminders
	case None:
	}
	for _, day := range days {
		times = append(times, calendar.DaysFrom(s.ExpiresAt, day, b.Renewal.At, b.Zone))
	}
	slices.SortFunc(times, time.Time.Compare)
	return times
}

// Next returns the first time in the subscription's Schedule that has not been handled, or the zero time.
func (s Subscription) Next(b *book.Book) time.Time {
	if s.State == Released {
		return time.Time{}
	}
	for _, t := range s.Schedule(b) {
		if t.After(s.Handled) {
			return t
		}
	}
	return time.Time{}
}

// LastDay returns the start of the term's last 24 hours, or now if that has passed. The version of the book in
// effect then sets the options for an automatic renewal, and the deadline for choosing it.
func (s Subscription) LastDay(now time.Time) time.Time {
	return calendar.Later(now, s.ExpiresAt.Add(-24*time.Hour))
}

// AutoDeadline is when it becomes too late to switch automatic renewal on.
func (s Subscription) AutoDeadline(b *book.Book) time.Time {
	return calendar.DaysFrom(s.ExpiresAt, -1, b.Renewal.At, b.Zone)
}

// SetRenewal returns the subscription with another renewal mode. Under Auto, zero months keep the current choice,
// or take the shortest term.
func (p Pricing) SetRenewal(s Subscription, mode Mode, months int) (Subscription, error) {
	switch {
	case mode != Manual && mode != Auto && mode != None:
		return s, billing.Invalidf("renewal", "must be manual, auto or none")
	case s.State == Released:
		return s, billing.Refuse(releasedReason(s))
	case mode != Auto:
		months = 0
	case months == 0:
		months = s.AutoMonths(p.Book)
	}
	if mode == Auto {
		reasons := p.checkTermOffered(months)
		if deadline := s.AutoDeadline(p.Book); s.Renewal != Auto && !p.Now.Before(deadline) {
			reasons = append(reasons, billing.Because(billing.TooLateForAuto,
				"automatic renewal had to be turned on before %s; renew manually first", deadline.Format(time.RFC3339)).
				About(string(s.ID), "", ""))
		}
		if len(reasons) > 0 {
			return s, billing.Refuse(reasons...)
		}
	}
	if mode != s.Renewal { // With the same mode, an attempt may be waiting for a card charge.
		s.Handled = p.Now
	}
	s.Renewal, s.RenewalMonths = mode, months
	return s, nil
}

// AutoTerm returns the months for which a running subscription renews automatically, or zero if it does not.
func (s Subscription) AutoTerm(b *book.Book) int {
	if s.State != Active || s.Renewal != Auto {
		return 0
	}
	return s.AutoMonths(b)
}

// AutoMonths returns how many months an automatic renewal buys. If the book no longer offers the chosen term, it
// takes the next shorter one, or else the shortest, so that the renewal does not fail.
func (s Subscription) AutoMonths(b *book.Book) int {
	months := 0
	for _, offered := range b.Renewal.Months {
		if months == 0 || offered <= s.RenewalMonths {
			months = offered
		}
	}
	return months
}

const (
	// Lateness is how late a deadline can be processed before it counts as missed during downtime.
	Lateness = 15 * time.Minute
	// Grace is the notice that a customer gets before a release, and before a suspension that was missed.
	Grace = 24 * time.Hour
)

// Expire returns the subscription as expired. If the expiry was missed during downtime, its resources get a grace
// period before they are suspended.
func (s Subscription) Expire(now time.Time) Subscription {
	s.State, s.LockedAt = Expired, now
	if now.Sub(s.ExpiresAt) > Lateness {
		s.LockedAt = now.Add(Grace)
	}
	return s
}
