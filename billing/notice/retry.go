package notice

import (
	"errors"
	"time"

	"meterbook/billing/calendar"
)

// Rejection is a failure in which the receiver said whether, or when, to try again.
type Rejection struct {
	Err        error
	Permanent  bool          // The same message would be rejected again.
	RetryAfter time.Duration // Zero if it named no wait.
}

func (r *Rejection) Error() string { return r.Err.Error() }
func (r *Rejection) Unwrap() error { return r.Err }

// IsPermanent reports whether a failure rules out trying the same message again.
func IsPermanent(failure error) bool {
	r, ok := errors.AsType[*Rejection](failure)
	return ok && r.Permanent
}

// maxRetryAfter keeps one wrong header from silencing a receiver for good.
const maxRetryAfter = 24 * time.Hour

// RetryAfter returns the wait that the receiver asked for in a failure, up to a day.
func RetryAfter(failure error) time.Duration {
	if r, ok := errors.AsType[*Rejection](failure); ok {
		return min(max(r.RetryAfter, 0), maxRetryAfter)
	}
	return 0
}

// retryWaits span three days, so a mail server can be down for a weekend.
var retryWaits = []time.Duration{
	5 * time.Second, time.Minute, 5 * time.Minute, 30 * time.Minute, 2 * time.Hour,
	5 * time.Hour, 10 * time.Hour, 14 * time.Hour, 20 * time.Hour, 24 * time.Hour,
}

// RecordAttempt records an attempt on any channel, and plans the next if it failed. Jitter is a random number
// from 0 to 1. It shortens the wait by up to a tenth, so that messages which failed together do not return together.
func (d *Progress) RecordAttempt(failure error, now time.Time, jitter float64) {
	d.Attempts++
	switch {
	case failure == nil:
		d.State = Sent
		d.SentAt = now
		d.NextAt = time.Time{}
		d.Error = ""
	case IsPermanent(failure) || d.Attempts > len(retryWaits):
		d.giveUp(failure.Error())
	default:
		wait := retryWaits[d.Attempts-1]
		wait -= time.Duration(jitter * float64(wait/10)).Truncate(time.Millisecond)
		d.State = Pending
		d.NextAt = now.Add(max(wait, RetryAfter(failure)))
		d.Error = failure.Error()
	}
}

func (d *Progress) giveUp(reason string) {
	d.State = Failed
	d.NextAt = time.Time{}
	d.Error = reason
}

// Attempted records an attempt to send a notice, like RecordAttempt. A notice is also tried early when a later one
// is waiting behind it. Such an attempt does not count as a retry, or a busy account would run out of them in
// minutes.
func (d *Delivery) Attempted(failure error, now time.Time, jitter float64) {
	if failure != nil && !IsPermanent(failure) && d.NextAt.After(now) {
		d.NextAt = calendar.Later(d.NextAt, now.Add(RetryAfter(failure)))
		d.Error = failure.Error()
		return
	}
	d.RecordAttempt(failure, now, jitter)
}
