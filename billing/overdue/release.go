package overdue

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/notice"
	"meterbook/billing/subscription"
)

// Step is what a coming release needs now.
type Step string

// The steps.
const (
	Wait    Step = "wait"
	Warn    Step = "warn"    // Issue the last warning, and note it in the deadline.
	Stall   Step = "stall"   // The warning reached nobody: alert the staff.
	Release Step = "release" // The warning has run.
)

// recheck is how often a stalled release looks at its warning again.
const recheck = time.Hour

// Advance moves a deadline toward the time that is wanted, which is zero if no
// release is. Reach is that of its warning, if it has one.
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
		d.At = now.Add(recheck)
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
