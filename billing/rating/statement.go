// Package rating turns usage into the lines of a bill. Settlement, the rate
// command, examples and calculators all go through it.
package rating

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// Statement is what one account's usage of one product cost in one period.
// Bills store it as JSON, so the names of its fields are fixed.
type Statement struct {
	Period    calendar.Period      `json:"period"`
	Terms     billing.AccountRates `json:"terms,omitzero"` // The discount and the tax rate.
	TaxRule   TaxRule              `json:"tax_rule,omitempty"`
	Lines     []Line               `json:"lines"`
	Total     money.Amount         `json:"total"`
	Resources []BilledResource     `json:"resources,omitempty"`
	Rounded   bool                 `json:"rounded,omitempty"` // Some fraction was too long to keep exactly.
	// Shortfall is set if the statement has the line of a commitment.
	Shortfall *Shortfall `json:"shortfall,omitempty"`
	// Opening is what the statement needed of its billing month's earlier totals, and so enough to rate it again.
	Opening Totals `json:"opening,omitzero"`
	// Closing is the totals that the next period resumes with. A stored statement does not have them.
	Closing Totals `json:"-"`
	// Gauges is how the quotas stand and, if the sheet was stopped within its period, the included quantities.
	Gauges []Gauge `json:"-"`

	index map[lineName][]int // See Indexed.
}

// BilledResource is a resource that appears on a statement: it has a line, a share of one, or records.
type BilledResource struct {
	ID      billing.ResourceID          `json:"id"`
	Region  billing.RegionID            `json:"region,omitempty"`
	Plans   []billing.PlanID            `json:"plans"` // The plans that it had during the period, in order.
	Records map[billing.EventType]int64 `json:"records,omitempty"`
}

// Line is one charge for one resource, or for the whole account.
type Line struct {
	Resource billing.ResourceID     `json:"resource,omitempty"`
	Charge   billing.ChargeID       `json:"charge"`
	By       billing.DimensionValue `json:"by,omitempty"`
	Quantity exact.Number           `json:"quantity"` // Per cent on a discount or tax.
	Amount   money.Amount           `json:"amount"`
	Working  *Working               `json:"working,omitempty"` // Nil on a discount, tax or difference.
}

// Working records every step of the calculation from the meters' readings to a line's amount.
type Working struct {
	Plan      billing.PlanID `json:"plan,omitempty"` // The resource's last plan that had the charge.
	Readings  []Reading      `json:"readings"`
	Free      exact.Number   `json:"free,omitzero"`      // How much of the free quantity was used.
	Allowance exact.Number   `json:"allowance,omitzero"` // What the plans include, prorated: a quantity, or a credit.
	Included  exact.Number   `json:"included,omitzero"`  // How much of that quantity was used.
	Earned    []Earned       `json:"earned,omitempty"`   // The terms that add up to the allowance.
	Fee       *FeeRates      `json:"fee,omitempty"`      // Set if the charge has a fee for each event.
	Packages  exact.Number   `json:"packages,omitzero"`
	Slices    []Slice        `json:"slices,omitempty"`
	Subtotal  exact.Number   `json:"subtotal"`
	Factor    *exact.Number  `json:"factor,omitempty"`
	Bound     Bound          `json:"bound,omitempty"`
	Exact     exact.Number   `json:"exact"` // The amount before rounding.
	Shares    []Share        `json:"shares,omitempty"`
	Unpriced  bool           `json:"unpriced,omitempty"` // A formula divided by zero, so the line costs nothing.
	Running   *Running       `json:"running,omitempty"`  // Set on an accumulating line, and on a credit.
}

// Bound says that a minimum or maximum replaced the amount.
type Bound string

// The bounds that can replace an amount.
const (
	AtMinimum Bound = "minimum"
	AtMaximum Bound = "maximum"
)

// Reading is what a meter read for a line.
type Reading struct {
	Meter   billing.MeterID `json:"meter"`
	Value   exact.Number    `json:"value"`
	Records int64           `json:"records,omitempty"` // How many records the meter counted.
	Fees    exact.Number    `json:"fees,omitzero"`     // The sum of their fees, if the charge has one for each event.
	Series  []exact.Number  `json:"series,omitempty"`  // The meter's reading in each of the period's Slots.
}

// Slice is the part of a quantity that one tier priced.
type Slice struct {
	Tier     int          `json:"tier"`
	Quantity exact.Number `json:"quantity"` // In packages, if the charge has them.
	Price    exact.Number `json:"price"`
	Per      exact.Number `json:"per,omitzero"` // The price is for this many units. Zero for one.
	Flat     exact.Number `json:"flat,omitzero"`
}

// Cost is the slice's quantity at its price, and its flat fee.
func (s Slice) Cost() exact.Number {
	cost := s.Quantity.Mul(s.Price)
	if divided, err := cost.Div(s.Per); err == nil {
		cost = divided
	}
	return cost.Add(s.Flat)
}

// Share is one resource's part of an account-wide line.
type Share struct {
	Resource billing.ResourceID `json:"resource"`
	Plan     billing.PlanID     `json:"plan"`
	Quantity exact.Number       `json:"quantity"`
}

// Line returns the first line for a resource and charge, or nil.
func (s Statement) Line(resource billing.ResourceID, charge billing.ChargeID) *Line {
	i := slices.IndexFunc(s.Lines, func(l Line) bool { return l.Resource == resource && l.Charge == charge })
	if i >= 0 {
		return &s.Lines[i]
	}
	return nil
}

// IsAddedLine reports whether an id is that of a line which a bill adds after its charges.
func IsAddedLine(id billing.ChargeID) bool {
	added := []billing.ChargeID{book.CreditLine, book.DiscountLine, book.TaxLine, book.CorrectionLine}
	return slices.Contains(added, id) || IsShortfallLine(id)
}

// AmountOf adds up the lines of one charge.
func AmountOf(lines []Line, charge billing.ChargeID) money.Amount {
	var sum money.Amount
	for _, line := range lines {
		if line.Charge == charge {
			sum += line.Amount
		}
	}
	return sum
}

// Difference returns the lines that, added to before, give after.
func Difference(before, after Statement) []Line {
	var changes []Line
	indexes := map[Line]int{}
	// A period that spans two billing months has a line for each, and they change together.
	change := func(of Line) *Line {
		key := Line{Resource: of.Resource, Charge: of.Charge, By: of.By}
		if _, seen := indexes[key]; !seen {
			indexes[key] = len(changes)
			changes = append(changes, key)
		}
		return &changes[indexes[key]]
	}
	for _, line := range after.Lines {
		c := change(line)
		c.Quantity = c.Quantity.Add(line.Quantity)
		c.Amount += line.Amount
	}
	for _, line := range before.Lines {
		c := change(line)
		c.Quantity = c.Quantity.Sub(line.Quantity)
		c.Amount -= line.Amount
	}
	changes = slices.DeleteFunc(changes, func(l Line) bool {
		// A tiny difference in quantity comes from rounding a long fraction that an earlier bill kept exact.
		return l.Amount == 0 && l.Quantity.Round(resultPlaces/2, exact.Down).IsZero()
	})
	for i, line := range changes {
		// On these lines the quantity is a percentage, which is not subtracted.
		switch line.Charge {
		case book.DiscountLine:
			changes[i].Quantity = after.Terms.Discount
		case book.TaxLine:
			changes[i].Quantity = after.Terms.Tax
		}
	}
	return changes
}
