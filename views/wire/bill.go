// Package wire holds the JSON that programs read: the API's answers, and what commands print.
package wire

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/rating"
)

// Rated is what one period's usage costs.
type Rated struct {
	PeriodStart time.Time    `json:"period_start"`
	PeriodEnd   time.Time    `json:"period_end"`
	Total       money.Amount `json:"total"`
	Lines       []Line       `json:"lines"`
}

// Line is one line of a bill.
type Line struct {
	Resource billing.ResourceID `json:"resource" doc:"Empty on an account-wide line."`
	Charge   billing.ChargeID   `json:"charge"`
	Quantity string             `json:"quantity" doc:"A decimal, rounded to 12 places if it never ends."`
	Amount   money.Amount       `json:"amount"`
}

// NewRated writes a statement's period in the book's zone.
func NewRated(s rating.Statement, zone *time.Location) Rated {
	rated := Rated{PeriodStart: s.Period.Start.In(zone), PeriodEnd: s.Period.End.In(zone), Total: s.Total, Lines: make([]Line, len(s.Lines))}
	for i, line := range s.Lines {
		rated.Lines[i] = Line{Resource: line.Resource, Charge: line.Charge, Quantity: line.Quantity.Decimal(), Amount: line.Amount}
	}
	return rated
}
