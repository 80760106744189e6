package rating

import (
	"errors"
	"fmt"
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
)

// Close prices the sheet and returns its statement: each resource's charges in the order given, then the
// account-wide charges, then the discount and tax.
func (s *Sheet) Close(resources []Resource, rates billing.AccountRates) (Statement, error) {
	var lines []Line
	priced := map[billing.ResourceID]bool{}
	add := func(c *book.Charge, of ...Resource) error {
		line, err := s.line(c, of)
		if line.Working != nil {
			lines = append(lines, line)
			priced[line.Resource] = true
			for _, share := range line.Working.Shares {
				priced[share.Resource] = true
			}
		}
		return err
	}
	for _, r := range resources {
		for _, c := range s.book.Charges {
			if c.AccountWide {
				continue
			}
			if err := add(c, r); err != nil {
				return Statement{}, fmt.Errorf("%s: %w", r.ID, err)
			}
		}
	}
	for _, c := range s.book.Charges {
		if !c.AccountWide {
			continue
		}
		if err := add(c, resources...); err != nil {
			return Statement{}, err
		}
	}
	statement, err := Total(s.book, lines, rates)
	statement.Rounded = s.precision.rounded
	statement.Period = calendar.Period{Start: s.period.Start.UTC(), End: s.period.End.UTC()}
	for _, r := range resources {
		if p := s.usage[r.ID]; priced[r.ID] || p != nil && len(p.records) > 0 {
			statement.Resources = append(statement.Resources, s.billedResource(r))
		}
	}
	return statement, err
}

func (s *Sheet) billedResource(r Resource) BilledResource {
	billed := BilledResource{ID: r.ID, Region: r.Region}
	if p := s.usage[r.ID]; p != nil {
		billed.Records = p.records
	}
	for phase := range phasesIn(r.History, s.period) {
		billed.Plans = append(billed.Plans, phase.Plan)
	}
	billed.Plans = slices.Compact(billed.Plans)
	if len(billed.Plans) == 0 {
		billed.Plans = []billing.PlanID{r.History.PlanAt(s.period.Start)}
	}
	return billed
}

// part is one resource's use of one charge.
type part struct {
	resource Resource
	plan     billing.PlanID    // Empty if the charge does not apply to the resource.
	active   []calendar.Period // When it was active on a plan that has the charge.
	readings []Reading
}

// line prices one charge for some resources together. The result has no Working if there is nothing to bill.
func (s *Sheet) line(c *book.Charge, resources []Resource) (Line, error) {
	var parts []part
	for _, r := range resources {
		if p := s.part(c, r); p.plan != "" {
			parts = append(parts, p)
		}
	}
	if len(parts) == 0 {
		return Line{}, nil
	}
	readings := s.addUp(c, parts)
	line, err := Price(s.book, c, s.book.Region(parts[0].resource.Region), readings)
	if errors.Is(err, exact.ErrDivisionByZero) {
		line = unpriced(s.book, c, readings)
		err = nil
	}
	switch {
	case err != nil || line.Working == nil:
		return Line{}, err
	case c.AccountWide:
		line.Working.Shares = s.shares(c, parts, line.Quantity)
	default:
		line.Resource = parts[0].resource.ID
		line.Working.Plan = parts[0].plan
	}
	return line, nil
}

func (s *Sheet) part(c *book.Charge, r Resource) part {
	p := part{resource: r}
	own := s.usage[r.ID]
	if own == nil {
		own = &resourceUsage{}
	} else if own.parts != nil {
		return own.parts[c]
	}
	p.plan = own.plans[c]
	for phase, span := range phasesIn(r.History, s.period) {
		if plan := s.book.Plan(phase.Plan); phase.State == billing.Active && plan != nil && plan.Has(c) {
			p.plan = plan.ID
			p.active = append(p.active, span)
		}
	}
	for _, m := range c.Meters {
		reading := Reading{Meter: m.ID}
		switch t := own.tallies[tallyKey{c, m}]; {
		case t != nil:
			reading = t.reading()
		case m.IsLevel():
			reading = s.level(m, own.levels[m], p.active)
		case m.Aggregate == book.Resources:
			reading.Value = s.aggregateOver(blocks(p.active, 1, s.period), m.Aggregate, s.period)
		}
		p.readings = append(p.readings, s.precision.reading(reading))
	}
	return p
}

func (s *Sheet) level(m *book.Meter, steps []step, active []calendar.Period) Reading {
	var held []segment
	for _, span := range active {
		held = append(held, segments(steps, span)...)
	}
	reading := s.overTime(m, held)
	for _, step := range steps {
		if s.period.Contains(step.at) {
			reading.Records++
		}
	}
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

// addUp sums the parts' readings, meter by meter. Blocks of resources are counted across all the parts.
func (s *Sheet) addUp(c *book.Charge, parts []part) []Reading {
	sums := slices.Clone(parts[0].readings)
	for i, m := range c.Meters {
		if m.Aggregate == book.Resources && c.AccountWide {
			var active []calendar.Period
			for _, p := range parts {
				active = append(active, p.active...)
			}
			sums[i] = s.overTime(m, blocks(active, m.Block, s.period))
			continue
		}
		for _, p := range parts[1:] {
			sums[i] = sums[i].plus(p.readings[i], &s.precision)
		}
		sums[i] = s.precision.reading(sums[i])
		if !slices.Contains(c.Quantity.Uses, m.Index) {
			sums[i].Series = nil // Only the quantity is charted.
		}
	}
	return sums
}

func (r Reading) plus(other Reading, p *precision) Reading {
	series := make([]exact.Number, max(len(r.Series), len(other.Series)))
	copy(series, r.Series)
	for i, value := range other.Series {
		series[i] = p.add(series[i], value)
	}
	return Reading{
		Meter: r.Meter, Value: p.add(r.Value, other.Value), Records: r.Records + other.Records, Series: series,
	}
}

// shares divides a quantity in proportion to what each part would have alone.
func (s *Sheet) shares(c *book.Charge, parts []part, quantity exact.Number) []Share {
	var shares []Share
	var whole exact.Number
	for _, p := range parts {
		own := quantityOf(s.book, c, p.readings...)
		shares = append(shares, Share{Resource: p.resource.ID, Plan: p.plan, Quantity: own})
		whole = s.precision.add(whole, own)
	}
	for i, share := range shares {
		if whole.IsZero() {
			shares[i].Quantity = quantity.Mul(exact.Ratio(1, int64(len(shares))))
		} else {
			shares[i].Quantity = s.precision.result(quantity.Share(share.Quantity, whole))
		}
	}
	return slices.DeleteFunc(shares, func(s Share) bool { return s.Quantity.IsZero() })
}
