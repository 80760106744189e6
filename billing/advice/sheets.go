// Package advice prices an account's real usage as if it had been on other
// plans, with the code that settles bills.
package advice

import (
	"fmt"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/rating"
)

// Scenario replaces the plan history of some resources, to price what would have happened.
type Scenario map[billing.ResourceID]billing.History

// apply returns the resource with the scenario's history, if the scenario has one for it.
func (s Scenario) apply(r rating.Resource) rating.Resource {
	if history, changed := s[r.ID]; changed {
		r.History = history
	}
	return r
}

// replacePlan returns a copy of a history in which one plan is replaced by another. An empty from replaces every
// plan.
func replacePlan(h billing.History, from, to billing.PlanID) billing.History {
	h = slices.Clone(h)
	for i := range h {
		if from == "" || h[i].Plan == from {
			h[i].Plan = to
		}
	}
	return h
}

// Sheets rates one period under several scenarios, from one reading of its events.
type Sheets struct {
	period    calendar.Period
	scenarios []Scenario
	sheets    []*rating.Sheet
	worked    map[billing.ResourceID]bool
	months    *Months // Nil if the period is rated alone.
}

// Open starts rating a period under each of the scenarios.
func Open(b *book.Book, period calendar.Period, scenarios []Scenario) *Sheets {
	s := &Sheets{period: period, scenarios: scenarios, worked: map[billing.ResourceID]bool{}}
	for range scenarios {
		s.sheets = append(s.sheets, rating.Open(b, period))
	}
	return s
}

// Add counts a resource's event in every scenario.
func (s *Sheets) Add(r rating.Resource, u rating.Usage) {
	if s.period.Contains(u.Time) && isWork(u.Kind) {
		s.worked[r.ID] = true
	}
	for i, sheet := range s.sheets {
		sheet.Add(s.scenarios[i].apply(r), u)
	}
}

// isWork reports whether a type of event records activity, rather than a sample or a level.
func isWork(kind *book.Event) bool {
	return len(kind.Meters) == 0 || slices.ContainsFunc(kind.Meters, func(m *book.Meter) bool {
		return m.IsAdditive() || len(m.Of.Fields) > 0
	})
}

// Rated holds one period's statement under each scenario, in the order of the scenarios.
type Rated struct {
	Period     calendar.Period
	Statements []rating.Statement
	worked     map[billing.ResourceID]bool
}

// Close prices the period under each scenario, after the account's discount and before its tax.
func (s *Sheets) Close(resources []rating.Resource, rates billing.AccountRates) (Rated, error) {
	rated := Rated{Period: s.period, worked: s.worked}
	if s.months != nil {
		resources = s.months.join(resources)
	}
	for i, sheet := range s.sheets {
		inScenario := make([]rating.Resource, len(resources))
		for j, r := range resources {
			inScenario[j] = s.scenarios[i].apply(r)
		}
		statement, err := sheet.Close(inScenario, billing.AccountRates{Discount: rates.Discount})
		if err != nil {
			return rated, fmt.Errorf("pricing the period from %s: %w", s.period.Start.Format(time.RFC3339), err)
		}
		rated.Statements = append(rated.Statements, statement)
		if s.months != nil {
			s.months.totals[i] = statement.Closing
		}
	}
	return rated, nil
}

// Window returns the finished periods of the last 30 days, newest first. Periods that ended at or before since are
// left out.
func Window(b *book.Book, since, now time.Time) (periods []calendar.Period) {
	for end := b.Period(now).Start; end.After(since) && int64(len(periods)) < b.Cycle.InMonth(); {
		period := b.Period(end.Add(-billing.Precision))
		periods = append(periods, period)
		end = period.Start
	}
	return periods
}

// Extent is the span of usage that a result is based on.
type Extent struct {
	Span calendar.Period // Zero if no period could be rated.
	Cut  bool            // Earlier periods were left out, because there was too much usage to rate.
}

// extend adds a period that precedes or follows the span.
func (e *Extent) extend(p calendar.Period) {
	e.Span.Start = calendar.Soonest(e.Span.Start, p.Start)
	e.Span.End = calendar.Later(e.Span.End, p.End)
}
