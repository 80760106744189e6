// Package explore adds up what an account has spent, by time and by what it was spent on.
package explore

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
)

// Dimension is what costs are grouped by.
type Dimension string

// The dimensions.
const (
	ByProduct  Dimension = "product"
	ByPlan     Dimension = "plan"
	ByResource Dimension = "resource"
	ByRegion   Dimension = "region"
	ByCharge   Dimension = "charge"
	ByValue    Dimension = "value" // Of the field that a charge is priced by.
)

// Query describes a cost report: its range, the length of its bars and its grouping.
type Query struct {
	Span    calendar.Period // Whole days of the zone.
	Zone    *time.Location
	Step    calendar.Cycle
	By      Dimension
	Product billing.ProductID      // Empty for all.
	Value   billing.DimensionValue // If set, only the lines for this value count.
	Spread  bool                   // Spread each order evenly over its term, instead of counting it when it was paid.
}

// MaxDays is the longest range, in days, that a report with the given step can cover.
func MaxDays(step calendar.Cycle) int {
	switch step {
	case calendar.Hour:
		return 14
	case calendar.Day:
		return 366
	default:
		return 731
	}
}

// WithDefaults fills in a missing start or end. The range ends with today, and covers 2 days of hours, 30 days or 6
// months, depending on the step.
func (q Query) WithDefaults(now time.Time) Query {
	if q.Span.End.IsZero() {
		q.Span.End = calendar.Day.At(calendar.Later(now, q.Span.Start), q.Zone).End
	}
	if !q.Span.Start.IsZero() {
		return q
	}
	year, month, day := q.Span.End.Add(-billing.Precision).In(q.Zone).Date()
	switch q.Step {
	case calendar.Hour:
		day--
	case calendar.Day:
		day -= 29
	default:
		month -= 5
		day = 1
	}
	q.Span.Start = calendar.Wall(year, month, day, 0, q.Zone)
	return q
}

// Check refuses a range that is empty or too long.
func (q Query) Check() error {
	switch days := q.days(); {
	case days < 1:
		return billing.Invalidf("to", "cannot be before the start date")
	case days > MaxDays(q.Step):
		return billing.Invalidf("from",
			"makes the range longer than %d days; shorten it, or choose a coarser granularity", MaxDays(q.Step))
	}
	return nil
}

// days is the length of the span, rounded to allow for days of 23 and 25 hours.
func (q Query) days() int {
	const day = 24 * 60 * 60
	return int((q.Span.End.Unix() - q.Span.Start.Unix() + day/2) / day)
}

// Previous returns the range to compare with: as many months before the span if it is whole months, and otherwise
// as many days.
func (q Query) Previous() calendar.Period {
	year, month, day := q.Span.Start.In(q.Zone).Date()
	if day == 1 && q.Span.End.In(q.Zone).Day() == 1 {
		month -= time.Month(len(calendar.Month.Split(q.Span, q.Zone)))
	} else {
		day -= q.days()
	}
	return calendar.Period{Start: calendar.Wall(year, month, day, 0, q.Zone), End: q.Span.Start}
}
