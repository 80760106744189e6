package rating

import (
	"errors"
	"fmt"
	"slices"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// closing is the work of pricing a sheet once.
type closing struct {
	*Sheet
	resources []Resource
	counted   map[lineID][]Reading                             // What each counter has read, since the month began if it accumulates.
	costs     map[*monthPart]map[billing.ChargeID]money.Amount // For the credit. Nil if no plan has one.
	read      Totals                                           // The opening totals that were used.
	totals    Totals                                           // The totals of the last month, as they stand at the period's end.
	gauges    []Gauge
}

// Close prices the sheet and returns its statement: each resource's charges in the order given, then the
// account-wide charges, then the credit, discount and tax. If the book uses billing months, the resources must
// include those that were released earlier in the month, since they have earned a part of its allowances.
func (s *Sheet) Close(resources []Resource, rates billing.AccountRates) (Statement, error) {
	c := &closing{Sheet: s, resources: resources, counted: map[lineID][]Reading{}}
	lines, err := c.lines()
	if err != nil {
		return Statement{}, err
	}
	statement, err := Total(s.book, lines, rates)
	statement.Rounded = s.precision.rounded
	statement.Period = calendar.Period{Start: s.period.Start.UTC(), End: s.period.End.UTC()}
	statement.Resources = s.billedResources(resources, lines)
	statement.Gauges = c.gauges
	if !c.read.IsZero() {
		statement.Opening = c.read
		statement.Opening.Month = s.opening.Month
	}
	if !c.totals.IsZero() && s.lastMonth().month.End.After(s.period.End) {
		statement.Closing = c.totals
		statement.Closing.Month = s.lastMonth().month.Start
	}
	return statement, err
}

func (c *closing) lines() (lines []Line, err error) {
	if c.hasCredit() {
		c.costs = map[*monthPart]map[billing.ChargeID]money.Amount{}
	}
	for _, g := range c.groups() {
		line, err := c.line(g)
		if err != nil && g.resource != "" {
			err = fmt.Errorf("%s: %w", g.resource, err)
		}
		if err != nil {
			return nil, err
		}
		if line.Working != nil {
			lines = append(lines, line)
		}
		if c.costs != nil {
			c.addCost(g, line)
		}
	}
	for i := 0; c.costs != nil && i < len(c.months); i++ {
		line, err := c.creditLine(c.months[i])
		if err != nil {
			return nil, fmt.Errorf("the included credit: %w", err)
		}
		if line.Working != nil {
			lines = append(lines, line)
		}
	}
	return lines, nil
}

// line prices a group. The result has no Working if there is nothing to bill.
func (c *closing) line(g *group) (line Line, err error) {
	readings := c.addUp(g.charge, g.parts)
	switch {
	case g.charge.IsCounter():
		c.count(g, readings)
	case g.month != nil:
		line, err = c.accumulate(g, readings)
	default:
		line, err = c.priceAlone(g, readings)
	}
	if err != nil || line.Working == nil {
		return Line{}, err
	}
	line.Resource = g.resource
	line.By = keyOf(g.value)
	if g.charge.AccountWide {
		line.Working.Shares = c.shares(g.charge, g.parts, line.Quantity)
	} else if len(g.parts) > 0 {
		line.Working.Plan = g.parts[0].plan
	}
	return line, nil
}

// priceAlone prices a group on the period's own readings.
func (c *closing) priceAlone(g *group, readings []Reading) (Line, error) {
	period := window{Period: c.period, full: c.period.Length(), knownUntil: c.period.End, isPeriod: true}
	included, earned := c.included(c.book, g.lineKey, c.resourcesOf(g), period)
	charge := g.charge.For(g.value)
	line, err := PriceIncluding(c.book, charge, c.book.Region(g.region()), readings, included)
	c.gaugeIncluded(g, charge, line.Quantity, earned)
	if errors.Is(err, exact.ErrDivisionByZero) {
		return unpriced(c.book, charge, readings), nil
	}
	if line.Working != nil {
		line.Working.Earned = earned
	}
	return line, err
}

// count records a counter's readings, for the lines that depend on them.
func (c *closing) count(g *group, readings []Reading) {
	if g.month != nil {
		_, total := c.carryOn(g, readings)
		c.keep(g, total, false)
		readings = total.Readings
	}
	c.counted[g.lineID] = readings
	c.gaugeQuota(g, readings)
}

// billedResources returns the resources that have a line, a share of one, or records.
func (s *Sheet) billedResources(resources []Resource, lines []Line) (billed []BilledResource) {
	priced := map[billing.ResourceID]bool{}
	for _, line := range lines {
		priced[line.Resource] = true
		for _, share := range line.Working.Shares {
			priced[share.Resource] = true
		}
	}
	for _, r := range resources {
		if p := s.usage[r.ID]; priced[r.ID] || p != nil && len(p.records) > 0 {
			billed = append(billed, s.billedResource(r))
		}
	}
	return billed
}

func (s *Sheet) billedResource(r Resource) BilledResource {
	billed := BilledResource{ID: r.ID, Region: r.Region}
	if p := s.usage[r.ID]; p != nil {
		billed.Records = p.records
	}
	for phase := range phasesIn(r.History, s.period) {
		billed.Plans = append(billed.Plans, phase.Plan)
	}
	billed.Plans = slices.Compact(billed.Plans)
	if len(billed.Plans) == 0 {
		billed.Plans = []billing.PlanID{r.History.PlanAt(s.period.Start)}
	}
	return billed
}
