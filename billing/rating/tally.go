package rating

import (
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
	meter   *book.Meter
	records int64
	slots   []partial
	first   map[string]int   // For a Unique meter, the first slot in which each key was seen.
	samples [][]exact.Number // For a Percentile meter, each slot's values.
	byMonth []exact.Number   // See part.

	fee  func(value exact.Number) exact.Number // Nil unless the charge has a fee for each event.
	fees exact.Number
}

// partial is the running aggregate of some events.
type partial struct {
	count int64
	value exact.Number
	at    time.Time
}

// merge adds the aggregate of events that were stored later.
func (g *partial) merge(aggregate book.Aggregate, later partial, p *precision) {
	switch {
	case later.count == 0:
	case g.count == 0:
		g.value, g.at = later.value, later.at
	case aggregate == book.Max:
		g.value = exact.Max(g.value, later.value)
	case aggregate != book.Latest:
		g.value = p.add(g.value, later.value)
	case !later.at.Before(g.at):
		g.value, g.at = later.value, later.at
	}
	g.count += later.count
}

func (g partial) result(aggregate book.Aggregate) exact.Number {
	if aggregate == book.Mean && g.count > 1 {
		return g.value.Mul(exact.Ratio(1, g.count))
	}
	return g.value
}

func (t *tally) add(slot int, u Usage, value exact.Number, zone *time.Location, p *precision) {
	t.records++
	if t.fee != nil {
		t.fees = t.fees.Add(t.fee(value))
	}
	switch t.meter.Aggregate {
	case book.Unique:
		if t.first == nil {
			t.first = map[string]int{}
		}
		key := distinctKey(t.meter.Of, u, zone)
		if earlier, seen := t.first[key]; !seen || slot < earlier {
			t.first[key] = slot
		}
	case book.Percentile:
		if t.samples == nil {
			t.samples = make([][]exact.Number, len(t.slots))
		}
		t.samples[slot] = append(t.samples[slot], value)
	default:
		t.slots[slot].merge(t.meter.Aggregate, partial{count: 1, value: value, at: u.Time}, p)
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
	r := Reading{Meter: t.meter.ID, Records: t.records, Fees: t.fees, Series: make([]exact.Number, len(t.slots))}
	switch t.meter.Aggregate {
	case book.Unique:
		counts := make([]int64, len(t.slots))
		for _, slot := range t.first {
			counts[slot]++
		}
		for i, n := range counts {
			r.Series[i] = exact.Int(n)
		}
		r.Value = exact.Int(int64(len(t.first)))
	case book.Percentile:
		for i, samples := range t.samples {
			r.Series[i] = percentile(samples, t.meter.Percent)
		}
		r.Value = percentile(slices.Concat(t.samples...), t.meter.Percent)
	default:
		var all partial
		for i, slot := range t.slots {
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
