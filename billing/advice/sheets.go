// Package advice prices an account's real usage as if it had been on other
// plans, with the code that settles bills.
package advice

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/rating"
)

// Scenario gives some resources another history than their real one.
type Scenario map[billing.ResourceID]billing.History

func (s Scenario) of(r rating.Resource) rating.Resource {
	if history, changed := s[r.ID]; changed {
		r.History = history
	}
	return r
}

// replanned is a history with the same states, in which the plan from is
// replaced by another. An empty from stands for every plan.
func replanned(h billing.History, from, to billing.PlanID) billing.History {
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
}

// Open starts a period.
func Open(b *book.Book, period calendar.Period, scenarios []Scenario) *Sheets {
	s := &Sheets{period: period, scenarios: scenarios, worked: map[billing.ResourceID]bool{}}
	for range scenarios {
		s.sheets = append(s.sheets, rating.Open(b, period))
	}
	return s
}

// Add takes an event, as a rating's sheet does.
func (s *Sheets) Add(r rating.Resource, u rating.Usage) {
	if s.period.Contains(u.Time) && isWork(u.Kind) {
		s.worked[r.ID] = true
	}
	for i, sheet := range s.sheets {
		sheet.Add(s.scenarios[i].of(r), u)
	}
}

// isWork tells an event that records something done from one that only samples a state.
func isWork(kind *book.Event) bool {
	return len(kind.Meters) == 0 || slices.ContainsFunc(kind.Meters, func(m *book.Meter) bool { return m.IsAdditive() || len(m.Of.Fields) > 0 })
}

// Rated is a period under each scenario.
type Rated struct {
	Period     calendar.Period
	Statements []rating.Statement
	worked     map[billing.ResourceID]bool
}

// Close prices the period after an account's discount, and before its tax.
func (s *Sheets) Close(resources []rating.Resource, terms billing.Terms) (Rated, error) {
	rated := Rated{Period: s.period, worked: s.worked}
	for i, sheet := range s.sheets {
		supposed := make([]rating.Resource, len(resources))
		for j, r := range resources {
			supposed[j] = s.scenarios[i].of(r)
		}
		statement, err := sheet.Close(supposed, billing.Terms{Discount: terms.Discount})
		if err != nil {
			return rated, err
		}
		rated.Statements = append(rated.Statements, statement)
	}
	return rated, nil
}

// Window returns the periods of the last 30 days that have ended, newest
// first, leaving out any that had ended by since.
func Window(b *book.Book, since, now time.Time) (periods []calendar.Period) {
	for end := b.Period(now).Start; end.After(since) && int64(len(periods)) < b.Cycle.InMonth(); {
		period := b.Period(end.Add(-billing.Precision))
		periods, end = append(periods, period), period.Start
	}
	return periods
}

// Extent is how much usage a result rests on.
type Extent struct {
	Span calendar.Period // Zero if not one period could be rated.
	Cut  bool            // There was too much usage to go further back.
}

func (e *Extent) reach(earlier calendar.Period) {
	if e.Span.Start = earlier.Start; e.Span.End.IsZero() {
		e.Span.End = earlier.End
	}
}
