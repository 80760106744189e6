package advice

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/rating"
	"meterbook/billing/subscription"
)

// Months rates consecutive periods, oldest first, under several scenarios. A book that uses billing months needs it,
// since each period goes on from the totals of the one before.
type Months struct {
	scenarios []Scenario
	tenures   [][]rating.Tenure // For each scenario.
	totals    []rating.Totals
	resources []rating.Resource // All so far, since one that is gone has earned a part of its month's allowances.
	seen      map[billing.ResourceID]bool
}

// NewMonths starts rating under some scenarios, each with the subscriptions that the account has in it.
func NewMonths(scenarios []Scenario, tenures [][]rating.Tenure) *Months {
	return &Months{
		scenarios: scenarios, tenures: tenures,
		totals: make([]rating.Totals, len(scenarios)), seen: map[billing.ResourceID]bool{},
	}
}

// Open starts rating the next period. The one before must have been closed.
func (m *Months) Open(b *book.Book, period calendar.Period) *Sheets {
	s := Open(b, period, m.scenarios)
	s.months = m
	for i, sheet := range s.sheets {
		sheet.Subscribe(m.tenures[i])
		sheet.Resume(m.totals[i])
	}
	return s
}

// join records a period's resources, and returns them with those of the earlier periods.
func (m *Months) join(present []rating.Resource) []rating.Resource {
	for _, r := range present {
		if !m.seen[r.ID] {
			m.seen[r.ID] = true
			m.resources = append(m.resources, r)
		}
	}
	return m.resources
}

// Months returns the rating of a span as one billing month, so that every plan is compared with one allowance for
// one month's price. A span of less than 30 days has its share of each allowance and quota.
func (s *Study) Months(span calendar.Period) *Months {
	c := s.customer
	full := Window(c.Book, time.Time{}, span.End)
	month := calendar.Period{Start: full[len(full)-1].Start, End: span.End}
	s.month = month
	tenure := func(holdings ...rating.Holding) rating.Tenure {
		return rating.Tenure{Period: span, Months: []calendar.Period{month}, Holdings: holdings}
	}
	without := func(ended []subscription.Subscription) []rating.Tenure {
		tenures := []rating.Tenure{tenure()} // It holds nothing, and only sets the month.
		for _, sub := range c.Running {
			if !slices.ContainsFunc(ended, func(e subscription.Subscription) bool { return e.ID == sub.ID }) {
				tenures = append(tenures, tenure(rating.Holding{From: c.usedSince(sub), Plan: sub.Plan, Units: sub.Units}))
			}
		}
		return tenures
	}
	all := [][]rating.Tenure{without(nil)}
	for _, m := range s.Moves {
		all = append(all, append(without(m.Ends), tenure(rating.Holding{From: m.since, Plan: m.To.ID, Units: m.Buy})))
	}
	return NewMonths(s.scenarios, all)
}

// usedSince returns when the oldest resource that a subscription serves was created, or zero if it serves none.
func (c Customer) usedSince(sub subscription.Subscription) time.Time {
	if i := slices.IndexFunc(c.Holdings, func(h Holding) bool { return sub.Serves(h.Resource) }); i >= 0 {
		return c.Holdings[i].CreatedAt
	}
	return time.Time{}
}

// passesQuota reports whether the usage after a move would pass a quota of the new plan, if it went on for a month.
// The moved resources may be younger than those that are on the plan already, so each part has its own pace.
func (s *Study) passesQuota(m Move) bool {
	overMonth := func(used exact.Number, since time.Time) exact.Number {
		length := s.Span.End.Sub(calendar.Later(since, s.Span.Start))
		return used.Mul(exact.Ratio(int64(max(s.month.Length(), length)), int64(length)))
	}
	return slices.ContainsFunc(m.quotas, func(q rating.Gauge) bool {
		var others exact.Number
		if i := q.IndexIn(s.quotas); i >= 0 {
			others = s.quotas[i].Used
		}
		q.Used = overMonth(q.Used.Sub(others), m.since).Add(overMonth(others, s.Span.Start))
		return q.Plan == m.To.ID && q.IsPassed()
	})
}
