package subscription

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
)

// confirmationDay is when a subscription that will not renew is asked about.
const confirmationDay = -3

// Schedule returns when the subscription's mode acts, in order: attempts to
// renew under Auto, reminders under Manual, and one question under None.
func (s Subscription) Schedule(b *book.Book) []time.Time {
	var times []time.Time
	days := []int{confirmationDay}
	switch s.Renewal {
	case Auto:
		days, times = b.Renewal.Attempts, []time.Time{s.ExpiresAt}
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

// Next returns the first time in its Schedule that has not been handled, or the zero time.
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

// LastDay is the time whose version of the book sets the terms of an automatic renewal, and the deadline for choosing it.
func (s Subscription) LastDay(now time.Time) time.Time {
	return calendar.Later(now, s.ExpiresAt.Add(-24*time.Hour))
}

// AutoDeadline is when it becomes too late to switch automatic renewal on.
func (s Subscription) AutoDeadline(b *book.Book) time.Time {
	return calendar.DaysFrom(s.ExpiresAt, -1, b.Renewal.At, b.Zone)
}

// SetRenewal changes the mode. Zero months keep those that it has, or take the shortest term.
func (p Pricing) SetRenewal(s Subscription, mode Mode, months int) (Subscription, error) {
	switch {
	case mode != Manual && mode != Auto && mode != None:
		return s, billing.Invalidf("renewal", "must be manual, auto or none")
	case s.State == Released:
		return s, billing.Refuse(released(s))
	case mode != Auto:
		months = 0
	case months == 0:
		months = s.AutoMonths(p.Book)
	}
	if mode == Auto {
		reasons := p.offers(months)
		if deadline := s.AutoDeadline(p.Book); s.Renewal != Auto && !p.Now.Before(deadline) {
			reasons = append(reasons, billing.Because(billing.TooLateForAuto,
				"automatic renewal had to be switched on before %s; renew by hand first", deadline.Format(time.RFC3339)).About(string(s.ID), "", ""))
		}
		if len(reasons) > 0 {
			return s, billing.Refuse(reasons...)
		}
	}
	if mode != s.Renewal { // Otherwise an attempt may be waiting for the card.
		s.Handled = p.Now
	}
	s.Renewal, s.RenewalMonths = mode, months
	return s, nil
}

// AutoMonths is the term that an attempt buys. If the book no longer offers
// the chosen one, it is the nearest below, so that a renewal never lapses for that.
func (s Subscription) AutoMonths(b *book.Book) int {
	months := 0
	for _, offered := range b.Renewal.Months {
		if months == 0 || offered <= s.RenewalMonths {
			months = offered
		}
	}
	return months
}

// Lateness and Grace: what is noticed this late was missed during downtime,
// and gets a day's notice from when it is noticed.
const (
	Lateness = 15 * time.Minute
	Grace    = 24 * time.Hour
)

// Expire ends a term that has run out.
func (s Subscription) Expire(now time.Time) Subscription {
	s.State, s.LockedAt = Expired, now
	if now.Sub(s.ExpiresAt) > Lateness {
		s.LockedAt = now.Add(Grace)
	}
	return s
}
