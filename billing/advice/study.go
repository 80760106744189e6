package advice

import (
	"maps"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
	"meterbook/billing/subscription"
)

// Advice is what an account could do about one product.
type Advice struct {
	Product billing.ProductID
	Extent
	Moves []Move // The greatest saving first.
	Idle  []Idle // The dearest first.
	// Unused are running subscriptions with no resource on their plan in their region.
	Unused []subscription.Subscription
}

// Idle is a resource that has done no work lately, and is still billed.
type Idle struct {
	Resource billing.ResourceID
	Since    time.Time
	Cost     exact.Number // Its share of the bills since then, before any discount.
}

// Study gathers advice from rated periods.
type Study struct {
	Advice
	customer Customer
	worked   map[billing.ResourceID]bool
	costs    map[billing.ResourceID]exact.Number
	quiet    time.Time // The start of the periods that worked and costs are about.
}

// idleTime is long enough for a weekly job to have run.
const idleTime = 7 * 24 * time.Hour

// NewStudy returns the scenarios to rate. The first keeps every resource on
// today's plan all along, so that a move which has been made is not advised again.
func NewStudy(c Customer) (*Study, []Scenario) {
	s := &Study{
		Advice: Advice{Product: c.Book.Product, Moves: c.moves()}, customer: c,
		worked: map[billing.ResourceID]bool{}, costs: map[billing.ResourceID]exact.Number{},
	}
	today := Scenario{}
	for _, h := range c.Holdings {
		today[h.ID] = replanned(h.History, "", h.Plan)
	}
	scenarios := []Scenario{today}
	for _, m := range s.Moves {
		moved := maps.Clone(today)
		for _, id := range m.Resources {
			moved[id] = replanned(today[id], "", m.To.ID)
		}
		scenarios = append(scenarios, moved)
	}
	return s, scenarios
}

// Add takes the periods newest first. One that is still running only shows who is at work.
func (s *Study) Add(r Rated) {
	c := s.customer
	if r.Period.End.After(c.Now) {
		maps.Copy(s.worked, r.worked)
		return
	}
	if s.Span.Length() < idleTime {
		maps.Copy(s.worked, r.worked)
		for _, part := range r.Statements[0].Parts() {
			s.costs[part.Resource] = s.costs[part.Resource].Add(part.Amount.Number())
		}
		s.quiet = r.Period.Start
	}
	s.reach(r.Period)
	for i := range s.Moves {
		m := &s.Moves[i]
		m.Bills = m.Bills.Add((r.Statements[0].Total - r.Statements[i+1].Total).Number())
		// A subscription is set only against the time for which there is usage to compare.
		used := r.Period
		if m.since.After(used.Start) {
			used.Start = m.since
		}
		share := exact.Ratio(int64(max(used.Length(), 0)), int64(r.Period.Length()))
		if m.Buy > 0 {
			m.Bought = m.Bought.Add(c.prepaid(m.To, m.Region, m.Buy).Mul(share))
		}
		for _, sub := range m.Ends {
			if m.From.Prepaid != nil {
				m.Ended = m.Ended.Add(c.prepaid(m.From, m.Region, sub.Units).Mul(share))
			}
		}
	}
}

// Finish returns the advice.
func (s *Study) Finish() Advice {
	a, c := s.Advice, s.customer
	a.Moves = slices.DeleteFunc(a.Moves, func(m Move) bool { return !m.since.Before(a.Span.End) })
	slices.SortStableFunc(a.Moves, func(m, n Move) int { return n.Saving().Cmp(m.Saving()) })
	for _, h := range c.Holdings {
		watched := a.Span.Length() >= idleTime && h.CreatedAt.Before(a.Span.End.Add(-idleTime))
		if cost := s.costs[h.ID]; watched && cost.Sign() > 0 && h.State() == billing.Active && s.isIdle(h) {
			a.Idle = append(a.Idle, Idle{Resource: h.ID, Since: s.quiet, Cost: cost})
		}
	}
	slices.SortStableFunc(a.Idle, func(i, j Idle) int { return j.Cost.Cmp(i.Cost) })
	a.Unused = slices.DeleteFunc(slices.Clone(c.Running), func(sub subscription.Subscription) bool {
		return sub.Renewal == subscription.None || c.count(func(h Holding) bool { return sub.Serves(h.Resource) }) > 0
	})
	return a
}

// isIdle goes by the attributes where a product reports no work: then all its numbers are zero.
func (s *Study) isIdle(h Holding) bool {
	b := s.customer.Book
	if slices.ContainsFunc(b.Events, isWork) {
		return !s.worked[h.ID]
	}
	counts := slices.ContainsFunc(b.Attributes.List, func(f book.Field) bool { return f.Type == formula.Number })
	return counts && len(b.Events) == 0 && !slices.ContainsFunc(h.Values, func(v formula.Value) bool { return !v.Number.IsZero() })
}

// Best returns the moves that save at least the currency's smallest coin, and
// the rest. Of those that cannot all be made, or would not all save then, only the greatest is among the first.
func (a Advice) Best(b *book.Book) (best, rest []Move) {
	advised, coin := map[billing.ResourceID]bool{}, exact.Scaled(1, -b.Currency.Places())
	joined := map[*book.Plan]int64{}
	for _, m := range a.Moves {
		joining := joined[m.To] + int64(len(m.Resources))
		clashes := joining > m.room || slices.ContainsFunc(best, func(n Move) bool { return m.undermines(n) || n.undermines(m) })
		if clashes || m.Saving().Cmp(coin) < 0 || slices.ContainsFunc(m.Resources, func(id billing.ResourceID) bool { return advised[id] }) {
			rest = append(rest, m)
			continue
		}
		best, joined[m.To] = append(best, m), joining
		for _, id := range m.Resources {
			advised[id] = true
		}
	}
	return best, rest
}

// undermines reports whether the move gives up what another counts on: a subscription, or a charge that it would share.
func (m Move) undermines(other Move) bool {
	shared := slices.ContainsFunc(m.From.Charges, func(c *book.Charge) bool { return c.AccountWide })
	return other.To == m.From && (shared || len(m.Ends) > 0 && other.Region == m.Region)
}
