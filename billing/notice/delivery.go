package notice

import (
	"time"

	"meterbook/billing"
)

// DeliveryID identifies a delivery.
type DeliveryID int64

// Channel is a way to send a notice, such as e-mail or a chat service.
type Channel string

// Email goes through the operator's SMTP server.
const Email Channel = "email"

// State is the status of a delivery.
type State string

// The states of a delivery.
const (
	Pending    State = "pending"
	Accepted   State = "accepted" // The provider has queued it, and has not confirmed its arrival.
	Sent       State = "sent"
	Failed     State = "failed"     // It was rejected for good, or has used up its retries.
	Superseded State = "superseded" // It was delayed until it was no longer true, and was dropped.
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

	MessageID  string // The left part of a mail's Message-ID, or the provider's id of an accepted message.
	AcceptedAt time.Time
}

// Progress is the state and the retry schedule of a message that is being sent.
type Progress struct {
	State    State
	Attempts int
	NextAt   time.Time
	SentAt   time.Time
	Error    string
}

// Reach says whether a notice has been delivered to anyone.
type Reach struct {
	IssuedAt   time.Time
	Deliveries int
	SentAt     time.Time // When the first delivery succeeded; zero if none has.
}
