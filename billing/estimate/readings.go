package estimate

import (
	"fmt"
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/rating"
)

// portion is a part of one resource's reading in one period: what one row of the form adds, or else all of it.
type portion struct {
	amount exact.Number
	events exact.Number // How many events of equal size make it up, if a fee is taken of each.
	values map[*book.Dimension]*book.Value
}

// portions returns what a meter reads, row by row if its formula uses the rows.
func (f *form) portions(b *book.Book, m *book.Meter, fallback exact.Number) ([]portion, error) {
	reading := f.calculator.Meters[m.ID]
	if reading == nil {
		return []portion{{amount: fallback}}, nil
	}
	if !f.calculator.IsPerRow(reading) {
		p, err := f.portion(b, m)
		return []portion{p}, err
	}
	all := make([]portion, len(f.values))
	for i := range all {
		row := form{calculator: f.calculator, values: f.values[i : i+1]}
		var err error
		if all[i], err = row.portion(b, m); err != nil {
			return nil, err
		}
	}
	return all, nil
}

func (f *form) portion(b *book.Book, m *book.Meter) (p portion, err error) {
	if p.amount, err = f.quantity(f.calculator.Meters[m.ID], exact.Number{}); err != nil {
		return p, err
	}
	events := f.calculator.Events[m.ID]
	if p.events, err = f.quantity(events, exact.Number{}); err != nil {
		return p, err
	}
	if p.events.IsZero() && p.amount.IsZero() {
		return p, nil
	}
	if events != nil && p.events.IsZero() {
		return p, fmt.Errorf("%s reads %s, but has no events", m.ID, p.amount.Decimal())
	}
	p.values = map[*book.Dimension]*book.Value{}
	for field, of := range f.calculator.Values {
		d := b.Dimension(field)
		if !slices.Contains(m.Dimensions, d) {
			continue
		}
		key, err := of.Eval(f.values[0])
		if err != nil {
			return p, err
		}
		if p.values[d] = d.Value(billing.DimensionValue(key.Text)); p.values[d] == nil {
			return p, fmt.Errorf("the %s %.100q has no price", field, key.Text)
		}
	}
	return p, nil
}

// pricesOf returns a charge with the rates of each value that is used, in the book's order.
func (u usage) pricesOf(c *book.Charge) (all []*book.Charge) {
	if c.By == nil {
		return []*book.Charge{c}
	}
	var values []*book.Value
	for _, m := range c.Meters {
		for _, p := range u.readings[m.Index] {
			if v := p.values[c.By]; v != nil {
				values = append(values, v)
			}
		}
	}
	slices.SortFunc(values, func(a, b *book.Value) int { return a.Index - b.Index })
	for _, v := range slices.Compact(values) {
		all = append(all, c.For(v))
	}
	return all
}

// readingsFor returns a charge's readings over some periods. For an account-wide charge it adds up the resources, as
// settlement does.
func (u usage) readingsFor(b *book.Book, c *book.Charge, periods int64) []rating.Reading {
	readings := make([]rating.Reading, len(c.Meters))
	for i, m := range c.Meters {
		times := exact.Int(periods)
		if c.AccountWide {
			times = times.Mul(exact.Int((u.resources + m.Block - 1) / m.Block))
		}
		r := rating.Reading{Meter: m.ID}
		var events exact.Number
		for _, p := range u.readings[m.Index] {
			if p.values[c.By] != c.Value {
				continue
			}
			r.Value = r.Value.Add(p.amount.Mul(times))
			if size, err := p.amount.Div(p.events); err == nil && c.Fee != nil {
				events = events.Add(p.events.Mul(times))
				r.Fees = r.Fees.Add(rating.Fee(b, c, u.region, size).Mul(p.events).Mul(times))
			}
		}
		r.Records, _ = events.Ceil().Int64() // It is only shown.
		readings[i] = r
	}
	return readings
}
