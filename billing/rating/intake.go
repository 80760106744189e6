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

// MaxAhead is how far in the future an event's time may be, to allow for a sender's fast clock.
const MaxAhead = time.Hour

// MaxBehind is how long before its resource started an event's time may be, to allow for a sender's slow clock.
const MaxBehind = 5 * time.Minute

// CountedAt returns the time at which an event of a resource counts: its own or, if that is at most MaxBehind before
// the resource started, that start.
func CountedAt(t time.Time, r billing.Resource) time.Time {
	if t.Before(r.CreatedAt) && !t.Before(r.CreatedAt.Add(-MaxBehind)) {
		return r.CreatedAt
	}
	return t
}

// Earliest is the oldest time that an event can have. An older one is a mistake, and every period since would have
// to be settled.
var Earliest = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)

// Intake validates events, so that only those that a book can bill are stored.
type Intake struct {
	book *book.Book
	safe []exact.Number // For each meter, a value that is known not to overflow a bill.
}

// NewIntake prepares the checks for a book.
func NewIntake(b *book.Book) *Intake {
	in := &Intake{book: b, safe: make([]exact.Number, len(b.Meters))}
	for _, m := range b.Meters {
		for exponent := int32(18); exponent >= 0 && in.safe[m.Index].IsZero(); exponent -= 2 {
			if value := exact.Scaled(1, exponent); in.canPrice(m, value) {
				in.safe[m.Index] = value
			}
		}
	}
	return in
}

// Read interprets an event like the function Read, and also refuses one that could not be billed. Once stored, such
// an event would block its account's settlement.
func (in *Intake) Read(e billing.Event) (Usage, error) {
	u, err := Read(in.book, e)
	switch {
	case err != nil:
		return u, err
	case u.Time.Before(Earliest):
		return u, billing.Invalidf("time", "%s is before the year %d", formatTime(u.Time), Earliest.Year())
	case u.Started.After(u.Time):
		return u, billing.Invalidf("data.started",
			"%s is after the event's time, which is when it ended", formatTime(u.Started))
	}
	for i, m := range u.Kind.Meters {
		if value := u.inputs[i].value; value.Cmp(in.safe[m.Index]) > 0 && !in.canPrice(m, value) {
			return u, billing.Invalidf("data",
				"is too large: %s of %.30s would cost over 1,000,000,000,000", m.ID, value.Decimal())
		}
	}
	return u, nil
}

// Admit validates a newly reported event like Read, and also checks its time against the clock and its resource's
// lifetime.
func (in *Intake) Admit(e billing.Event, r billing.Resource, now time.Time) (Usage, error) {
	e.Time = CountedAt(e.Time, r)
	u, err := in.Read(e)
	switch {
	case err != nil:
		return u, err
	case u.Time.After(now.Add(MaxAhead)):
		return u, billing.Invalidf("time", "%s is more than an hour in the future; the current time is %s", formatTime(u.Time), formatTime(now))
	case u.Time.Before(r.CreatedAt):
		return u, billing.Invalidf("time", "%s is before the resource started, at %s",
			formatTime(u.Time), formatTime(r.CreatedAt))
	case !r.ReleasedAt.IsZero() && u.Began().After(r.ReleasedAt):
		return u, billing.Invalidf("time",
			"%s is after the resource was released, at %s; a task that was running then needs data.started",
			formatTime(u.Time), formatTime(r.ReleasedAt))
	case !r.ReleasedAt.IsZero() && u.Time.After(r.ReleasedAt) && in.book.Plan(r.Plan) == nil:
		return u, billing.Invalidf("subject", "was released on the plan %s, which has since been removed", r.Plan)
	}
	return u, nil
}

// canPrice reports whether every charge of a meter can price a value, in every region, without overflowing.
func (in *Intake) canPrice(m *book.Meter, value exact.Number) bool {
	regions := in.book.Regions
	if len(regions) == 0 {
		regions = []*book.Region{nil}
	}
	for _, c := range m.Charges {
		c = c.For(c.By.Highest())
		for _, region := range regions {
			var readings []Reading
			for _, other := range c.Meters {
				readings = append(readings, Reading{Meter: other.ID, Value: one})
			}
			reading := Reading{Meter: m.ID, Value: new(precision).result(value)}
			if c.Fee != nil {
				reading.Fees = Fee(in.book, c, region, value)
			}
			_, err := Price(in.book, c, region, append(readings, reading))
			if errors.Is(err, money.ErrRange) || errors.Is(err, formula.ErrTooLong) {
				return false
			}
		}
	}
	return true
}

func formatTime(t time.Time) string { return t.UTC().Format(time.RFC3339Nano) }
