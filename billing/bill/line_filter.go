package bill

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
)

// LineFilter selects those of a resource's records that a bill counted for a charge. The other fields narrow it
// further, if they are set.
type LineFilter struct {
	Resource billing.ResourceID
	Charge   billing.ChargeID
	Type     billing.EventType
	Meter    billing.MeterID
	By       billing.DimensionValue
	Month    time.Time // The start of a billing month, for a period that spans two.
}

// Span returns the part of a bill's period that the filter selects. It is empty if no line is for the filter's month.
func (f LineFilter) Span(b Bill) calendar.Period {
	if f.Month.IsZero() {
		return b.Period
	}
	for _, line := range b.Statement.Lines {
		if w := line.Working; w != nil && w.Running != nil && w.Running.Month.Start.Equal(f.Month) {
			if w.Running.Span.Start.IsZero() {
				return b.Period
			}
			return w.Running.Span
		}
	}
	return calendar.Period{Start: b.Period.Start, End: b.Period.Start}
}

// Matches reports whether a record within the filter's Span counted toward its charge, which is c.
func (f LineFilter) Matches(c *book.Charge, r Record) bool {
	counts := func(m *book.Meter) bool { return (f.Meter == "" || m.ID == f.Meter) && r.CountsToward(c, m) }
	if !slices.ContainsFunc(c.Meters, counts) {
		return false
	}
	value := r.Usage.ValueIn(c.By)
	return f.By == "" || value != nil && value.Key == f.By
}
