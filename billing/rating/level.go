package rating

import (
	"cmp"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
)

// step is a value that holds from an instant until the next step. It is stored in Readings, so the names are fixed.
type step struct {
	At      time.Time     `json:"at"`
	EarlyBy time.Duration `json:"early_by,omitempty"` // See billing.Event.
	Value   exact.Number  `json:"value"`
}

func sortSteps(steps []step) {
	slices.SortStableFunc(steps, func(a, b step) int {
		return cmp.Or(a.At.Compare(b.At), cmp.Compare(b.EarlyBy, a.EarlyBy))
	})
}

// segment is a value that holds for a span.
type segment struct {
	span  calendar.Period
	value exact.Number
}

// segments turns steps into the spans for which each value holds within a period. Of steps at one instant, the one
// that its sender dated latest wins, and then the last.
func segments(steps []step, within calendar.Period) []segment {
	sortSteps(steps)
	var all []segment
	for i, s := range steps {
		span := calendar.Period{Start: s.At, End: within.End}
		if i+1 < len(steps) {
			span.End = steps[i+1].At
		}
		span = span.Overlap(within)
		if span.Length() > 0 {
			all = append(all, segment{span, s.Value})
		}
	}
	return all
}

// phasesIn yields each phase before the release that overlaps the period, with the overlap.
func phasesIn(h billing.History, period calendar.Period) func(func(billing.Phase, calendar.Period) bool) {
	return func(yield func(billing.Phase, calendar.Period) bool) {
		for i, phase := range h {
			span := calendar.Period{Start: phase.From, End: period.End}
			if i+1 < len(h) {
				span.End = h[i+1].From
			}
			span = span.Overlap(period)
			if span.Length() > 0 && phase.State != billing.Released && !yield(phase, span) {
				return
			}
		}
	}
}

// blocks returns how many of the spans are open over time, divided by the block size and rounded up.
func blocks(spans []calendar.Period, size int64, within calendar.Period) []segment {
	type change struct {
		at time.Time
		by int64
	}
	changes := make([]change, 0, 2*len(spans))
	for _, span := range spans {
		changes = append(changes, change{span.Start, 1}, change{span.End, -1})
	}
	slices.SortFunc(changes, func(a, b change) int { return a.at.Compare(b.at) })
	var steps []step
	var open int64
	for i, c := range changes {
		open += c.by
		if i+1 == len(changes) || !changes[i+1].at.Equal(c.at) {
			steps = append(steps, step{At: c.at, Value: exact.Int((open + size - 1) / size)})
		}
	}
	return segments(steps, within)
}

// aggregateOver returns the peak of some segments in a window, or for any other aggregate their time-weighted mean.
func (s *Sheet) aggregateOver(all []segment, aggregate book.Aggregate, window calendar.Period) exact.Number {
	var result exact.Number
	for _, held := range all {
		switch length := held.span.Overlap(window).Length(); {
		case length == 0:
		case aggregate == book.Peak:
			result = exact.Max(result, held.value)
		default:
			result = s.precision.add(result, held.value.Mul(exact.Ratio(int64(length), int64(window.Length()))))
		}
	}
	return result
}
