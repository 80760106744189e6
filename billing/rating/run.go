package rating

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
)

// maxPeriods limits a Run: eleven years of hours.
const maxPeriods = 100_000

// Run rates one account's usage over many periods, given in any order.
type Run struct {
	book   *book.Book
	sheets map[int64]*Sheet
	last   *Sheet
	span   calendar.Period
}

// NewRun returns a run that has no usage yet.
func NewRun(b *book.Book) *Run { return &Run{book: b, sheets: map[int64]*Sheet{}} }

// Add counts a resource's event in its period.
func (run *Run) Add(r Resource, u Usage) {
	if run.last == nil || !run.last.period.Contains(u.Time) {
		run.last = run.sheet(run.book.Period(u.Time))
		run.span.Start = calendar.Soonest(run.span.Start, run.last.period.Start)
		run.span.End = calendar.Later(run.span.End, run.last.period.End)
	}
	run.last.Add(r, u)
}

func (run *Run) sheet(period calendar.Period) *Sheet {
	s := run.sheets[period.Start.Unix()]
	if s == nil {
		s = Open(run.book, period)
		run.sheets[period.Start.Unix()] = s
	}
	return s
}

// Span returns the time from the start of the earliest event's period to the end of the latest's.
func (run *Run) Span() calendar.Period { return run.span }

// Close returns a statement for each period that overlaps the span and has lines.
func (run *Run) Close(span calendar.Period, resources []Resource, rates billing.AccountRates) ([]Statement, error) {
	var statements []Statement
	var previous *Sheet
	take := func(period calendar.Period) *Sheet {
		sheet := run.sheet(period)
		delete(run.sheets, period.Start.Unix())
		if previous != nil {
			sheet.carry(previous)
		}
		previous = sheet
		return sheet
	}
	period := run.book.Period(span.Start)
	// Before the span only levels matter, and only periods with events change them.
	for _, start := range slices.Sorted(maps.Keys(run.sheets)) {
		if start < period.Start.Unix() {
			take(run.sheets[start].period)
		}
	}
	for count := 0; period.Start.Before(span.End); period, count = run.book.Period(period.End), count+1 {
		if count == maxPeriods {
			return nil, fmt.Errorf("the usage spans more than %d periods; rate a shorter time", maxPeriods)
		}
		statement, err := take(period).Close(resources, rates)
		if err != nil {
			return nil, fmt.Errorf("the period from %s: %w", period.Start.Format(time.RFC3339), err)
		}
		if len(statement.Lines) > 0 {
			statements = append(statements, statement)
		}
	}
	return statements, nil
}
