package billing

import (
	"time"
)

// Event is one usage record as it was reported.
type Event struct {
	Source  Source
	ID      EventID
	Type    EventType
	Subject ResourceID
	Time    time.Time // Zero if the sender left it to the clock.
	Data    Data
}

// Fields that any event may carry without its book declaring them.
const (
	FieldStarted = "started"
	FieldOwner   = "owner"
	FieldURL     = "url"
)

// Precision is the finest step of time that is stored.
const Precision = time.Microsecond

// Check refuses an event whose envelope is incomplete.
func (e Event) Check() error {
	for _, field := range [...][2]string{
		{"id", string(e.ID)}, {"source", string(e.Source)}, {"type", string(e.Type)}, {"subject", string(e.Subject)},
	} {
		if err := CheckName(field[0], field[1]); err != nil {
			return err
		}
	}
	return nil
}

// Record is an event that has been stored.
type Record struct {
	Event
	Seq         EventSeq
	TimeByClock bool // The sender gave no time, so it is no part of the content.
	Voided      bool // An admin has taken it out of rating.
}

// Refusal is an event that was not stored, as far as it could be read.
type Refusal struct {
	Event
	Seq    int64
	At     time.Time
	Reason string
}
