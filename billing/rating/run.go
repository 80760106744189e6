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
	book       *book.Book
	sheets     map[int64]*Sheet
	last       *Sheet
	span       calendar.Period
	tenures    []Tenure
	subscribed bool
	passed     []Gauge
}

// NewRun returns a run that has no usage yet.
func NewRun(b *book.Book) *Run { return &Run{book: b, sheets: map[int64]*Sheet{}} }

// Subscribe tells the run of the account's subscriptions to the product. Call it before adding any event, unless
// every billing month starts with a period. Without it, Close assumes those that the resources need.
func (run *Run) Subscribe(tenures []Tenure) {
	run.tenures = tenures
	run.subscribed = true
	for _, s := range run.sheets {
		s.Subscribe(tenures)
	}
}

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
		s.Subscribe(run.tenures)
		run.sheets[period.Start.Unix()] = s
	}
	return s
}

// Span returns the time from the start of the earliest event's period to the end of the latest's.
func (run *Run) Span() calendar.Period { return run.span }

// Close returns a statement for each period that overlaps the span and has lines.
func (run *Run) Close(span calendar.Period, resources []Resource, rates billing.AccountRates) ([]Statement, error) {
	if !run.subscribed {
		run.Subscribe(AssumeTenures(run.book, resources, 0, span.End))
	}
	var statements []Statement
	var previous *Sheet
	var totals Totals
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
		sheet := take(period)
		sheet.Resume(totals)
		statement, err := sheet.Close(resources, rates)
		totals = statement.Closing
		statement.Closing = Totals{}
		if err != nil {
			return nil, fmt.Errorf("the period from %s: %w", period.Start.Format(time.RFC3339), err)
		}
		run.notePassed(statement.Gauges)
		if len(statement.Lines) > 0 {
			statements = append(statements, statement)
		}
	}
	return statements, nil
}

// PassedQuotas returns each quota that was passed, with its highest reading in any month. Call it after Close.
func (run *Run) PassedQuotas() []Gauge { return run.passed }

func (run *Run) notePassed(quotas []Gauge) {
	for _, q := range quotas {
		switch i := q.IndexIn(run.passed); {
		case !q.IsPassed():
		case i < 0:
			run.passed = append(run.passed, q)
		case q.Used.Cmp(run.passed[i].Used) > 0:
			run.passed[i] = q
		}
	}
}
