package rating

import (
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
)

// tally accumulates one meter's events for one resource and charge, slot by slot.
type tally struct {
	counts
	meter *book.Meter
	fee   func(value exact.Number) exact.Number // Nil unless the charge has a fee for each event.
}

// counts is what a tally has counted. It is stored in Readings, so the names are fixed.
type counts struct {
	Records int64            `json:"records"`
	Slots   []partial        `json:"slots"`
	First   map[string]int   `json:"first,omitempty"`    // For a Unique meter, the first slot in which each key was seen.
	Samples [][]exact.Number `json:"samples,omitempty"`  // For a Percentile meter, each slot's values.
	ByMonth []exact.Number   `json:"by_month,omitempty"` // See part.
	Fees    exact.Number     `json:"fees,omitzero"`
}

func (c counts) clone() counts {
	c.Slots = slices.Clone(c.Slots)
	c.First = maps.Clone(c.First)
	c.ByMonth = slices.Clone(c.ByMonth)
	c.Samples = slices.Clone(c.Samples)
	for i, samples := range c.Samples {
		c.Samples[i] = slices.Clone(samples)
	}
	return c
}

// partial is the running aggregate of some events.
type partial struct {
	Count int64        `json:"count,omitempty"`
	Value exact.Number `json:"value,omitzero"`
	At    time.Time    `json:"at,omitzero"`
}

// merge adds the aggregate of events that were stored later.
func (g *partial) merge(aggregate book.Aggregate, later partial, p *precision) {
	switch {
	case later.Count == 0:
	case g.Count == 0:
		g.Value, g.At = later.Value, later.At
	case aggregate == book.Max:
		g.Value = exact.Max(g.Value, later.Value)
	case aggregate != book.Latest:
		g.Value = p.add(g.Value, later.Value)
	case !later.At.Before(g.At):
		g.Value, g.At = later.Value, later.At
	}
	g.Count += later.Count
}

func (g partial) result(aggregate book.Aggregate) exact.Number {
	if aggregate == book.Mean && g.Count > 1 {
		return g.Value.Mul(exact.Ratio(1, g.Count))
	}
	return g.Value
}

func (t *tally) add(slot int, u Usage, value exact.Number, zone *time.Location, p *precision) {
	t.Records++
	if t.fee != nil {
		t.Fees = t.Fees.Add(t.fee(value))
	}
	switch t.meter.Aggregate {
	case book.Unique:
		if t.First == nil {
			t.First = map[string]int{}
		}
		key := distinctKey(t.meter.Of, u, zone)
		if earlier, seen := t.First[key]; !seen || slot < earlier {
			t.First[key] = slot
		}
	case book.Percentile:
		if t.Samples == nil {
			t.Samples = make([][]exact.Number, len(t.Slots))
		}
		t.Samples[slot] = append(t.Samples[slot], value)
	default:
		t.Slots[slot].merge(t.meter.Aggregate, partial{Count: 1, Value: value, At: u.Time}, p)
	}
}

func distinctKey(of book.Distinct, u Usage, zone *time.Location) string {
	var key strings.Builder
	switch {
	case of.Minute:
		key.WriteString(strconv.FormatInt(u.Time.Truncate(time.Minute).Unix(), 36))
	case of.Hour:
		key.WriteString(strconv.FormatInt(calendar.Hour.At(u.Time, zone).Start.Unix(), 36))
	}
	for _, i := range of.Fields {
		key.WriteString(strconv.Quote(u.Values[i].String()))
	}
	return key.String()
}

func (t *tally) reading(p *precision) Reading {
	r := Reading{Meter: t.meter.ID, Records: t.Records, Fees: t.Fees, Series: make([]exact.Number, len(t.Slots))}
	switch t.meter.Aggregate {
	case book.Unique:
		counts := make([]int64, len(t.Slots))
		for _, slot := range t.First {
			counts[slot]++
		}
		for i, n := range counts {
			r.Series[i] = exact.Int(n)
		}
		r.Value = exact.Int(int64(len(t.First)))
	case book.Percentile:
		for i, samples := range t.Samples {
			r.Series[i] = percentile(samples, t.meter.Percent)
		}
		r.Value = percentile(slices.Concat(t.Samples...), t.meter.Percent)
	default:
		var all partial
		for i, slot := range t.Slots {
			r.Series[i] = slot.result(t.meter.Aggregate)
			all.merge(t.meter.Aggregate, slot, p)
		}
		r.Value = all.result(t.meter.Aggregate)
	}
	return r
}

// percentile sorts some samples, and returns the one at the rank ⌈percent × n⌉. No samples read zero.
func percentile(samples []exact.Number, percent exact.Number) exact.Number {
	if len(samples) == 0 {
		return exact.Number{}
	}
	slices.SortFunc(samples, exact.Number.Cmp)
	return samples[Rank(percent, int64(len(samples)))-1]
}

// Rank returns the place of a percentile among some samples in ascending order, from 1.
func Rank(percent exact.Number, samples int64) int64 {
	rank, _ := exact.Int(samples).Percent(percent).Ceil().Int64() // It is at most the number of samples.
	return rank
}
