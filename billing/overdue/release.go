package overdue

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/notice"
	"meterbook/billing/subscription"
)

// Step is the action that a scheduled release needs now.
type Step string

// The steps toward a release.
const (
	Wait    Step = "wait"
	Warn    Step = "warn"    // Issue the last warning, and note it in the deadline.
	Stall   Step = "stall"   // The warning reached nobody: alert the staff.
	Release Step = "release" // The warning's notice period is over.
)

// recheckInterval is how often a stalled release checks its warning again.
const recheckInterval = time.Hour

// Advance returns a release's updated deadline, and the step to take now. Wanted is when the policy calls for the
// release, or zero if it does not. Reach is the delivery status of the last warning, if one was issued.
func Advance(d billing.Deadline, wanted time.Time, reach notice.Reach, now time.Time) (billing.Deadline, Step) {
	// A release that fell due during downtime is announced again: nobody could pay then.
	if d.Warning == 0 || wanted.IsZero() || wanted.After(d.At) || now.Sub(d.At) > subscription.Lateness {
		d = billing.Deadline{At: wanted}
	}
	switch {
	case d.At.IsZero() || now.Before(NextStep(d)):
		return d, Wait
	case d.Warning == 0:
		return billing.Deadline{At: calendar.Later(d.At, now.Add(subscription.Grace))}, Warn
	case reach.Deliveries == 0:
		return d, Release
	case reach.SentAt.IsZero():
		d.At = now.Add(recheckInterval)
		return d, Stall
	case reach.SentAt.Sub(reach.IssuedAt) > subscription.Lateness && now.Before(reach.SentAt.Add(subscription.Grace)):
		d.At = reach.SentAt.Add(subscription.Grace)
		return d, Wait
	}
	return d, Release
}

// NextStep is when a deadline next needs attention, or the zero time.
func NextStep(d billing.Deadline) time.Time {
	if d.Warning == 0 && !d.At.IsZero() {
		return d.At.Add(-subscription.Grace)
	}
	return d.At
}
