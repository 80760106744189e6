package rating

import (
	"errors"
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
)

// accumulate prices a group on its running total, and bills what earlier periods have not.
func (c *closing) accumulate(g *group, own []Reading) (Line, error) {
	before, total := c.carryOn(g, own)
	prices, charge := c.pricesOf(g.lineKey, g.region())
	included, earned := c.included(prices, g.lineKey, c.resourcesOf(g), g.month.month)
	line, err := PriceIncluding(prices, charge, prices.Region(g.region()), total.Readings, included)
	c.gaugeIncluded(g, charge, line.Quantity, earned)
	if errors.Is(err, exact.ErrDivisionByZero) {
		c.keep(g, total, false)
		return unpriced(c.book, g.charge.For(g.value), own), nil
	} else if err != nil {
		return Line{}, err
	}
	running := c.running(g.month, prices)
	running.Quantity = line.Quantity
	running.Amount = line.Amount
	running.Billed = total.Billed
	running.Priced = total.Priced
	if charge.Factor != nil || charge.Fee != nil {
		running.Readings = total.Readings
	}

	if before != nil {
		line.Quantity = line.Quantity.Sub(quantityOf(prices, charge, before.Readings...))
	}
	line.Amount = max(line.Amount-total.Billed, 0)
	total.Billed += line.Amount
	w := line.Working
	if w == nil || line.Quantity.IsZero() && line.Amount == 0 {
		c.keep(g, total, w != nil)
		return Line{}, nil
	}
	w.Readings = own
	w.Earned = earned
	w.Running = running
	total.Priced = total.Priced.Add(line.priced())
	c.keep(g, total, true)
	return line, nil
}

// carryOn adds a group's readings to the total of the month's earlier periods, and returns that too, or nil. Readings
// that an earlier version of the book took with other meters cannot be carried on, so the total then starts again.
func (c *closing) carryOn(g *group, own []Reading) (before *Subtotal, total Subtotal) {
	total = Subtotal{Resource: g.resource, Charge: g.charge.ID, By: keyOf(g.value)}
	sameMeter := func(a, b Reading) bool { return a.Meter == b.Meter }
	if g.opening != nil && slices.EqualFunc(g.opening.Readings, own, sameMeter) {
		before = g.opening
		c.read.Lines = append(c.read.Lines, *before)
		total.Billed = before.Billed
		total.Priced = before.Priced
	}
	for i, r := range own {
		r.Series = nil
		if before != nil {
			r = c.precision.reading(r.plus(before.Readings[i], &c.precision))
		}
		total.Readings = append(total.Readings, r)
	}
	return before, total
}

// keep records a group's total for the next period, if it has been priced or has counted something.
func (c *closing) keep(g *group, total Subtotal, priced bool) {
	hasCounted := slices.ContainsFunc(total.Readings, func(r Reading) bool { return !r.Value.IsZero() })
	if g.month == c.lastMonth() && (priced || hasCounted || total.Billed > 0) {
		c.totals.Lines = append(c.totals.Lines, total)
	}
}

func (s *Sheet) lastMonth() *monthPart { return s.months[len(s.months)-1] }

// running starts the running figures of a line.
func (s *Sheet) running(m *monthPart, prices *book.Book) *Running {
	r := &Running{Month: m.month.Period}
	if len(s.months) > 1 {
		r.Span.Start = m.span.Start.UTC()
		r.Span.End = m.span.End.UTC()
	}
	if prices != s.book {
		r.Version = prices.PublishedAs()
	}
	return r
}

// pricesOf returns the version of the book that prices a line, and the charge as it has it. An accumulating charge
// keeps the first version that can price it, of those since its running total began.
func (s *Sheet) pricesOf(key lineKey, region billing.RegionID) (*book.Book, *book.Charge) {
	if key.month == nil {
		return s.book, key.charge.For(key.value)
	}
	versions := s.book.Since(key.month.month.Start)
	first := len(versions) - 1
	for first > 0 && ratedAlike(versions[first-1].Charge(key.charge.ID), key.charge) {
		first--
	}
	for _, version := range versions[first:] {
		then := version.Charge(key.charge.ID)
		if region != "" && version.Region(region) == nil {
			continue
		}
		if value := then.By.Value(keyOf(key.value)); value != nil || then.By == nil {
			return version, then.For(value)
		}
	}
	return s.book, key.charge.For(key.value)
}

// ratedAlike reports whether two versions of a charge can price the same running readings. Either may be nil.
func ratedAlike(a, b *book.Charge) bool {
	if a == nil || b == nil {
		return false
	}
	sameField := a.By == nil && b.By == nil || a.By != nil && b.By != nil && a.By.Field == b.By.Field
	return a.Accumulate == b.Accumulate && a.AccountWide == b.AccountWide && sameField && sameMeters(a, b) &&
		(a.Fee == nil) == (b.Fee == nil)
}

// sameMeters reports whether two charges' readings are in the same units. Which events count may differ.
func sameMeters(a, b *book.Charge) bool {
	return slices.EqualFunc(a.Meters, b.Meters, func(m, n *book.Meter) bool {
		sameValue := m.Value == nil && n.Value == nil || m.Value != nil && n.Value != nil && m.Value.Source == n.Value.Source
		return m.ID == n.ID && m.Aggregate == n.Aggregate && sameValue
	})
}

// ChargeOf returns the version of a bill's book that priced one of its lines, and the line's charge as it was priced:
// with the rates of its value. The charge is nil on a discount, tax, credit or correction.
func ChargeOf(b *book.Book, line Line) (*book.Book, *book.Charge) {
	if w := line.Working; w != nil && w.Running != nil {
		b = b.Earlier(w.Running.Version)
	}
	c := b.Charge(line.Charge)
	if c == nil {
		return b, nil
	}
	return b, c.For(c.By.Value(line.By))
}

func keyOf(v *book.Value) billing.DimensionValue {
	if v == nil {
		return ""
	}
	return v.Key
}
