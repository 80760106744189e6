package wire

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/rating"
)

// Working is the arithmetic of a line.
type Working struct {
	Plan      billing.PlanID    `json:"plan,omitempty"`
	Readings  []reading         `json:"readings"`
	Free      string            `json:"free" doc:"How much of the free allowance was used."`
	Allowance string            `json:"allowance,omitempty" doc:"What the plans include: a quantity, or on included_credit an amount."`
	Earned    []earnedAllowance `json:"earned,omitempty" doc:"The terms that add up to the allowance."`
	Included  string            `json:"included,omitempty" doc:"How much of the included quantity was used."`
	Each      *eventFee         `json:"each,omitempty" doc:"The fee for each event. The subtotal is the sum of those fees."`
	Packages  string            `json:"packages,omitempty"`
	Slices    []slice           `json:"slices"`
	Subtotal  string            `json:"subtotal"`
	Factor    string            `json:"factor,omitempty"`
	Bound     rating.Bound      `json:"bound,omitempty" enum:"minimum,maximum" doc:"The one that set the amount."`
	Exact     string            `json:"exact" doc:"The amount before rounding."`
	Shares    []share           `json:"shares,omitempty" doc:"Each resource's part of an account-wide line."`
	Unpriced  bool              `json:"unpriced,omitempty" doc:"A formula divided by zero, so the line costs nothing."`
	Month     *monthSoFar       `json:"month,omitempty" doc:"If set, the readings are the period's own, and the other steps are for the billing month so far."`
}

type monthSoFar struct {
	Start     time.Time       `json:"start"`
	End       time.Time       `json:"end"`
	Version   billing.Version `json:"version,omitempty" doc:"Of the price book that the month keeps, if not the bill's."`
	Quantity  string          `json:"quantity" doc:"Since the month began. On included_credit, what its charges came to."`
	Uncovered string          `json:"uncovered,omitempty" doc:"The earlier quantity that is billed now, since the allowance shrank."`
	Amount    money.Amount    `json:"amount" doc:"What the month's quantity costs. On included_credit, how much of it is used."`
	Billed    money.Amount    `json:"billed" doc:"What the month's earlier periods billed, or took off."`
}

type earnedAllowance struct {
	Plan      billing.PlanID `json:"plan"`
	Amount    string         `json:"amount" doc:"For one unit and the full time, or the result of the formula."`
	Units     int64          `json:"units" doc:"A subscription's units, or a number of resources."`
	Hours     string         `json:"hours,omitempty" doc:"On the plan."`
	FullHours string         `json:"full_hours,omitempty" doc:"Of the month or period."`
	Formula   string         `json:"formula,omitempty"`
	Total     string         `json:"total" doc:"Without a formula, amount × units × hours ÷ full_hours."`
}

type eventFee struct {
	Percent string `json:"percent"`
	Flat    string `json:"flat"`
	Minimum string `json:"minimum,omitempty"`
	Maximum string `json:"maximum,omitempty"`
}

type reading struct {
	Meter   billing.MeterID `json:"meter"`
	Value   string          `json:"value"`
	Records int64           `json:"records"`
	Fees    string          `json:"fees,omitempty" doc:"The sum of their fees, if the charge has one for each event."`
}

type slice struct {
	Quantity string `json:"quantity" doc:"In packages, if the charge has them."`
	Price    string `json:"price"`
	Per      string `json:"per,omitempty" doc:"The price is for this many units."`
	Flat     string `json:"flat"`
	Cost     string `json:"cost"`
}

type share struct {
	Resource billing.ResourceID `json:"resource"`
	Plan     billing.PlanID     `json:"plan"`
	Quantity string             `json:"quantity"`
}

func newWorking(line rating.Line) *Working {
	w := line.Working
	if w == nil {
		return nil
	}
	working := &Working{
		Plan: w.Plan, Free: w.Free.Decimal(), Subtotal: w.Subtotal.Decimal(), Factor: optionalDecimal(w.Factor),
		Bound: w.Bound, Exact: w.Exact.Decimal(),
		Readings: mapSlice(w.Readings, func(r rating.Reading) reading {
			return reading{r.Meter, r.Value.Decimal(), r.Records, unlessZero(r.Fees)}
		}),
		Slices: mapSlice(w.Slices, func(s rating.Slice) slice {
			return slice{s.Quantity.Decimal(), s.Price.Decimal(), unlessZero(s.Per), s.Flat.Decimal(), s.Cost().Decimal()}
		}),
		Shares:   mapSlice(w.Shares, func(s rating.Share) share { return share{s.Resource, s.Plan, s.Quantity.Decimal()} }),
		Unpriced: w.Unpriced, Packages: unlessZero(w.Packages),
		Allowance: unlessZero(w.Allowance), Included: unlessZero(w.Included), Earned: mapSlice(w.Earned, newEarnedAllowance),
	}
	if f := w.Fee; f != nil {
		working.Each = &eventFee{f.Percent.Decimal(), f.Flat.Decimal(), unlessZero(f.Minimum), optionalDecimal(f.Maximum)}
	}
	if r := w.Running; r != nil {
		working.Month = &monthSoFar{
			Start: r.Month.Start, End: r.Month.End, Version: r.Version, Quantity: r.Quantity.Decimal(),
			Uncovered: unlessZero(line.Uncovered()), Amount: r.Amount, Billed: r.Billed,
		}
	}
	return working
}

func newEarnedAllowance(e rating.Earned) earnedAllowance {
	return earnedAllowance{
		Plan: e.Plan, Amount: e.Amount.Decimal(), Units: e.Units, Hours: unlessZero(e.Hours),
		FullHours: unlessZero(e.FullHours), Formula: e.Formula, Total: e.Total().Decimal(),
	}
}

// unlessZero returns a number as a decimal, or nothing for zero.
func unlessZero(n exact.Number) string {
	if n.IsZero() {
		return ""
	}
	return n.Decimal()
}
