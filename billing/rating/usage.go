package rating

import (
	"fmt"
	"iter"
	"math"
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
		for _, d := range m.Dimensions {
			if _, err := d.Of(kind, u.Values); err != nil && u.inputs[i].counts {
				return u, err
			}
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

// ValueIn returns the row of a dimension that prices the event. It is nil if there is no dimension, or if no charge
// that is priced by it counts the event.
func (u Usage) ValueIn(d *book.Dimension) *book.Value {
	if d == nil || u.Kind.Fields.Index(d.Field) < 0 {
		return nil
	}
	value, _ := d.Of(u.Kind, u.Values) // Read has refused a value that needs a price and has none.
	return value
}

// HasValue reports whether some dimension prices the event by a row with a key, or the event's own field is that key.
func (u Usage) HasValue(key billing.DimensionValue) bool {
	for _, m := range u.Kind.Meters {
		for _, d := range m.Dimensions {
			if keyOf(u.ValueIn(d)) == key || u.Values[u.Kind.Fields.Index(d.Field)].Text == string(key) {
				return true
			}
		}
	}
	return false
}

// Level is something that holds until an event sets it again: a meter's level, or its level for one value.
type Level struct {
	Meter *book.Meter
	Value *book.Value
	Other string // Which value it is, of those that share the row for other values.
}

// CountLevels returns how many different levels events of a type can set. It is math.MaxInt if there is no limit.
func CountLevels(kind *book.Event) (count int) {
	for _, m := range kind.Meters {
		if !m.IsLevel() {
			continue
		}
		count++
		for _, d := range m.Dimensions {
			if d.Value(book.OtherValues) != nil {
				return math.MaxInt
			}
			count += len(d.Values)
		}
	}
	return count
}

// Levels returns the levels that the event sets.
func (u Usage) Levels() (levels []Level) {
	for _, m := range u.Kind.Meters {
		if u.SetsLevel(m) {
			levels = slices.AppendSeq(levels, u.levelsOf(m))
		}
	}
	return levels
}

func (u Usage) levelsOf(m *book.Meter) iter.Seq[Level] {
	return func(yield func(Level) bool) {
		more := yield(Level{Meter: m})
		for _, d := range m.Dimensions {
			level := Level{Meter: m, Value: u.ValueIn(d)}
			if level.Value.Key == book.OtherValues {
				level.Other = u.Values[u.Kind.Fields.Index(d.Field)].Text
			}
			more = more && yield(level)
		}
	}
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
