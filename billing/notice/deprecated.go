package notice

import "time"

// Tried records an attempt to send a message, and plans the next without jitter.
//
// Deprecated: use RecordAttempt.
func (d *Progress) Tried(failure error, now time.Time) { d.RecordAttempt(failure, now, 0) }
