package store

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/entitlement"
	"meterbook/billing/rating"
	"meterbook/store/accounts"
	"meterbook/store/due"
	"meterbook/store/resources"
	"meterbook/store/usage"
)

// Outcome is what became of an event: it was stored, unless it is a duplicate or has an error.
type Outcome struct {
	Duplicate bool
	Err       error
	Time      time.Time // The event's own, or the one that it was given.
}

// intake stores events in one transaction.
type intake struct {
	*op
	resources map[billing.ResourceID]resources.Row // Without a key if there is none.
	sources   map[billing.Source]int64
	marks     marks
}

func (o *op) newIntake() *intake {
	return &intake{op: o, resources: map[billing.ResourceID]resources.Row{}, sources: map[billing.Source]int64{}, marks: marks{}}
}

func (in *intake) store(reports []Report) ([]Outcome, error) {
	outcomes, err := in.storeAll(reports)
	if err != nil {
		return nil, err
	}
	return outcomes, in.marks.put(in.Tx, time.Time{})
}

func (in *intake) storeAll(reports []Report) ([]Outcome, error) {
	if err := in.load(reports); err != nil {
		return nil, err
	}
	began := time.Now()
	outcomes, open := make([]Outcome, len(reports)), marks{}
	for i, report := range reports {
		var err error
		if outcomes[i], err = in.storeOne(report, open); err != nil {
			return nil, err
		}
		if refusal := outcomes[i].Err; refusal != nil {
			if err := usage.LogRefusal(in.Tx, billing.Refusal{Event: report.Event, At: in.now, Reason: refusal.Error()}); err != nil {
				return nil, err
			}
		}
	}
	if time.Since(began) > closingMargin/2 {
		for _, m := range open {
			in.marks.add(m)
		}
	}
	return outcomes, nil
}

// load reads the events' resources. Beside other writers it locks their accounts,
// so that no release slips in, and each account's events commit in the order of their numbers.
func (in *intake) load(reports []Report) error {
	if err := in.readResources(reports); err != nil || !in.Concurrent() {
		return err
	}
	owners := map[billing.AccountID]bool{}
	for _, r := range in.resources {
		owners[r.Account] = true
	}
	for _, id := range slices.Sorted(maps.Keys(owners)) {
		if err := accounts.Lock(in.Tx, id); err != nil {
			return err
		}
	}
	in.readClock()
	maps.DeleteFunc(in.resources, func(_ billing.ResourceID, r resources.Row) bool { return r.Seq != 0 })
	return in.readResources(reports)
}

func (in *intake) readResources(reports []Report) error {
	for _, report := range reports {
		if _, known := in.resources[report.Subject]; !known && report.Err == nil {
			r, _, err := resources.Brief(in.Tx, report.Subject)
			if err != nil {
				return err
			}
			in.resources[report.Subject] = r
		}
	}
	return nil
}

// closingMargin is how near its end a period must be for its events to mark it.
// Before then a live resource's own mark will do, which saves a write for each event.
const closingMargin = time.Minute

func (in *intake) storeOne(report Report, open marks) (Outcome, error) {
	r := in.resources[report.Subject]
	if report.Err != nil {
		return Outcome{Err: report.Err}, nil
	}
	traces, err := in.traces(report.ID)
	if outcome, archived := in.compareTraces(traces, report.Event, r); archived || err != nil {
		return outcome, err
	}
	record, setsLevel, refusal := in.admit(report.Event, r)
	if refusal != nil {
		return in.repeat(report.Event, r, refusal)
	}
	source, err := in.source(record.Source)
	if err != nil {
		return Outcome{}, err
	}
	period := in.catalog.At(r.Product, record.Time).Period(record.Time)
	isNew, err := usage.Insert(in.Tx, record, usage.Place{Source: source, Resource: r.Seq, Period: period.Start, SetsLevel: setsLevel})
	if err != nil {
		return Outcome{}, err
	}
	if !isNew {
		return in.repeat(report.Event, r, nil)
	}
	marked := in.marks
	if r.ReleasedAt.IsZero() && period.Contains(in.now) && period.Contains(in.now.Add(closingMargin)) {
		marked = open
	}
	marked.add(in.mark(due.Series{Account: r.Account, Product: r.Product}, record.Time, setsLevel))
	return Outcome{Time: record.Time}, nil
}

// admit gives an event its time, and refuses it unless it can be billed.
func (o *op) admit(e billing.Event, r resources.Row) (record billing.Record, setsLevel bool, refusal error) {
	record = billing.Record{Event: e, TimeByClock: e.Time.IsZero()}
	if record.Time = e.Time.Truncate(billing.Precision); record.TimeByClock {
		record.Time = o.now
	}
	if err := e.Check(); err != nil {
		return record, false, err
	}
	if r.Product == "" {
		return record, false, billing.Invalidf("subject", "%q is an unknown resource; create it before its usage is sent", e.Subject)
	}
	edition := o.catalog.At(r.Product, record.Time)
	u, err := edition.Intake.Admit(record.Event, r.Resource, o.now)
	if err := cmp.Or(err, o.refuseClosed(r.Product, record.Time)); err != nil {
		return record, false, err
	}
	if !entitlement.HasRegion(edition.Book, r.Region) {
		return record, false, billing.Invalidf("subject", "is in the region %s, which has no prices at that time", r.Region)
	}
	setsLevel = u.Kind.SetsLevel()
	for _, later := range o.catalog.Editions(r.Product)[edition.Version:] {
		if kind := later.Event(e.Type); kind != nil && kind.SetsLevel() {
			if _, err := later.Intake.Read(record.Event); err != nil {
				return record, false, billing.Invalidf("data", "sets a level that version %d of the book cannot read: %v", later.Version, err)
			}
			setsLevel = true
		}
	}
	return record, setsLevel, nil
}

// repeat compares an event with the stored one that has its identity. A repeat
// is a duplicate even if it would be refused by now, as after a release.
func (o *op) repeat(e billing.Event, r resources.Row, refusal error) (Outcome, error) {
	stored, found, err := usage.Find(o.Tx, e.Source, e.ID)
	if err != nil || !found {
		return Outcome{Err: refusal}, err
	}
	return o.compare(stored, e, r), nil
}

func (o *op) compare(stored billing.Record, e billing.Event, r resources.Row) Outcome {
	e.Time = e.Time.Truncate(billing.Precision)
	if stored.Subject == e.Subject && rating.Repeats(o.catalog.At(r.Product, stored.Time).Book, stored, e) {
		return Outcome{Duplicate: true, Time: stored.Time}
	}
	return Outcome{Err: conflict(e)}
}

func conflict(e billing.Event) error {
	return billing.Refuse(billing.Because(billing.EventConflict,
		"conflict: the id %q from the source %q is stored already, with other content", e.ID, e.Source))
}

func (in *intake) source(name billing.Source) (key int64, err error) {
	if key = in.sources[name]; key == 0 {
		key, err = usage.AddSource(in.Tx, name)
		in.sources[name] = key
	}
	return key, err
}
