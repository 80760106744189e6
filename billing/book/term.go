package book

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/exact"
)

// ShortestTerm returns the fewest months that a subscription can be bought for.
func (b *Book) ShortestTerm() int {
	if len(b.Renewal.Months) == 0 {
		return 1
	}
	return slices.Min(b.Renewal.Months)
}

// MonthlyPriceOn returns what one unit of a prepaid plan comes to for each month of a term.
func (b *Book) MonthlyPriceOn(plan *Plan, region billing.RegionID, months int) exact.Number {
	return b.TermPrice(plan, region, months).Mul(exact.Ratio(1, int64(months)))
}

// UnitsTaken returns how many of a prepaid plan's units one resource takes up. It is zero if they limit nothing.
func (b *Book) UnitsTaken(plan *Plan, attributes Values) exact.Number {
	switch covers := plan.Covers(); covers {
	case "":
		return exact.Number{}
	case CoversResources:
		return exact.Int(1)
	default:
		return attributes[b.Attributes.Index(covers)].Number
	}
}

// HasAllowance reports whether the plan includes some usage, or has a credit.
func (p *Plan) HasAllowance() bool { return len(p.Included) > 0 || p.Credit != nil }

// UnitsAreCapacity reports whether a prepaid plan's units change nothing but its price, so that only the customer can
// tell how many the work needs.
func (p *Plan) UnitsAreCapacity() bool {
	return !p.Prepaid.IsFlat() && p.Prepaid.Covers == "" && !p.HasAllowance()
}
