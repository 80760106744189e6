package overdue

import (
	"cmp"
	"time"

	"meterbook/billing/calendar"
	"meterbook/billing/notice"
	"meterbook/billing/subscription"
)

// WarnedDeadline is the time of release that a last warning must name if it is sent now. It is later than the
// one announced when the warning first arrives late, since the release then waits out the whole grace period.
func WarnedDeadline(announced time.Time, reach notice.Reach, now time.Time) time.Time {
	arrival := cmp.Or(reach.SentAt, now)
	if arrival.Sub(reach.IssuedAt) <= subscription.Lateness {
		return announced
	}
	return calendar.Later(announced, arrival.Add(subscription.Grace))
}
