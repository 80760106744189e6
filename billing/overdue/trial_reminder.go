package overdue

import (
	"time"

	"meterbook/billing/notice"
	"meterbook/billing/subscription"
)

// trialReminderLead is how long before its first charge a trial is reminded of, if its book has no earlier reminder.
const trialReminderLead = 3 * day

// nextTrialReminder returns the next reminder of a trial that renews automatically, or the zero time. Its reminders are
// those of a manual renewal that come before the first attempt.
func (p Policy) nextTrialReminder(s subscription.Subscription) time.Time {
	if s.State != subscription.Active || s.Renewal != subscription.Auto || !s.EndsWithTrial() {
		return time.Time{}
	}
	firstAfter := func(mode subscription.Mode, t time.Time) time.Time {
		as := s
		as.Renewal, as.Handled = mode, t
		return p.NextRenewalStep(as)
	}
	firstAttempt := firstAfter(subscription.Auto, s.CreatedAt)
	isInTime := func(t time.Time) bool { return !t.IsZero() && t.Before(firstAttempt) }
	if !isInTime(firstAfter(subscription.Manual, s.CreatedAt)) {
		return Upcoming(s.Handled, firstAttempt.Add(-trialReminderLead))
	}
	if next := firstAfter(subscription.Manual, s.Handled); isInTime(next) {
		return next
	}
	return time.Time{}
}

// TrialFacts returns the facts for a reminder that a trial renews automatically, given its next attempt.
func TrialFacts(s subscription.Subscription, next Attempt, dueAt time.Time) notice.Facts {
	return notice.Facts{
		Product: s.Product, Subscription: s.ID, Date: s.ExpiresAt, Trial: true,
		AutoRenews: true, Amount: next.Order.Amount, Deadline: dueAt,
	}
}
