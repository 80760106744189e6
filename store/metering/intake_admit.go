package metering

import (
	"errors"
	"sync"

	"meterbook/store/internal/txn"
)

// minEventsToOverlap is how many events make it worth starting a goroutine for them.
const minEventsToOverlap = 64

// prepare does what must precede the decisions on some events, and returns their admissions. Those need no database,
// so for many events they are worked out while the database is busy with the rest.
func (in *intake) prepare(events []IncomingEvent) (_ []admission, err error) {
	admissions := make([]admission, len(events))
	admitAll := func() {
		for i, event := range events {
			if event.Err == nil {
				admissions[i] = in.admit(event.Event, in.resourceOf(event.Event))
			}
		}
	}
	if len(events) < minEventsToOverlap {
		admitAll()
		return admissions, in.loadStored(events)
	}
	var admitting sync.WaitGroup
	var panicked error
	admitting.Go(func() {
		defer txn.RecoverInto(&panicked)
		admitAll()
	})
	if err = in.loadStored(events); err == nil {
		err = in.Events.PrepareInsert()
	}
	admitting.Wait()
	return admissions, errors.Join(err, panicked)
}
