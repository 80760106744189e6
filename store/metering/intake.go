package metering

import (
	"cmp"
	"strings"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/entitlement"
	"meterbook/billing/rating"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/due"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
)

// Outcome is what became of an event: it was stored, unless it is a duplicate or has an error.
type Outcome struct {
	Duplicate bool
	Err       error
	Time      time.Time // The event's own, or the one that it was given.
}

// intake stores events in one transaction.
type intake struct {
	*txn.Op
	resources map[billing.ResourceID]resources.Row // Without a key if there is none.
	sources   map[billing.Source]int64
	stored    map[identity]billing.Record // Under the reports' identities, and so is the next.
	archived  map[identity]usage.Tombstone
	taken     []usage.NewEvent
	marks     marks
}

func newIntake(o *txn.Op) *intake {
	return &intake{Op: o, resources: map[billing.ResourceID]resources.Row{}, marks: marks{}}
}

func (in *intake) store(reports []IncomingEvent) ([]Outcome, error) {
	outcomes, err := in.storeAll(reports)
	if err != nil {
		return nil, err
	}
	return outcomes, in.marks.put(in.Tx, time.Time{})
}

func (in *intake) storeAll(reports []IncomingEvent) ([]Outcome, error) {
	if err := in.load(reports); err != nil {
		return nil, err
	}
	err := in.readRepeats(reports)
	if err != nil {
		return nil, err
	}
	outcomes := make([]Outcome, len(reports))
	for i, report := range reports {
		if outcomes[i], err = in.take(report); err != nil {
			return nil, err
		}
		if refusal := outcomes[i].Err; refusal != nil {
			if err := usage.LogRejection(in.Tx, billing.Refusal{Event: report.Event, At: in.Now, Reason: refusal.Error()}); err != nil {
				return nil, err
			}
		}
	}
	return outcomes, in.Events.Insert(in.taken)
}

// load reads the events' resources. Beside other writers it locks their accounts,
// so that no release slips in, and each account's events commit in the order of their numbers.
func (in *intake) load(reports []IncomingEvent) error {
	if err := in.readResources(reports); err != nil || !in.Concurrent() {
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
	return in.readResources(reports)
}

func (in *intake) readResources(reports []IncomingEvent) error {
	var unknown []billing.ResourceID
	for _, report := range reports {
		if _, known := in.resources[report.Subject]; !known && report.Err == nil {
			unknown = append(unknown, report.Subject)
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
		in.resources[billing.ResourceID(strings.Clone(string(id)))] = resources.Row{} // The map can outlive the request, whose body holds the id.
	}
	for _, r := range found {
		in.resources[r.ID] = r
	}
	return nil
}

// take decides what becomes of an event.
func (in *intake) take(report IncomingEvent) (Outcome, error) {
	if report.Err != nil {
		return Outcome{Err: report.Err}, nil
	}
	r := in.resources[report.Subject]
	// A repeat is a duplicate even if it would be refused by now, as after a release.
	if outcome, repeats := in.repeat(report.Event, r); repeats {
		return outcome, nil
	}
	record, setsLevel, refusal := admit(in.Op, report.Event, r)
	if refusal != nil {
		return Outcome{Err: refusal}, nil
	}
	source, err := in.source(record.Source)
	if err != nil {
		return Outcome{}, err
	}
	period := in.Catalog.At(r.Product, record.Time).Period(record.Time)
	in.taken = append(in.taken, usage.NewEvent{Record: record, Cell: usage.Cell{Period: period.Start, Resource: r.Seq}, SourceKey: source, SetsLevel: setsLevel})
	in.stored[identity{record.Source, record.ID}] = record
	// Until a period is first rated, a living resource's own mark leads to it, which saves a write for each event.
	live := r.ReleasedAt.IsZero()
	if !live || !period.Contains(in.Now) || !period.End.After(in.Instance.SettledThrough) {
		in.marks.add(DuePeriodAt(in.Op, due.Series{Account: r.Account, Product: r.Product}, record.Time, setsLevel))
	}
	if !live && period.Start.After(r.ReleasedAt) {
		err = resources.ExtendBilling(in.Tx, r.Seq, period.Start)
	}
	return Outcome{Time: record.Time}, err
}

// admit gives an event its time, and refuses it unless it can be billed.
func admit(o *txn.Op, e billing.Event, r resources.Row) (record billing.Record, setsLevel bool, refusal error) {
	record = billing.Record{Event: e, TimeByClock: e.Time.IsZero()}
	if record.Time = e.Time.Truncate(billing.Precision); record.TimeByClock {
		record.Time = o.Now
	}
	record.Time = rating.CountedAt(record.Time, r.Resource)
	if err := e.Check(); err != nil {
		return record, false, err
	}
	if r.Product == "" {
		return record, false, billing.Invalidf("subject", "%q is an unknown resource; create it before its usage is sent", e.Subject)
	}
	edition := o.Catalog.At(r.Product, record.Time)
	// A jump ahead may prove right, and a sender drops what is refused.
	u, err := edition.Intake.Admit(record.Event, r.Resource, calendar.Later(o.Now, o.ClockJump.Found))
	if err := cmp.Or(err, refuseClosed(o, r.Product, record.Time)); err != nil {
		return record, false, err
	}
	if !entitlement.HasRegion(edition.Book, r.Region) {
		return record, false, billing.Invalidf("subject", "is in the region %s, which has no prices at that time", r.Region)
	}
	setsLevel, refusal = admitLevel(o, edition, u, record.Event)
	return record, setsLevel, refusal
}

func (in *intake) source(name billing.Source) (key int64, err error) {
	if key = in.sources[name]; key == 0 {
		key, err = usage.AddSource(in.Tx, name)
		in.sources[name] = key
	}
	return key, err
}
