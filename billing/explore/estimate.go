package explore

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/money"
	"meterbook/billing/rating"
)

// Effort says whether a caller can wait for a slow calculation.
type Effort bool

// The levels of effort.
const (
	Quick    Effort = false // Work that would hold up a page is deferred.
	Thorough Effort = true
)

// Estimate is what settlement would bill if every open period ended now.
type Estimate struct {
	Pending  []Pending
	At       time.Time // When it was calculated.
	Deferred bool      // It is empty, because it would take too long for a Quick request.
	Partial  bool      // Some periods could not be rated.
	Gauges   []Gauge
	// GrowsUntil is set if time alone adds to the estimate. It is when the first of the periods that do so ends.
	GrowsUntil time.Time
}

// Gauge is how much has been used of one of a product's quotas or included quantities.
type Gauge struct {
	Product billing.ProductID
	rating.Gauge
}

// Pending is a bill that has not been issued.
type Pending struct {
	bill.Bill
	Parts []rating.Part
}

// Total adds up the pending bills.
func (e Estimate) Total() (total money.Amount) {
	for _, p := range e.Pending {
		total += p.Total
	}
	return total
}

// Spends returns what each pending bill costs.
func (e Estimate) Spends() (spends []bill.Spend) {
	for _, p := range e.Pending {
		spends = append(spends, bill.Spend{Product: p.Product, Period: p.Period, Amount: p.Total})
	}
	return spends
}
