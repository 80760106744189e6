// Package wire has the JSON types that programs read: the API's responses, and the output of commands.
package wire

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/catalog"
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
	Resource billing.ResourceID     `json:"resource" doc:"Empty on an account-wide line."`
	Charge   billing.ChargeID       `json:"charge"`
	By       billing.DimensionValue `json:"by,omitempty" doc:"The value that it is for, if the charge is priced by a field."`
	Quantity string                 `json:"quantity" doc:"A decimal, rounded to 12 places if it never ends."`
	Amount   money.Amount           `json:"amount"`
	Working  *Working               `json:"working,omitempty" doc:"Only on a single bill, and in an estimate."`
}

// NewRated converts a statement, with its period in the given time zone.
func NewRated(s rating.Statement, zone *time.Location) Rated {
	return Rated{
		PeriodStart: s.Period.Start.In(zone), PeriodEnd: s.Period.End.In(zone), Total: s.Total,
		Lines: mapSlice(s.Lines, newLine),
	}
}

func newLine(l rating.Line) Line {
	return Line{Resource: l.Resource, Charge: l.Charge, By: l.By, Quantity: l.Quantity.Decimal(), Amount: l.Amount}
}

func workedLine(l rating.Line) Line {
	line := newLine(l)
	line.Working = newWorking(l)
	return line
}

// Bill is what one account owes for one product and period.
type Bill struct {
	ID     string      `json:"id" example:"B-000412" doc:"Empty in a preview."`
	Kind   bill.Kind   `json:"kind" enum:"usage,adjustment"`
	Status bill.Status `json:"status" enum:"paid,unpaid"`
	Rated
	Account  billing.AccountID `json:"account"`
	Product  billing.ProductID `json:"product"`
	Version  billing.Version   `json:"version" doc:"Of the price book."`
	Currency money.Currency    `json:"currency"`
	Tax      money.Amount      `json:"tax" doc:"The part of the total that is tax."`
	Unpaid   money.Amount      `json:"unpaid"`
	IssuedAt time.Time         `json:"issued_at"`
	Adjusts  string            `json:"adjusts,omitempty" doc:"On an adjustment, the period's first bill."`
	Reason   string            `json:"reason,omitempty" doc:"Why it was corrected."`
	Rerated  []Line            `json:"rerated,omitempty" doc:"On a single adjustment, the whole period as it is now rated."`

	ReratedBy billing.Version `json:"rerated_by,omitempty" doc:"The corrected edition of the price book that caused it."`

	Coupon     billing.CouponCode `json:"coupon,omitempty" doc:"The one that gave the discount."`
	Commitment *shortfall         `json:"commitment,omitempty" doc:"How the period's commitment line is calculated."`
}

// NewBill converts a bill, without the arithmetic of its lines.
func NewBill(b bill.Bill, books *catalog.Catalog) Bill {
	e := books.Version(b.Product, b.Version)
	if cause := books.Version(b.Product, b.ReratedBy); cause != nil {
		b.Reason = cause.Reason
	}
	return Bill{
		ReratedBy: b.ReratedBy,
		ID:        b.ID.String(), Kind: b.Kind(), Status: b.Status(),
		Rated:   NewRated(rating.Statement{Period: b.Period, Total: b.Total, Lines: b.Lines()}, e.Zone),
		Account: b.Account, Product: b.Product, Version: b.Version, Currency: e.Currency,
		Tax: b.Tax, Unpaid: b.Unpaid, IssuedAt: b.IssuedAt.UTC(), Adjusts: serial(b.Adjusts), Reason: b.Reason,
		Coupon: b.Statement.Terms.Coupon, Commitment: newShortfall(b.Statement.Shortfall, e.Zone),
	}
}

// NewWorkedBill converts a bill, with the arithmetic of each line.
func NewWorkedBill(b bill.Bill, books *catalog.Catalog) Bill {
	worked := NewBill(b, books)
	worked.Lines = mapSlice(b.Lines(), workedLine)
	if b.Kind() == bill.Adjustment {
		worked.Rerated = mapSlice(b.Statement.Lines, workedLine)
	}
	return worked
}
