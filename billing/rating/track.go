package rating

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
)

// track is how one level has gone during a period. It is stored in Readings, so the names are fixed.
type track struct {
	Steps   []step `json:"steps"`
	Records int64  `json:"records"` // How many of the period's events have set it.
	// Summed is the time before which the steps are not the events' own, but give the same readings.
	Summed time.Time `json:"summed,omitzero"`
}

// recentSteps is how many steps stay as they are, so that events which arrive a little out of order can be put among them.
const recentSteps = 256

// compact returns a copy of a track that does not grow with its events. Its older steps are replaced by one for each
// stretch that no slot or phase divides: their peak, or their mean over time.
func (s *Sheet) compact(t track, m *book.Meter, h billing.History, now time.Time) track {
	t.Steps = slices.Clone(t.Steps)
	sortSteps(t.Steps)
	first := slices.IndexFunc(t.Steps, func(s step) bool { return !s.At.Before(t.Summed) })
	if len(t.Steps)-first <= 2*recentSteps {
		return t
	}
	kept := len(t.Steps) - recentSteps
	for kept > first && (t.Steps[kept].At.After(now) || t.Steps[kept].At.Equal(t.Steps[kept-1].At)) {
		kept--
	}
	old := calendar.Period{Start: t.Steps[0].At, End: t.Steps[kept].At}
	if kept == first {
		return t
	}
	held := segments(t.Steps[:kept], old)
	var summed []step
	for _, stretch := range s.stretches(old, h) {
		for len(held) > 0 && !held[0].span.End.After(stretch.Start) {
			held = held[1:]
		}
		count := slices.IndexFunc(held, func(s segment) bool { return !s.span.Start.Before(stretch.End) })
		if count < 0 {
			count = len(held)
		}
		summed = append(summed, step{At: stretch.Start, Value: s.aggregateOver(held[:count], m.Aggregate, stretch)})
	}
	return track{Steps: append(summed, t.Steps[kept:]...), Records: t.Records, Summed: old.End}
}

// stretches cuts a span wherever a slot or a phase begins.
func (s *Sheet) stretches(span calendar.Period, h billing.History) (all []calendar.Period) {
	cuts := []time.Time{span.Start, span.End}
	for _, slot := range s.slots {
		cuts = append(cuts, slot.Start)
	}
	for _, phase := range h {
		cuts = append(cuts, phase.From)
	}
	slices.SortFunc(cuts, time.Time.Compare)
	for i := 1; i < len(cuts); i++ {
		if stretch := (calendar.Period{Start: cuts[i-1], End: cuts[i]}).Overlap(span); stretch.Length() > 0 {
			all = append(all, stretch)
		}
	}
	return all
}
