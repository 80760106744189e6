package notice

import (
	"time"

	"meterbook/billing"
)

// DeliveryID numbers the deliveries.
type DeliveryID int64

// Channel is a way to reach someone.
type Channel string

// Email goes through the operator's SMTP server.
const Email Channel = "email"

// State is how far a delivery has got.
type State string

// The states of a delivery. Failed has used up its retries.
const (
	Pending State = "pending"
	Sent    State = "sent"
	Failed  State = "failed"
)

// Delivery is one notice on its way to one address.
type Delivery struct {
	ID       DeliveryID
	Notice   Notice
	Channel  Channel
	Address  string
	Language billing.Language
	Zone     string
	Target   TargetID // Zero for e-mail.
	Progress
}

// Progress is how far sending something has got.
type Progress struct {
	State    State
	Attempts int
	NextAt   time.Time
	SentAt   time.Time
	Error    string
}

// retryWaits span three days, so a mail server can be down for a weekend.
var retryWaits = []time.Duration{
	5 * time.Second, time.Minute, 5 * time.Minute, 30 * time.Minute, 2 * time.Hour,
	5 * time.Hour, 10 * time.Hour, 14 * time.Hour, 20 * time.Hour, 24 * time.Hour,
}

// Tried records an attempt, and plans the next if it failed.
func (d *Progress) Tried(failure error, now time.Time) {
	d.Attempts++
	switch {
	case failure == nil:
		d.State, d.SentAt, d.NextAt, d.Error = Sent, now, time.Time{}, ""
	case d.Attempts > len(retryWaits):
		d.State, d.NextAt, d.Error = Failed, time.Time{}, failure.Error()
	default:
		d.State, d.NextAt, d.Error = Pending, now.Add(retryWaits[d.Attempts-1]), failure.Error()
	}
}

// Reach is whether a notice got to anyone.
type Reach struct {
	IssuedAt   time.Time
	Deliveries int
	SentAt     time.Time // Of the first that succeeded.
}
