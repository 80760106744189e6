package wire

import (
	"meterbook/billing"
	"meterbook/billing/rating"
)

// Working is the arithmetic of a line.
type Working struct {
	Plan     billing.PlanID `json:"plan,omitempty"`
	Readings []reading      `json:"readings"`
	Free     string         `json:"free" doc:"How much of the free allowance was used."`
	Packages string         `json:"packages,omitempty"`
	Slices   []slice        `json:"slices"`
	Subtotal string         `json:"subtotal"`
	Factor   string         `json:"factor,omitempty"`
	Bound    rating.Bound   `json:"bound,omitempty" enum:"minimum,maximum" doc:"The one that set the amount."`
	Exact    string         `json:"exact" doc:"The amount before rounding."`
	Shares   []share        `json:"shares,omitempty" doc:"Each resource's part of an account-wide line."`
	Unpriced bool           `json:"unpriced,omitempty" doc:"A formula divided by zero, so the line costs nothing."`
}

type reading struct {
	Meter   billing.MeterID `json:"meter"`
	Value   string          `json:"value"`
	Records int64           `json:"records"`
}

type slice struct {
	Quantity string `json:"quantity" doc:"In packages, if the charge has them."`
	Price    string `json:"price"`
	Flat     string `json:"flat"`
	Cost     string `json:"cost"`
}

type share struct {
	Resource billing.ResourceID `json:"resource"`
	Plan     billing.PlanID     `json:"plan"`
	Quantity string             `json:"quantity"`
}

func newWorking(w *rating.Working) *Working {
	if w == nil {
		return nil
	}
	working := &Working{
		Plan: w.Plan, Free: w.Free.Decimal(), Subtotal: w.Subtotal.Decimal(), Factor: optionalDecimal(w.Factor),
		Bound: w.Bound, Exact: w.Exact.Decimal(),
		Readings: mapSlice(w.Readings, func(r rating.Reading) reading {
			return reading{r.Meter, r.Value.Decimal(), r.Records}
		}),
		Slices: mapSlice(w.Slices, func(s rating.Slice) slice {
			return slice{s.Quantity.Decimal(), s.Price.Decimal(), s.Flat.Decimal(), s.Cost().Decimal()}
		}),
		Shares:   mapSlice(w.Shares, func(s rating.Share) share { return share{s.Resource, s.Plan, s.Quantity.Decimal()} }),
		Unpriced: w.Unpriced,
	}
	if !w.Packages.IsZero() {
		working.Packages = w.Packages.Decimal()
	}
	return working
}
