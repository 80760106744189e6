package metering

import (
	"cmp"
	"math"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/catalog"
	"meterbook/billing/entitlement"
	"meterbook/billing/rating"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/usage"
)

// lookupError is a failure to read what an event is validated against.
type lookupError struct{ error }

// admission is an event with its time, and all that can be found out about it without the database.
type admission struct {
	record  billing.Record
	refusal error

	// The rest is set unless it is refused.
	edition *catalog.Edition
	kind    *book.Event
	period  calendar.Period
	json    string // Its data, as it is stored.
}

// admit gives an event its time, and refuses it unless its own version of the book can bill it. It changes nothing.
func (in *intake) admit(e billing.Event, r resources.Row) (a admission) {
	o := in.Op
	record := &a.record
	*record = billing.Record{Event: e, TimeByClock: e.Time.IsZero()}
	record.Time = e.Time.Truncate(billing.Precision)
	if record.TimeByClock {
		record.Time = o.Now
	}
	dated := record.Time
	record.Time = rating.CountedAt(dated, r.Resource)
	record.EarlyBy = record.Time.Sub(dated)
	if a.refusal = e.Check(); a.refusal != nil {
		return a
	}
	if r.Product == "" {
		a.refusal = billing.Invalidf("subject", "%q is an unknown resource; create it before its usage is sent", e.Subject)
		return a
	}
	if r.AccountClosed {
		a.refusal = billing.ErrAccountClosed
		return a
	}
	edition := o.Catalog.At(r.Product, record.Time)
	// If the clock has jumped ahead, it may yet be confirmed, and a sender drops what is rejected.
	u, err := edition.Intake.Admit(record.Event, r.Resource, calendar.Later(o.Now, o.ClockJump.Found))
	if err != nil {
		err = o.Catalog.ExplainRejection(edition, record.Event, err)
	}
	if a.refusal = cmp.Or(err, checkPeriodOpen(o, r.Product, record.Time)); a.refusal != nil {
		return a
	}
	if !entitlement.HasRegion(edition.Book, r.Region) {
		a.refusal = billing.Invalidf("subject", "is in the region %s, which has no prices at that time", r.Region)
		return a
	}
	a.edition, a.kind, a.period, a.json = edition, u.Kind, edition.Period(record.Time), e.Data.JSON()
	return a
}

// validate rejects an event unless it can be billed. A lookupError is no rejection.
func (in *intake) validate(a *admission, r resources.Row) (setsLevel bool, refusal error) {
	if a.refusal != nil {
		return false, a.refusal
	}
	return in.validateLevel(a.edition, r, a.kind, a.record.Event)
}

// validateLevel reports whether an event sets a level under its own version of the book or a later one. It rejects a
// level that a later version cannot read, or that a scheduled version would lose.
func (in *intake) validateLevel(
	own *catalog.Edition, r resources.Row, kind *book.Event, e billing.Event,
) (setsLevel bool, refusal error) {
	setsLevel = kind.SetsLevel()
	before := own
	for _, later := range in.Catalog.Following(own) {
		if kind := later.Event(e.Type); kind != nil && kind.SetsLevel() {
			if _, err := later.Intake.Read(e); err != nil {
				return false, billing.Invalidf("data", "sets a level that version %d of the price book cannot read: %v",
					later.Version, err)
			}
			setsLevel = true
		}
		if setsLevel && later.EffectiveAt.After(in.Now) {
			newest := usage.Event{Event: e, Seq: math.MaxInt64}
			lost, err := LostLevel(in.Op, before.Book, later, r.Seq, newest, in.accepted)
			if err != nil {
				return false, lookupError{err}
			}
			if lost != nil {
				return false, billing.Invalidf("data", "sets a level of %s that version %d of the price book would lose; "+
					"replace that version with one that keeps the meter", lost.ID, later.Version)
			}
		}
		before = later
	}
	return setsLevel, nil
}
