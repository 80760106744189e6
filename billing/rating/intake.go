package rating

import (
	"errors"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
	"meterbook/billing/money"
)

// MaxAhead allows for a sender's clock being a little fast.
const MaxAhead = time.Hour

// MaxBehind allows for a sender's clock being a little slow.
const MaxBehind = 5 * time.Minute

// CountedAt returns the time at which an event of a resource counts: its own or, if that is at most MaxBehind before
// the resource started, that start.
func CountedAt(t time.Time, r billing.Resource) time.Time {
	if t.Before(r.CreatedAt) && !t.Before(r.CreatedAt.Add(-MaxBehind)) {
		return r.CreatedAt
	}
	return t
}

// Earliest bounds how far back usage can go: an older time is a mistake, and
// every period since would have to be settled.
var Earliest = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)

// Intake decides which events a book can bill.
type Intake struct {
	book *book.Book
	safe []exact.Number // For each meter, a value that is known to have a price.
}

// NewIntake prepares the checks for a book.
func NewIntake(b *book.Book) *Intake {
	in := &Intake{book: b, safe: make([]exact.Number, len(b.Meters))}
	for _, m := range b.Meters {
		for exponent := int32(18); exponent >= 0 && in.safe[m.Index].IsZero(); exponent -= 2 {
			if value := exact.Scaled(1, exponent); in.hasPrice(m, value) {
				in.safe[m.Index] = value
			}
		}
	}
	return in
}

// Read is the package's Read, and refuses an event that no bill could hold.
// Once stored, such an event would stop its account's settlement.
func (in *Intake) Read(e billing.Event) (Usage, error) {
	u, err := Read(in.book, e)
	switch {
	case err != nil:
		return u, err
	case u.Time.Before(Earliest):
		return u, billing.Invalidf("time", "%s is before the year %d", stamp(u.Time), Earliest.Year())
	case u.Started.After(u.Time):
		return u, billing.Invalidf("data.started", "%s is after the event's time, which is when it ended", stamp(u.Started))
	}
	for i, m := range u.Kind.Meters {
		if value := u.inputs[i].value; value.Cmp(in.safe[m.Index]) > 0 && !in.hasPrice(m, value) {
			return u, billing.Invalidf("data", "is too large: %s of %.30s would cost over 1,000,000,000,000", m.ID, value.Decimal())
		}
	}
	return u, nil
}

// Admit is Read for an event of a resource, reported now.
func (in *Intake) Admit(e billing.Event, r billing.Resource, now time.Time) (Usage, error) {
	e.Time = CountedAt(e.Time, r)
	u, err := in.Read(e)
	switch {
	case err != nil:
		return u, err
	case u.Time.After(now.Add(MaxAhead)):
		return u, billing.Invalidf("time", "%s is over an hour ahead: it is now %s", stamp(u.Time), stamp(now))
	case u.Time.Before(r.CreatedAt):
		return u, billing.Invalidf("time", "%s is before the resource started, at %s", stamp(u.Time), stamp(r.CreatedAt))
	case !r.ReleasedAt.IsZero() && u.Began().After(r.ReleasedAt):
		return u, billing.Invalidf("time", "%s is after the resource was released, at %s; a task that was running then needs data.started",
			stamp(u.Time), stamp(r.ReleasedAt))
	case !r.ReleasedAt.IsZero() && u.Time.After(r.ReleasedAt) && in.book.Plan(r.Plan) == nil:
		return u, billing.Invalidf("subject", "was released on the plan %s, which has since been removed", r.Plan)
	}
	return u, nil
}

func (in *Intake) hasPrice(m *book.Meter, value exact.Number) bool {
	regions := in.book.Regions
	if len(regions) == 0 {
		regions = []*book.Region{nil}
	}
	for _, c := range m.Charges {
		var readings []Reading
		for _, other := range c.Meters {
			readings = append(readings, Reading{Meter: other.ID, Value: one})
		}
		readings = append(readings, Reading{Meter: m.ID, Value: new(precision).result(value)})
		for _, region := range regions {
			if _, err := price(in.book, c, region, readings); errors.Is(err, money.ErrRange) || errors.Is(err, formula.ErrTooLong) {
				return false
			}
		}
	}
	return true
}

func stamp(t time.Time) string { return t.UTC().Format(time.RFC3339Nano) }
