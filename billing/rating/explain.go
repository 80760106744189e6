package rating

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// Explanation says what one record contributed to a statement, or why it was free.
type Explanation struct {
	Contributions []Contribution
	Free          Why // Empty if there are contributions.
	Plan          billing.PlanID
	Meter         *book.Meter // The meter whose condition the record failed.
}

// Why is the reason that a record cost nothing.
type Why string

// The reasons why a record can be free.
const (
	NeverCharged Why = "never_charged" // No charge reads its type.
	NotInPlan    Why = "not_in_plan"   // The plan has none of the charges that read it.
	LeftOut      Why = "left_out"      // A meter's condition leaves it out.
)

// Contribution is what one record added to one line.
type Contribution struct {
	Charge   *book.Charge
	By       *book.Value // The row that prices it, if the charge has a dimension.
	Meter    *book.Meter
	Value    exact.Number  // As the meter read it.
	Quantity exact.Number  // In the charge's unit.
	Line     *Line         // Nil if the statement has none for the charge.
	Cost     *exact.Number // Its share of the line; nil unless the meter is a sum or a count.
	Fee      *FeeRates     // Set if the charge has a fee for each event.
}

// Key returns the value of the contribution's line. It is empty if the charge has no dimension.
func (c Contribution) Key() billing.DimensionValue { return keyOf(c.By) }

// Cost adds up the record's shares, and reports whether it has any.
func (e Explanation) Cost() (cost exact.Number, known bool) {
	for _, c := range e.Contributions {
		if c.Cost != nil {
			cost = cost.Add(*c.Cost)
			known = true
		}
	}
	return cost, known
}

// Explain works out what a resource's record contributed to the statement of its period.
func Explain(b *book.Book, s Statement, r Resource, u Usage) Explanation {
	if s.index == nil {
		s = s.Indexed()
	}
	e := Explanation{Free: NeverCharged}
	plan := planFor(b, r.History, u)
	if plan != nil {
		e.Plan = plan.ID
	}
	for i, m := range u.Kind.Meters {
		for _, c := range m.Charges {
			value := u.ValueIn(c.By)
			line := s.lineFor(r.ID, c, keyOf(value), u.Time)
			switch inPlan := plan != nil && plan.Has(c); {
			case !slices.Contains(c.Quantity.Uses, m.Index):
			case !inPlan && (!m.IsLevel() || line == nil):
				if e.Free == NeverCharged {
					e.Free = NotInPlan
				}
			case !u.inputs[i].counts:
				e.Free, e.Meter = LeftOut, m
			default:
				part := contribution(b, c, m, u.inputs[i].value, line)
				part.By = value
				if c.Fee != nil {
					part.takeFee(b, r.Region)
				}
				e.Contributions = append(e.Contributions, part)
			}
		}
	}
	if len(e.Contributions) > 0 {
		e.Free = ""
		e.Meter = nil
	}
	return e
}

// LeftOutBy returns the first meter whose condition a record fails, or nil.
func (u Usage) LeftOutBy() *book.Meter {
	if i := slices.IndexFunc(u.inputs, func(in input) bool { return !in.counts }); i >= 0 {
		return u.Kind.Meters[i]
	}
	return nil
}

func contribution(b *book.Book, c *book.Charge, m *book.Meter, value exact.Number, line *Line) Contribution {
	result := Contribution{
		Charge: c, Meter: m, Line: line, Value: value, Quantity: quantityOf(b, c, Reading{Meter: m.ID, Value: value}),
	}
	if !m.IsAdditive() {
		return result
	}
	result.Cost = &exact.Number{}
	if line == nil {
		return result
	}
	// If the quantity uses several meters, they share the line in proportion to the quantity that each gives alone.
	var own Reading
	var whole exact.Number
	for _, reading := range line.Working.Readings {
		if reading.Meter == m.ID {
			own = reading
		}
		if slices.Contains(c.Quantity.Uses, b.Meter(reading.Meter).Index) {
			whole = whole.Add(quantityOf(b, c, reading))
		}
	}
	part := quantityOf(b, c, own).Share(one, whole)
	if whole.IsZero() {
		part = exact.Ratio(1, int64(len(c.Quantity.Uses))) // A product of meters.
	}
	part = part.Share(value, own.Value)
	result.Quantity = line.Quantity.Mul(part)
	if uncovered := line.Uncovered(); !uncovered.IsZero() { // That part of the amount is for earlier records.
		part = part.Share(line.Quantity, line.Quantity.Add(uncovered))
	}
	result.Cost = new(line.Amount.Number().Mul(part))
	return result
}

// takeFee sets the cost to the event's own fee, or to its share of the line if a minimum or maximum replaced the fees.
func (c *Contribution) takeFee(b *book.Book, region billing.RegionID) {
	if c.Line == nil {
		c.Fee = feeRates(c.Charge.For(c.By), b.Region(region))
		return
	}
	prices, charge := ChargeOf(b, *c.Line)
	fee := Fee(prices, charge, prices.Region(region), c.Value)
	c.Fee = c.Line.Working.Fee
	c.Cost = new(c.Line.Amount.Number().Share(fee, c.Line.Working.Readings[0].Fees))
}

// Chart returns a line's quantity in each of its period's Slots, or nil if its meters kept no series.
func Chart(b *book.Book, line Line) []exact.Number {
	b, charge := ChargeOf(b, line)
	var chart []exact.Number
	for slot := 0; ; slot++ {
		var readings []Reading
		for _, r := range line.Working.Readings {
			if slot < len(r.Series) {
				readings = append(readings, Reading{Meter: r.Meter, Value: r.Series[slot]})
			}
		}
		if len(readings) == 0 {
			return chart
		}
		chart = append(chart, quantityOf(b, charge, readings...))
	}
}

// Part is an amount that belongs to one resource, plan and charge.
type Part struct {
	Resource billing.ResourceID
	Plan     billing.PlanID
	Region   billing.RegionID
	Charge   billing.ChargeID
	Amount   money.Amount
	By       billing.DimensionValue
}

// Parts divides the statement's total by resource, plan, charge and value. Account-wide lines are shared by quantity.
func (s Statement) Parts() []Part {
	regions := map[billing.ResourceID]billing.RegionID{}
	for _, r := range s.Resources {
		regions[r.ID] = r.Region
	}
	var parts []Part
	for _, line := range s.Lines {
		shares := []Share{{Resource: line.Resource}}
		if line.Working != nil {
			shares[0].Plan = line.Working.Plan
			if len(line.Working.Shares) > 0 {
				shares = line.Working.Shares
			}
		}
		weights := make([]exact.Number, len(shares))
		for i, share := range shares {
			weights[i] = share.Quantity
		}
		for i, amount := range money.Split(line.Amount, weights) {
			parts = append(parts, Part{
				shares[i].Resource, shares[i].Plan, regions[shares[i].Resource], line.Charge, amount, line.By,
			})
		}
	}
	return parts
}
