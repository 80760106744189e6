package overdue

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/subscription"
)

// ExpiryStep is one step toward or past a subscription's expiry: a reminder, or the expiry itself.
type ExpiryStep struct {
	After  subscription.Subscription // The subscription once the step is taken.
	Notice notice.Kind               // Empty if the step sends none.
}

// DueExpirySteps returns the steps that are due for a subscription, in order. Automatic renewals must have been
// attempted first: one that is still due is waiting for a card charge, and so does the expiry.
func (p Policy) DueExpirySteps(s subscription.Subscription, now time.Time) (steps []ExpiryStep) {
	if p.IsRenewalStepDue(s, now) {
		if s.Renewal == subscription.Auto {
			return nil
		}
		s.Handled = now // Reminders that were missed during downtime are sent as one.
		steps = append(steps, ExpiryStep{After: s, Notice: scheduledReminder(s, now)})
	} else if at := p.nextTrialReminder(s); !at.IsZero() && !at.After(now) {
		s.Handled = now
		steps = append(steps, ExpiryStep{After: s, Notice: notice.ExpiryReminder})
	}
	if s.State == subscription.Active && !now.Before(s.ExpiresAt) {
		steps = append(steps, ExpiryStep{After: s.Expire(now), Notice: notice.Expired})
	}
	return steps
}

func scheduledReminder(s subscription.Subscription, now time.Time) notice.Kind {
	switch {
	case s.State == subscription.Expired: // A book can have reminders after the expiry.
		return notice.Expired
	case !now.Before(s.ExpiresAt): // The notice of the expiry follows at once.
		return ""
	case s.Renewal == subscription.None:
		return notice.ExpiryConfirmation
	}
	return notice.ExpiryReminder
}

// ManualReminder returns the kind of notice that an admin's reminder about a subscription sends.
func ManualReminder(s subscription.Subscription) (notice.Kind, error) {
	switch s.State {
	case subscription.Active:
		return notice.ExpiryReminder, nil
	case subscription.Expired:
		return notice.Expired, nil
	default:
		return "", billing.Refuse(billing.Because(billing.AlreadyReleased, "the subscription %s has been released", s.ID).
			About(string(s.ID), "", ""))
	}
}
