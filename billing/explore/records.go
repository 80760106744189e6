package explore

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
)

// Filter narrows an account's usage records. What is empty does not narrow them.
type Filter struct {
	Span     calendar.Period // It must be set.
	Product  billing.ProductID
	Resource billing.ResourceID
	Type     billing.EventType
	Owner    string
}

// Records is some usage records, and what they leave out.
type Records struct {
	billing.Page[bill.Record]
	ArchivedThrough time.Time // Set if earlier records of the span have left the database.
	Deferred        bool      // Finding them needs a thorough effort.
	Partial         bool      // More than MaxRanked would have had to be priced.
}

// MaxRanked is how many records are priced to find the dearest.
const MaxRanked = 1_000_000

// Ranking keeps the dearest of the records that it is shown.
type Ranking struct {
	Size    int
	Records []bill.Record // Dearest first.
	costs   []exact.Number
}

// Admits reports whether a record of a cost would be kept.
func (r *Ranking) Admits(cost exact.Number) bool {
	return cost.Sign() > 0 && (len(r.costs) < r.Size || cost.Cmp(r.costs[r.Size-1]) > 0)
}

// Add keeps a record if it is among the dearest so far.
func (r *Ranking) Add(record bill.Record) {
	cost, _ := record.Cost()
	if !r.Admits(cost) {
		return
	}
	at := len(r.costs)
	for at > 0 && cost.Cmp(r.costs[at-1]) > 0 {
		at--
	}
	size := min(len(r.costs)+1, r.Size)
	r.Records, r.costs = slices.Insert(r.Records, at, record)[:size], slices.Insert(r.costs, at, cost)[:size]
}
