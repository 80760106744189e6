package advice

import (
	"maps"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
	"meterbook/billing/rating"
	"meterbook/billing/subscription"
)

// Advice is how an account could spend less on one product.
type Advice struct {
	Product billing.ProductID
	Extent
	Moves []Move // The greatest saving first.
	Idle  []Idle // The most expensive first.
	// Unused are running subscriptions with no resource on their plan in their region.
	Unused []subscription.Subscription
}

// Idle is a resource that has had no activity for a week, and is still billed.
type Idle struct {
	Resource billing.ResourceID
	Since    time.Time
	Cost     exact.Number // Its share of the bills since then, before any discount.
}

// Study builds Advice from periods that were rated under its scenarios.
type Study struct {
	Advice
	customer  Customer
	scenarios []Scenario
	month     calendar.Period // The 30 days that the span is part of, if it is rated as a billing month.
	quotas    []rating.Gauge  // Those of the baseline.
	worked    map[billing.ResourceID]bool
	costs     map[billing.ResourceID]exact.Number
	idleSince time.Time // The start of the week that worked and costs describe.
}

// idleTime is long enough for a weekly job to have run.
const idleTime = 7 * 24 * time.Hour

// NewStudy starts a study, and returns the scenarios to rate: a baseline, and one for each move. The baseline keeps
// every resource on today's plan throughout, so that a move which has been made is not advised again.
func NewStudy(c Customer) (*Study, []Scenario) {
	s := &Study{
		Advice: Advice{Product: c.Book.Product, Moves: c.moves()}, customer: c,
		worked: map[billing.ResourceID]bool{}, costs: map[billing.ResourceID]exact.Number{},
	}
	today := Scenario{}
	for _, h := range c.Holdings {
		today[h.ID] = replacePlan(h.History, "", h.Plan)
	}
	scenarios := []Scenario{today}
	for _, m := range s.Moves {
		moved := maps.Clone(today)
		for _, id := range m.Resources {
			moved[id] = replacePlan(today[id], "", m.To.ID)
		}
		scenarios = append(scenarios, moved)
	}
	s.scenarios = scenarios
	return s, scenarios
}

// Add records a rated period. Periods come newest first, or from Months oldest first. The current, unfinished
// period only shows which resources are in use.
func (s *Study) Add(r Rated) {
	c := s.customer
	if r.Period.End.After(c.Now) {
		maps.Copy(s.worked, r.worked)
		return
	}
	if c.Book.Period(c.Now).Start.Sub(r.Period.End) < idleTime {
		maps.Copy(s.worked, r.worked)
		for _, part := range r.Statements[0].Parts() {
			s.costs[part.Resource] = s.costs[part.Resource].Add(part.Amount.Number())
		}
		s.idleSince = calendar.Soonest(s.idleSince, r.Period.Start)
	}
	s.extend(r.Period)
	isNewest := r.Period.End.Equal(s.Span.End)
	if isNewest {
		s.quotas = r.Statements[0].Gauges
	}
	for i := range s.Moves {
		m := &s.Moves[i]
		if isNewest {
			m.quotas = r.Statements[i+1].Gauges
		}
		m.Bills = m.Bills.Add((r.Statements[0].Total - r.Statements[i+1].Total).Number())
		// A subscription's cost counts only from when the resources existed, since there is no earlier usage to
		// compare.
		used := r.Period
		if m.since.After(used.Start) {
			used.Start = m.since
		}
		share := exact.Ratio(int64(max(used.Length(), 0)), int64(r.Period.Length()))
		if m.Buy > 0 {
			monthly := c.Book.MonthlyPriceOn(m.To, m.Region, c.Book.ShortestTerm())
			m.Bought = m.Bought.Add(c.prepaidCost(monthly, m.Buy).Mul(share))
		}
		for _, sub := range m.Ends {
			if m.From.Prepaid != nil {
				m.Ended = m.Ended.Add(c.prepaidCost(sub.MonthlyListPrice(c.Book), sub.Units).Mul(share))
			}
		}
	}
}

// Finish returns the advice from the periods that were added.
func (s *Study) Finish() Advice {
	a, c := s.Advice, s.customer
	a.Moves = slices.DeleteFunc(a.Moves, func(m Move) bool { return !m.since.Before(a.Span.End) || s.passesQuota(m) })
	slices.SortStableFunc(a.Moves, func(m, n Move) int { return n.Saving().Cmp(m.Saving()) })
	for _, h := range c.Holdings {
		oldEnough := a.Span.Length() >= idleTime && h.CreatedAt.Before(a.Span.End.Add(-idleTime))
		if cost := s.costs[h.ID]; oldEnough && cost.Sign() > 0 && h.State() == billing.Active && s.isIdle(h) {
			a.Idle = append(a.Idle, Idle{Resource: h.ID, Since: s.idleSince, Cost: cost})
		}
	}
	slices.SortStableFunc(a.Idle, func(i, j Idle) int { return j.Cost.Cmp(i.Cost) })
	a.Unused = slices.DeleteFunc(slices.Clone(c.Running), func(sub subscription.Subscription) bool {
		return sub.Renewal == subscription.None || c.count(func(h Holding) bool { return sub.Serves(h.Resource) }) > 0
	})
	return a
}

// isIdle reports whether a resource had no activity. In a product without events, that means that all its numeric
// attributes are zero.
func (s *Study) isIdle(h Holding) bool {
	b := s.customer.Book
	if slices.ContainsFunc(b.Events, isWork) {
		return !s.worked[h.ID]
	}
	hasNumbers := slices.ContainsFunc(b.Attributes.List, func(f book.Field) bool { return f.Type == formula.Number })
	inUse := slices.ContainsFunc(h.Values, func(v formula.Value) bool { return !v.Number.IsZero() })
	return len(b.Events) == 0 && hasNumbers && !inUse
}

// Best splits the moves into those to recommend and the rest. A recommended move saves at least one minor unit of
// the currency, and does not conflict with a move that saves more.
func (a Advice) Best(b *book.Book) (best, rest []Move) {
	advised := map[billing.ResourceID]bool{}
	minorUnit := exact.Scaled(1, -b.Currency.Places())
	joined := map[*book.Plan]int64{}
	for _, m := range a.Moves {
		joining := joined[m.To] + int64(len(m.Resources))
		conflicts := joining > m.capacity ||
			slices.ContainsFunc(best, func(n Move) bool { return m.undermines(n) || n.undermines(m) }) ||
			slices.ContainsFunc(m.Resources, func(id billing.ResourceID) bool { return advised[id] })
		if conflicts || m.Saving().Cmp(minorUnit) < 0 {
			rest = append(rest, m)
			continue
		}
		best = append(best, m)
		joined[m.To] = joining
		for _, id := range m.Resources {
			advised[id] = true
		}
	}
	return best, rest
}

// undermines reports whether the move removes something that another move's saving relies on: a subscription, an
// account-wide charge that they would share, or room in a quota or a subscription that both would join.
func (m Move) undermines(other Move) bool {
	shared := slices.ContainsFunc(m.From.Charges, func(c *book.Charge) bool { return c.AccountWide })
	isLimited := len(m.To.Quotas) > 0 || m.To.Prepaid != nil && !m.To.UnitsAreCapacity() && other.Region == m.Region
	return other.To == m.To && isLimited ||
		other.To == m.From && (shared || len(m.Ends) > 0 && other.Region == m.Region)
}
