package rating

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
)

// part is one resource's use of one charge, for one value and billing month where the charge has those.
type part struct {
	lineKey
	resource Resource
	plan     billing.PlanID
	active   []calendar.Period // When it was active on a plan that has the charge.
	readings []Reading
	byMonth  []exact.Number // What its events measured in each of the period's months, if there are several.
}

// parts returns a resource's use of every charge and counter that applies to it.
func (s *Sheet) parts(r Resource) (parts []part) {
	own := s.usage[r.ID]
	if own == nil {
		own = &resourceUsage{}
	} else if own.finished {
		return own.parts
	}
	for _, key := range s.keysOf(own) {
		if p := s.part(key, r, own); p.plan != "" {
			parts = append(parts, p)
		}
	}
	return parts
}

// keysOf returns the lines that a resource may have. Only the values that it used are among them, so the work does
// not grow with a dimension's size.
func (s *Sheet) keysOf(own *resourceUsage) (keys []lineKey) {
	for _, c := range slices.Concat(s.book.Charges, s.book.Counters) {
		switch {
		case c.By != nil:
		case c.Accumulate:
			for i := range s.months {
				keys = append(keys, lineKey{charge: c, month: s.months[i]})
			}
		default:
			keys = append(keys, lineKey{charge: c})
		}
	}
	used := map[lineKey]bool{}
	for key := range own.plans {
		used[key] = key.value != nil
	}
	for level := range own.levels {
		for _, c := range level.Meter.Charges {
			if level.Value != nil && c.By.Value(level.Value.Key) == level.Value {
				used[lineKey{charge: c, value: level.Value}] = true
			}
		}
	}
	for key, hasValue := range used {
		if hasValue {
			keys = append(keys, key)
		}
	}
	return keys
}

func (s *Sheet) part(key lineKey, r Resource, own *resourceUsage) part {
	p := part{lineKey: key, resource: r, plan: own.plans[key]}
	within := s.period
	if key.month != nil {
		within = key.month.span
	}
	for phase, span := range phasesIn(r.History, within) {
		span = s.stopped(span, billing.Precision) // A level that is set just as the sheet stops still counts.
		plan := s.book.Plan(phase.Plan)
		if phase.State == billing.Active && span.Length() > 0 && plan != nil && plan.Has(key.charge) {
			p.plan = plan.ID
			p.active = append(p.active, span)
		}
	}
	if p.plan == "" {
		return p
	}
	for _, m := range key.charge.Meters {
		reading := Reading{Meter: m.ID}
		switch t := own.tallies[tallyKey{key, m}]; {
		case t != nil:
			reading = t.reading(&s.precision)
			p.byMonth = addEach(p.byMonth, t.ByMonth, &s.precision)
		case m.IsLevel():
			reading = s.levels(m, key.value, own, p.active)
		case m.Aggregate == book.Resources:
			reading.Value = s.aggregateOver(blocks(p.active, 1, s.period), m.Aggregate, s.period)
		case m.Aggregate == book.Hours:
			reading = s.hours(m, p.active)
		}
		p.readings = append(p.readings, s.precision.reading(reading))
	}
	return p
}

// levels reads a meter's level for a row. Each of the values that share the row for other values has its own, and they
// are added up.
func (s *Sheet) levels(m *book.Meter, row *book.Value, own *resourceUsage, active []calendar.Period) Reading {
	if keyOf(row) != book.OtherValues {
		return s.level(m, own.levels[Level{Meter: m, Value: row}], active)
	}
	sum := Reading{Meter: m.ID}
	byOther := func(a, b Level) int { return cmp.Compare(a.Other, b.Other) }
	for _, level := range slices.SortedFunc(maps.Keys(own.levels), byOther) {
		if level.Meter == m && level.Value == row {
			sum = sum.plus(s.level(m, own.levels[level], active), &s.precision)
		}
	}
	return sum
}

func (s *Sheet) level(m *book.Meter, t track, active []calendar.Period) Reading {
	var held []segment
	for _, span := range active {
		held = append(held, segments(t.Steps, span)...)
	}
	reading := s.overTime(m, held)
	reading.Records = t.Records
	return reading
}

func (s *Sheet) overTime(m *book.Meter, held []segment) Reading {
	reading := Reading{Meter: m.ID, Value: s.aggregateOver(held, m.Aggregate, s.period)}
	if len(held) > 0 {
		for _, slot := range s.slots {
			reading.Series = append(reading.Series, s.aggregateOver(held, m.Aggregate, slot))
		}
	}
	return reading
}

func (s *Sheet) hours(m *book.Meter, active []calendar.Period) Reading {
	reading := Reading{Meter: m.ID, Value: hoursIn(active, s.stopped(s.period, 0))}
	if s.book.Cycle != calendar.Hour { // A chart of the minutes of an hour would say nothing.
		for _, slot := range s.slots {
			reading.Series = append(reading.Series, hoursIn(active, slot))
		}
	}
	return reading
}

func hoursIn(spans []calendar.Period, within calendar.Period) exact.Number {
	var length time.Duration
	for _, span := range spans {
		length += span.Overlap(within).Length()
	}
	return inHours(length)
}

// weightIn returns how much of the part's usage lies in one of the period's months, in any one unit.
func (p part) weightIn(month int, span calendar.Period) exact.Number {
	switch {
	case p.byMonth != nil:
		return p.byMonth[month]
	case slices.ContainsFunc(p.charge.Meters, func(m *book.Meter) bool { return !m.IsTimed() && !m.IsLevel() }):
		return exact.Number{} // It had no events.
	}
	return hoursIn(p.active, span)
}
