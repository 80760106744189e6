package metering

import (
	"errors"
	"time"

	"meterbook/billing"
	"meterbook/store/internal/due"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
)

// intake stores events in one transaction.
type intake struct {
	*txn.Op
	cache     *resourceCache
	resources map[billing.ResourceID]*loadedResource // Nil for a resource that does not exist.
	sources   map[billing.Source]int64
	stored    map[identity]*billing.Record // Events with the same identities as the new ones.
	archived  map[identity]usage.Tombstone
	accepted  []usage.NewEvent
	due       dueSet

	// assumeNew leaves it to the database's unique index to find the events that are stored already.
	assumeNew bool
}

// newIntake prepares for a number of events.
func newIntake(o *txn.Op, events int) *intake {
	return &intake{
		Op: o, cache: new(resourceCache), resources: make(map[billing.ResourceID]*loadedResource, events),
		stored: make(map[identity]*billing.Record, events), accepted: make([]usage.NewEvent, 0, events), due: dueSet{},
	}
}

// store inserts the valid events, and queues their periods for settlement.
func (in *intake) store(events []IncomingEvent) ([]Outcome, error) {
	outcomes, err := in.insert(events)
	if err != nil {
		return nil, err
	}
	return outcomes, in.due.enqueue(in.Tx, time.Time{})
}

// insert inserts the valid events, and logs the rejected ones. It collects their periods in in.due.
// The events must have been through loadAndLock.
func (in *intake) insert(events []IncomingEvent) ([]Outcome, error) {
	admissions, err := in.prepare(events)
	if err != nil {
		return nil, err
	}
	outcomes := make([]Outcome, len(events))
	for i, event := range events {
		if outcomes[i], err = in.decide(event, &admissions[i]); err != nil {
			return nil, err
		}
		if outcomes[i].Err != nil && in.assumeNew { // It may be a duplicate, and will not reach the index.
			in.assumeNew = false
			if err := in.loadStored(events[i:]); err != nil {
				return nil, err
			}
			if outcomes[i], err = in.decide(event, &admissions[i]); err != nil {
				return nil, err
			}
		}
		if refusal := outcomes[i].Err; refusal != nil {
			rejected := billing.Refusal{Event: event.Event, At: in.Now, Reason: refusal.Error()}
			if err := usage.LogRejection(in.Tx, rejected); err != nil {
				return nil, err
			}
		}
	}
	return outcomes, in.Events.Insert(in.accepted)
}

// decide returns an event's outcome, and adds it to in.accepted if it is to be stored.
func (in *intake) decide(event IncomingEvent, a *admission) (Outcome, error) {
	if event.Err != nil {
		return Outcome{Err: event.Err}, nil
	}
	r := in.resourceOf(event.Event)
	// A duplicate stays one even if it would be rejected by now, as after a release.
	if outcome, taken := in.findDuplicate(event.Event, r); taken {
		return outcome, nil
	}
	setsLevel, refusal := in.validate(a, r)
	if failed, ok := errors.AsType[lookupError](refusal); ok {
		return Outcome{}, failed.error
	}
	if refusal != nil {
		return Outcome{Err: refusal}, nil
	}
	record, period := a.record, a.period
	source, err := in.sourceKey(record.Source)
	if err != nil {
		return Outcome{}, err
	}
	in.accepted = append(in.accepted, usage.NewEvent{
		Record: record, Cell: usage.Cell{Period: period.Start, Resource: r.Seq}, SourceKey: source,
		SetsLevel: setsLevel, JSON: a.json,
	})
	in.stored[identity{record.Source, record.ID}] = &in.accepted[len(in.accepted)-1].Record
	// Until a period is first rated, a live resource's recurring entry in the queue leads to it,
	// which saves a write for each event.
	live := r.ReleasedAt.IsZero()
	if !live || !period.Contains(in.Now) || !period.End.After(in.Instance.SettledThrough) {
		in.due.add(DuePeriodAt(in.Op, due.Series{Account: r.Account, Product: r.Product}, record.Time, setsLevel))
	}
	if !live && period.Start.After(r.ReleasedAt) {
		err = resources.ExtendBilling(in.Tx, r.Seq, period.Start)
	}
	return Outcome{Time: record.Time, series: due.Series{Account: r.Account, Product: r.Product}}, err
}

func (in *intake) sourceKey(name billing.Source) (key int64, err error) {
	key = in.sources[name]
	if key == 0 {
		key, err = usage.AddSource(in.Tx, name)
		in.sources[name] = key
	}
	return key, err
}
