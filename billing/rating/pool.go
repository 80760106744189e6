package rating

import (
	"slices"

	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
)

// addUp sums the parts' readings, meter by meter. Blocks of resources are counted across all the parts.
func (s *Sheet) addUp(c *book.Charge, parts []part) []Reading {
	if len(parts) == 0 {
		return idleReadings(c)
	}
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

func idleReadings(c *book.Charge) []Reading {
	readings := make([]Reading, len(c.Meters))
	for i, m := range c.Meters {
		readings[i].Meter = m.ID
	}
	return readings
}

func (r Reading) plus(other Reading, p *precision) Reading {
	return Reading{
		Meter: r.Meter, Value: p.add(r.Value, other.Value), Records: r.Records + other.Records,
		Fees: r.Fees.Add(other.Fees), Series: addEach(r.Series, other.Series, p),
	}
}

// addEach adds two lists of numbers, index by index.
func addEach(a, b []exact.Number, p *precision) []exact.Number {
	if len(a)+len(b) == 0 {
		return nil
	}
	sums := make([]exact.Number, max(len(a), len(b)))
	copy(sums, a)
	for i, value := range b {
		sums[i] = p.add(sums[i], value)
	}
	return sums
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
