package metering

import (
	"errors"
	"strings"
	"time"

	"meterbook/billing"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/due"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
)

// intake stores events in one transaction.
type intake struct {
	*txn.Op
	resources map[billing.ResourceID]resources.Row // A row is zero if there is no such resource.
	sources   map[billing.Source]int64
	stored    map[identity]billing.Record // Events with the same identities as the new ones.
	archived  map[identity]usage.Tombstone
	accepted  []usage.NewEvent
	due       dueSet
}

func newIntake(o *txn.Op) *intake {
	return &intake{Op: o, resources: map[billing.ResourceID]resources.Row{}, due: dueSet{}}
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
func (in *intake) insert(events []IncomingEvent) ([]Outcome, error) {
	if err := in.loadAndLock(events); err != nil {
		return nil, err
	}
	err := in.loadStored(events)
	if err != nil {
		return nil, err
	}
	outcomes := make([]Outcome, len(events))
	for i, event := range events {
		if outcomes[i], err = in.decide(event); err != nil {
			return nil, err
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

// loadAndLock reads the events' resources. Where writers run concurrently it locks their accounts, so that no resource
// is released meanwhile, and each account's events commit in the order of their numbers.
func (in *intake) loadAndLock(events []IncomingEvent) error {
	if err := in.readResources(events); err != nil || !in.Concurrent() {
		return err
	}
	var owners []billing.AccountID
	for id, r := range in.resources {
		if r.Seq != 0 {
			owners = append(owners, r.Account)
			delete(in.resources, id)
		}
	}
	if err := accounts.Lock(in.Tx, owners...); err != nil {
		return err
	}
	in.ReadClock()
	return in.readResources(events)
}

func (in *intake) readResources(events []IncomingEvent) error {
	var unknown []billing.ResourceID
	for _, event := range events {
		if _, known := in.resources[event.Subject]; !known && event.Err == nil {
			unknown = append(unknown, event.Subject)
		}
	}
	if len(unknown) == 0 {
		return nil
	}
	found, err := resources.Summaries(in.Tx, unknown)
	if err != nil {
		return err
	}
	for _, id := range unknown {
		// The map can outlive the request, whose body holds the id.
		in.resources[billing.ResourceID(strings.Clone(string(id)))] = resources.Row{}
	}
	for _, r := range found {
		in.resources[r.ID] = r
	}
	return nil
}

// decide returns an event's outcome, and adds it to in.accepted if it is to be stored.
func (in *intake) decide(event IncomingEvent) (Outcome, error) {
	if event.Err != nil {
		return Outcome{Err: event.Err}, nil
	}
	r := in.resources[event.Subject]
	// A duplicate stays one even if it would be rejected by now, as after a release.
	if outcome, taken := in.findDuplicate(event.Event, r); taken {
		return outcome, nil
	}
	record, setsLevel, refusal := in.validateEvent(event.Event, r)
	if failed, ok := errors.AsType[lookupError](refusal); ok {
		return Outcome{}, failed.error
	}
	if refusal != nil {
		return Outcome{Err: refusal}, nil
	}
	source, err := in.sourceKey(record.Source)
	if err != nil {
		return Outcome{}, err
	}
	period := in.Catalog.At(r.Product, record.Time).Period(record.Time)
	in.accepted = append(in.accepted, usage.NewEvent{
		Record: record, Cell: usage.Cell{Period: period.Start, Resource: r.Seq}, SourceKey: source,
		SetsLevel: setsLevel,
	})
	in.stored[identity{record.Source, record.ID}] = record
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
