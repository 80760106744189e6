package rating

import (
	"fmt"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
)

// Usage is an event whose fields have been typed and measured under a book.
type Usage struct {
	Kind    *book.Event
	Values  book.Values
	Time    time.Time
	Started time.Time // Zero if the event does not say.
	earlyBy time.Duration
	inputs  []input // One for each of Kind.Meters.
}

// input is the value that one meter takes from an event, if the event meets its condition.
type input struct {
	counts bool
	value  exact.Number
}

// Read checks an event's fields against a book, and works out what each meter takes from it.
func Read(b *book.Book, e billing.Event) (Usage, error) {
	kind, err := b.ChooseEvent(e.Type)
	if err != nil {
		return Usage{}, err
	}
	u := Usage{Kind: kind, Time: e.Time, earlyBy: e.EarlyBy, inputs: make([]input, len(kind.Meters))}
	if u.Values, err = kind.Fields.Resolve("data.", e.Data); err != nil {
		return u, err
	}
	if u.Started, err = started(b, e.Data); err != nil {
		return u, err
	}
	for i, m := range kind.Meters {
		if u.inputs[i], err = measure(m, u.Values); err != nil {
			return u, billing.Invalidf("data", "cannot be measured by the meter %s: %v", m.ID, err)
		}
	}
	return u, nil
}

func started(b *book.Book, data billing.Data) (time.Time, error) {
	text := data[billing.FieldStarted].Text
	if text == "" {
		return time.Time{}, nil
	}
	t, err := calendar.ParseTime(text, b.Zone)
	if err != nil {
		return t, billing.Invalidf("data.started", "is invalid: %v", err)
	}
	return t.Truncate(billing.Precision), nil
}

func measure(m *book.Meter, values book.Values) (input, error) {
	if m.When != nil {
		if when, err := m.When.Eval(values); err != nil || !when.Bool {
			return input{}, err
		}
	}
	if m.Value == nil {
		return input{counts: true, value: one}, nil
	}
	value, err := m.Value.Eval(values)
	if err == nil && value.Number.Sign() < 0 {
		err = fmt.Errorf("%s is negative", m.Value.Source)
	}
	return input{counts: true, value: value.Number}, err
}

var one = exact.Int(1)

// Began returns when the work started, or the event's time if that is unknown. It decides which plan applies.
func (u Usage) Began() time.Time {
	if u.Started.IsZero() {
		return u.Time
	}
	return u.Started
}

// Level returns the level that the event sets for a meter, or zero if it sets none.
func (u Usage) Level(m *book.Meter) exact.Number {
	if !u.SetsLevel(m) {
		return exact.Number{}
	}
	return u.inputs[slices.Index(u.Kind.Meters, m)].value
}

// SetsLevel reports whether the event sets the level of a meter.
func (u Usage) SetsLevel(m *book.Meter) bool {
	for i, own := range u.Kind.Meters {
		if own == m {
			return m.IsLevel() && u.inputs[i].counts
		}
	}
	return false
}
