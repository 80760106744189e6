package estimate

import (
	"maps"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
	"meterbook/billing/money"
)

// Curve shows how the cost changes with one field while the others stay the same.
type Curve struct {
	Field  Field
	Points []Point // In rising order. One that has no price is left out.
}

// Point is what one value of the field costs on each plan, in the book's order.
type Point struct {
	At      exact.Number
	Totals  []money.Amount
	Allowed []bool
}

// steps is the number of intervals on a curve. It is even, so that the entered value is in the middle.
const steps = 20

// CanVary reports whether a curve can be drawn over the field.
func (f Field) CanVary() bool {
	return f.Applies && f.Input.Derive == nil && f.Input.Type == formula.Number
}

// Curve prices a field from its minimum to twice its current value. With an empty key it takes the first field that
// was changed, or else the first of all. It returns nil if there is no such field, or no estimate.
func (e Estimate) Curve(b *book.Book, key string) *Curve {
	field := e.varied(key)
	if field == nil || len(e.Problems) > 0 {
		return nil
	}
	curve := &Curve{Field: *field}
	inputs := e.Typed()
	for _, at := range samples(b, *field) {
		varied := maps.Clone(inputs)
		varied[field.Key] = at.String()
		point := Point{At: at}
		for _, c := range Make(b, varied).Costs {
			point.Totals = append(point.Totals, c.Total)
			point.Allowed = append(point.Allowed, len(c.Exceeded) == 0)
		}
		if len(point.Totals) > 0 {
			curve.Points = append(curve.Points, point)
		}
	}
	return curve
}

func (e Estimate) varied(key string) *Field {
	var first *Field
	for i, f := range e.Fields {
		switch {
		case !f.CanVary():
		case f.Key == key, key == "" && f.Text != "" && f.Text != f.Input.Default:
			return &e.Fields[i]
		case key == "" && first == nil:
			first = &e.Fields[i]
		}
	}
	return first
}

// largestAllowance returns the most that any plan includes or allows of a meter. The plans part ways only around there.
func largestAllowance(b *book.Book, meter billing.MeterID) (most exact.Number) {
	for _, plan := range b.Plans {
		for _, quota := range plan.Quotas {
			if quota.Meter.ID == meter {
				most = exact.Max(most, quota.Limit)
			}
		}
		for _, included := range plan.Included {
			if m := included.Charge.PlainMeter(); m != nil && m.ID == meter {
				most = exact.Max(most, included.Amount)
			}
		}
	}
	return most
}

func samples(b *book.Book, f Field) []exact.Number {
	in := f.Input
	middle := f.Value.Number
	if middle.IsZero() {
		middle = largestAllowance(b, billing.MeterID(in.ID))
	}
	end := middle.Mul(exact.Int(2))
	switch {
	case in.Kind == book.WholeInput && !end.IsZero():
		end = exact.Max(end, exact.Int(steps))
	case in.Kind == book.BytesInput && end.IsZero():
		end = exact.Int(steps << 35) // Steps of 32 GB.
	case end.IsZero():
		end = exact.Int(5 * steps)
	}
	end = exact.Min(end, in.Max)
	var all []exact.Number
	for i := range int64(steps + 1) {
		at := end.Mul(exact.Ratio(i, steps))
		if in.Kind == book.WholeInput {
			at = at.Floor()
		}
		at = exact.Max(at, in.Min)
		if len(all) == 0 || !at.Equal(all[len(all)-1]) {
			all = append(all, at)
		}
	}
	return all
}
