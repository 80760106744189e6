package metering

import (
	"cmp"
	"math"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/catalog"
	"meterbook/billing/entitlement"
	"meterbook/billing/rating"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/usage"
)

// lookupError is a failure to read what an event is validated against.
type lookupError struct{ error }

// validateEvent gives an event its time, and rejects it unless it can be billed. A lookupError is no rejection.
func (in *intake) validateEvent(e billing.Event, r resources.Row) (record billing.Record, setsLevel bool, refusal error) {
	o := in.Op
	record = billing.Record{Event: e, TimeByClock: e.Time.IsZero()}
	record.Time = e.Time.Truncate(billing.Precision)
	if record.TimeByClock {
		record.Time = o.Now
	}
	dated := record.Time
	record.Time = rating.CountedAt(dated, r.Resource)
	record.EarlyBy = record.Time.Sub(dated)
	if err := e.Check(); err != nil {
		return record, false, err
	}
	if r.Product == "" {
		return record, false, billing.Invalidf("subject",
			"%q is an unknown resource; create it before its usage is sent", e.Subject)
	}
	edition := o.Catalog.At(r.Product, record.Time)
	// If the clock has jumped ahead, it may yet be confirmed, and a sender drops what is rejected.
	u, err := edition.Intake.Admit(record.Event, r.Resource, calendar.Later(o.Now, o.ClockJump.Found))
	if err := cmp.Or(err, checkPeriodOpen(o, r.Product, record.Time)); err != nil {
		return record, false, err
	}
	if !entitlement.HasRegion(edition.Book, r.Region) {
		return record, false, billing.Invalidf("subject", "is in the region %s, which has no prices at that time", r.Region)
	}
	setsLevel, refusal = in.validateLevel(edition, r, u, record.Event)
	return record, setsLevel, refusal
}

// validateLevel reports whether an event sets a level under its own version of the book or a later one. It rejects a
// level that a later version cannot read, or that a scheduled version would lose.
func (in *intake) validateLevel(
	own *catalog.Edition, r resources.Row, u rating.Usage, e billing.Event,
) (setsLevel bool, refusal error) {
	setsLevel = u.Kind.SetsLevel()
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
