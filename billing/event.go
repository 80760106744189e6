package billing

import (
	"cmp"
	"time"
)

// Event is one usage record as it was reported.
type Event struct {
	Source  Source
	ID      EventID
	Type    EventType
	Subject ResourceID
	Time    time.Time // Zero if the sender gave no time.
	Data    Data
	// EarlyBy is how long before Time the sender dated an event that counts at its resource's start instead.
	// It keeps such events in order.
	EarlyBy time.Duration `json:"-"`
}

// Fields that any event may carry without its book declaring them.
const (
	FieldStarted = "started"
	FieldOwner   = "owner"
	FieldURL     = "url"
)

// Precision is the smallest unit of time that is stored.
const Precision = time.Microsecond

// Check refuses an event whose id, source, type or subject is missing or malformed.
func (e Event) Check() error {
	return cmp.Or(
		CheckName("id", e.ID),
		CheckName("source", e.Source),
		CheckName("type", e.Type),
		CheckName("subject", e.Subject),
	)
}

// Record is an event that has been stored.
type Record struct {
	Event
	Seq         EventSeq
	TimeByClock bool // The server supplied the time, so it is ignored when comparing duplicates.
	Voided      bool // An admin has excluded it from rating.
}

// Refusal is a rejected event, as far as it could be read, with the reason.
type Refusal struct {
	Event
	Seq    int64
	At     time.Time
	Reason string
}
