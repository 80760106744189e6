package overdue

import (
	"cmp"
	"time"

	"meterbook/billing/calendar"
	"meterbook/billing/notice"
	"meterbook/billing/subscription"
)

// WarnedDeadline returns the release time that a last warning must state if it is sent now. If the warning first
// arrives late, that is later than the announced time, since the customer still gets the whole grace period.
func WarnedDeadline(announced time.Time, reach notice.Reach, now time.Time) time.Time {
	arrival := cmp.Or(reach.SentAt, now)
	if arrival.Sub(reach.IssuedAt) <= subscription.Lateness {
		return announced
	}
	return calendar.Later(announced, arrival.Add(subscription.Grace))
}
