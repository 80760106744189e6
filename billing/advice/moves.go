package advice

import (
	"math"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/entitlement"
	"meterbook/billing/exact"
	"meterbook/billing/rating"
	"meterbook/billing/subscription"
)

// Holding is one of the customer's live resources, with its plan history.
type Holding struct {
	entitlement.Entitled
	History billing.History
}

// Customer is an account's resources and subscriptions of one product: the input of a Study.
type Customer struct {
	Book    *book.Book
	Account billing.Account
	Now     time.Time
	// Holdings are oldest first.
	Holdings []Holding
	// Running are the subscriptions that have not expired.
	Running []subscription.Subscription
	// Withdrawn reports whether a coming version of the book drops a plan in a region.
	Withdrawn func(entitlement.Placement) bool
}

// Move is a possible plan change for some resources. Its amounts are after discount and before tax.
type Move struct {
	From, To  *book.Plan
	Region    billing.RegionID // Set if either plan is prepaid.
	Resources []billing.ResourceID
	Buy       int64                       // How many subscription units must be bought for the new plan.
	Ends      []subscription.Subscription // The subscriptions that would have no resource left.

	Bills  exact.Number // How much lower the usage bills would have been.
	Bought exact.Number // What the new subscription would have cost in the same time.
	Ended  exact.Number // What the subscriptions in Ends cost in the same time.

	since    time.Time // When the first of the resources was created.
	capacity int64     // How many more resources the account may put on the new plan.

	quotas []rating.Gauge // How they would stand at the end of the span.
}

// Saving is how much less the customer would have paid after the move. It is negative if the move costs more.
func (m Move) Saving() exact.Number { return m.Bills.Add(m.Ended).Sub(m.Bought) }

// BreakEven is the number of subscription units at which the move neither saves nor costs anything.
func (m Move) BreakEven() exact.Number { return exact.Int(m.Buy).Share(m.Bills.Add(m.Ended), m.Bought) }

// maxMoves bounds the work, since every period is rated once more for each move.
const maxMoves = 24

// moves lists the plan changes to price. All the resources that can go from one plan to another are tried together
// first, since they share tiers, blocks and subscriptions. Then each is tried alone.
func (c Customer) moves() []Move {
	var groups, singles []Move
	for _, to := range c.Book.Plans {
		own := entitlement.For(c.Book, to, c.Account.Raised)
		others := c.count(func(h Holding) bool { return h.Plan == to.ID })
		first := len(groups)
		capacity := int64(math.MaxInt64)
		if own.MaxResources != nil {
			capacity = *own.MaxResources - others
		}
		for _, h := range c.Holdings {
			joining := entitlement.Joining{Plan: own, Attributes: h.Values, Others: others, Covered: true}
			m, possible := c.move(h, to)
			if !possible || len(entitlement.CheckJoin(c.Book, joining)) > 0 {
				continue
			}
			m.capacity = capacity
			i := slices.IndexFunc(groups[first:], func(g Move) bool { return g.From == m.From && g.Region == m.Region })
			if i < 0 {
				groups = append(groups, m)
			} else if g := &groups[first+i]; int64(len(g.Resources)) < capacity {
				g.Resources = append(g.Resources, h.ID)
				g.since = calendar.Earlier(g.since, m.since)
			}
			if len(singles) < maxMoves {
				singles = append(singles, m)
			}
		}
	}
	singles = slices.DeleteFunc(singles, func(m Move) bool {
		return slices.ContainsFunc(groups, func(g Move) bool {
			return g.To == m.To && slices.Equal(g.Resources, m.Resources)
		})
	})
	all := slices.Concat(groups, singles)
	all = all[:min(len(all), maxMoves)]
	all = slices.DeleteFunc(all, func(m Move) bool { return !c.canCover(m) })
	for i, m := range all {
		if m.Buy > 0 {
			all[i].Buy = max(m.Buy, c.unitsNeeded(m))
		}
		onOldPlan := c.count(func(h Holding) bool { return h.Plan == m.From.ID && h.Region == m.Region })
		if int64(len(m.Resources)) == onOldPlan {
			all[i].Ends = c.running(m.From.ID, m.Region)
		}
	}
	return all
}

func (c Customer) move(h Holding, to *book.Plan) (_ Move, possible bool) {
	m := Move{From: c.Book.Plan(h.Plan), To: to, Resources: []billing.ResourceID{h.ID}, since: h.CreatedAt}
	if m.From == nil || m.From == to || m.From.Private || to.Private ||
		c.Withdrawn(entitlement.Placement{Plan: to.ID, Region: h.Region}) {
		return m, false
	}
	if m.From.Prepaid != nil || to.Prepaid != nil {
		m.Region = h.Region
	}
	if to.Prepaid != nil && len(c.running(to.ID, h.Region)) == 0 {
		m.Buy = to.Prepaid.Minimum
		return m, len(entitlement.Closed(to, c.Book.Region(h.Region))) == 0
	}
	return m, true
}

// unitsNeeded returns how many more units than it has the account needs on a move's new plan.
func (c Customer) unitsNeeded(m Move) int64 {
	after := subscription.Holdings{Book: c.Book, Subscriptions: c.Running, Now: c.Now}
	for _, h := range c.Holdings {
		if slices.Contains(m.Resources, h.ID) {
			h.Plan = m.To.ID
		}
		after.Resources = append(after.Resources, h.Resource)
	}
	placement := entitlement.Placement{Plan: m.To.ID, Region: m.Region}
	used, fits := after.UnitsInUse(placement).Ceil().Int64()
	if !fits {
		return math.MaxInt64
	}
	return used - after.Units(placement)
}

// canCover reports whether a move's resources fit in the units that are running, or in one new subscription.
func (c Customer) canCover(m Move) bool {
	switch {
	case m.To.Covers() == "":
		return true
	case m.Buy == 0:
		return c.unitsNeeded(m) <= 0
	}
	return m.To.Prepaid.Maximum == 0 || c.unitsNeeded(m) <= m.To.Prepaid.Maximum
}

func (c Customer) count(is func(Holding) bool) (n int64) {
	for _, h := range c.Holdings {
		if is(h) {
			n++
		}
	}
	return n
}

func (c Customer) running(plan billing.PlanID, region billing.RegionID) []subscription.Subscription {
	return slices.DeleteFunc(slices.Clone(c.Running), func(s subscription.Subscription) bool {
		return s.Plan != plan || s.Region != region
	})
}

// prepaidCost is what some units cost for one billing period, at a monthly list price.
func (c Customer) prepaidCost(monthly exact.Number, units int64) exact.Number {
	price := subscription.TermPrice{UnitPrice: monthly, Discount: c.Account.Terms.Discount}
	return price.Monthly(units).Mul(exact.Ratio(1, c.Book.Cycle.InMonth()))
}
