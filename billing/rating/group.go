package rating

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
)

// lineKey tells apart the lines that one resource, or the account, can have in a period.
type lineKey struct {
	charge *book.Charge
	value  *book.Value // Nil unless the charge has a dimension.
	month  *monthPart  // Nil unless the charge accumulates.
}

// lineID names a line of a period. The resource is empty on an account-wide one.
type lineID struct {
	resource billing.ResourceID
	lineKey
}

// group is everything that makes one line.
type group struct {
	lineID
	owner   *Resource // Nil on an account-wide line.
	order   []int
	parts   []part
	opening *Subtotal // The line's total from the month's earlier periods, if it has one.
}

func (g *group) region() billing.RegionID {
	if g.owner == nil {
		return ""
	}
	return g.owner.Region
}

// resourcesOf returns the resources whose allowances a group has.
func (c *closing) resourcesOf(g *group) []Resource {
	if g.owner == nil {
		return c.resources
	}
	return []Resource{*g.owner}
}

// grouper collects a period's groups.
type grouper struct {
	*closing
	all     []*group
	byID    map[lineID]*group
	indexes map[billing.ResourceID]int
}

// groups returns what the period has to price, in the order of its lines. The counters come first.
func (c *closing) groups() []*group {
	gr := grouper{closing: c, byID: map[lineID]*group{}, indexes: map[billing.ResourceID]int{}}
	for i, r := range c.resources {
		gr.indexes[r.ID] = i
		for _, p := range c.parts(r) {
			g := gr.group(r.ID, p.lineKey)
			g.parts = append(g.parts, p)
		}
	}
	if len(c.months) > 0 && c.months[0].month.Start.Equal(c.opening.Month) {
		for i := range c.opening.Lines {
			gr.reopen(&c.opening.Lines[i], c.months[0])
		}
	}
	slices.SortStableFunc(gr.all, func(a, b *group) int { return slices.Compare(a.order, b.order) })
	return gr.all
}

// group returns the group that has a resource's use of a charge, and starts it if need be.
func (gr *grouper) group(resource billing.ResourceID, key lineKey) *group {
	id := lineID{resource, key}
	if key.charge.AccountWide {
		id.resource = ""
	}
	if g := gr.byID[id]; g != nil {
		return g
	}
	g := &group{lineID: id, order: gr.orderOf(id)}
	if id.resource != "" {
		g.owner = &gr.resources[gr.indexes[resource]]
	}
	gr.byID[id] = g
	gr.all = append(gr.all, g)
	return g
}

// orderOf returns the numbers by which a line is sorted.
func (gr *grouper) orderOf(id lineID) []int {
	resource, charge, month, value := len(gr.resources), slices.Index(gr.book.Charges, id.charge), 0, 0
	if id.resource != "" {
		resource = gr.indexes[id.resource]
	}
	if id.month != nil {
		month = int(id.month.span.End.Sub(gr.period.Start))
	}
	if id.value != nil {
		value = id.value.Index + 1
	}
	if id.charge.IsCounter() {
		return []int{-1, resource, slices.Index(gr.book.Counters, id.charge), month}
	}
	return []int{resource, value, charge, month}
}

// reopen joins a total to its group. Without usage in this period, it is priced again only if its allowance may have
// shrunk, and is otherwise just passed on.
func (gr *grouper) reopen(total *Subtotal, month *monthPart) {
	c := chargeOrCounter(gr.book, total.Charge, month)
	previous := gr.book.Since(gr.period.Start.Add(-billing.Precision))[0]
	if !ratedAlike(chargeOrCounter(previous, total.Charge, month), c) || !c.Accumulate ||
		c.AccountWide != (total.Resource == "") {
		return // A later version of the book has removed or changed the charge.
	}
	key := lineKey{charge: c, value: c.By.Value(total.By), month: month}
	_, present := gr.indexes[total.Resource]
	isUsed := gr.byID[lineID{total.Resource, key}] != nil
	switch {
	case keyOf(key.value) == total.By && (isUsed || c.By == nil && (present || c.AccountWide)):
		gr.group(total.Resource, key).opening = total
	case month == gr.lastMonth():
		gr.totals.Lines = append(gr.totals.Lines, *total)
	}
}

// chargeOrCounter finds what a total is kept for, or returns nil. A counter that a version drops in mid-month stops
// counting, but what it has earned stays.
func chargeOrCounter(b *book.Book, id billing.ChargeID, m *monthPart) *book.Charge {
	for _, version := range slices.Backward(b.Since(m.month.Start)) {
		if c := version.ChargeOrCounter(id); c != nil && (version == b || c.IsCounter()) {
			return c
		}
	}
	return nil
}
