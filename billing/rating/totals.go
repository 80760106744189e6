package rating

import (
	"maps"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// Totals is what an account has used and been billed in a billing month, up to the end of some period.
// It is stored as JSON, so the names are fixed.
type Totals struct {
	Month time.Time  `json:"month,omitzero"` // The start of the billing month.
	Lines []Subtotal `json:"lines,omitempty"`
	// Covered is what each charge that a credit pays for has come to, and Credited what has been taken off them.
	Covered  map[billing.ChargeID]money.Amount `json:"covered,omitempty"`
	Credited money.Amount                      `json:"credited,omitempty"`
}

// Subtotal is the running total of one accumulating line.
type Subtotal struct {
	Resource billing.ResourceID     `json:"resource,omitempty"`
	Charge   billing.ChargeID       `json:"charge"`
	By       billing.DimensionValue `json:"by,omitempty"`
	Readings []Reading              `json:"readings"` // Without their series.
	Billed   money.Amount           `json:"billed,omitempty"`
	Priced   exact.Number           `json:"priced,omitzero"` // The quantity that has been billed: neither free nor included.
}

// IsZero reports whether nothing has been counted.
func (t Totals) IsZero() bool { return len(t.Lines) == 0 && len(t.Covered) == 0 && t.Credited == 0 }

// Equal reports whether two totals have the same figures.
func (t Totals) Equal(other Totals) bool {
	sameReading := func(a, b Reading) bool {
		return a.Meter == b.Meter && a.Value.Equal(b.Value) && a.Fees.Equal(b.Fees) && a.Records == b.Records
	}
	sameLine := func(a, b Subtotal) bool {
		return a.Resource == b.Resource && a.Charge == b.Charge && a.By == b.By && a.Billed == b.Billed &&
			a.Priced.Equal(b.Priced) && slices.EqualFunc(a.Readings, b.Readings, sameReading)
	}
	return t.Month.Equal(other.Month) && t.Credited == other.Credited && maps.Equal(t.Covered, other.Covered) &&
		slices.EqualFunc(t.Lines, other.Lines, sameLine)
}

// Resume gives the sheet the totals that the period before it closed with. Those of a month that is over are ignored.
func (s *Sheet) Resume(opening Totals) { s.opening = opening }

// Running is how an accumulating line, or a credit, stands in its billing month. The steps of its Working are for
// these running figures, while its Readings are the period's own.
type Running struct {
	Month    calendar.Period `json:"month"`
	Span     calendar.Period `json:"span,omitzero"`     // The period's part in that month, if it is not all of it.
	Version  billing.Version `json:"version,omitempty"` // The version that the month began with, if not the bill's.
	Quantity exact.Number    `json:"quantity"`          // Since the month began. For a credit, what its charges came to.
	Amount   money.Amount    `json:"amount"`            // What that comes to, rounded. For a credit, what it pays of them.
	Billed   money.Amount    `json:"billed,omitempty"`  // What earlier periods billed or took off.
	Priced   exact.Number    `json:"priced,omitzero"`   // The quantity that they billed: neither free nor included.
	// Readings are since the month began. They are kept only for a charge that has a factor, or a fee for each event.
	Readings []Reading `json:"readings,omitempty"`
}
