package explore

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
)

// Filter selects an account's usage records. An empty field matches every record.
type Filter struct {
	Span     calendar.Period // It must be set.
	Product  billing.ProductID
	Resource billing.ResourceID
	Type     billing.EventType
	Owner    string
	Value    billing.DimensionValue // Of a field that a charge is priced by.
}

// Records is a page of usage records, and says why it may be incomplete.
type Records struct {
	billing.Page[bill.Record]
	ArchivedThrough time.Time // Set if the span's earlier records have been archived.
	Deferred        bool      // The page is empty, because the search would take too long for a Quick request.
	Partial         bool      // The ranking stopped after MaxRanked records.
}

// MaxRanked is the most records that are priced to find the most expensive ones.
const MaxRanked = 1_000_000

// Ranking keeps the Size most expensive of the records that are added to it.
type Ranking struct {
	Size    int
	Records []bill.Record // The most expensive first.
	costs   []exact.Number
}

// Admits reports whether a record with the given cost would enter the ranking.
func (r *Ranking) Admits(cost exact.Number) bool {
	return cost.Sign() > 0 && (len(r.costs) < r.Size || cost.Cmp(r.costs[r.Size-1]) > 0)
}

// Add keeps a record if it is among the most expensive so far.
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
	r.Records = slices.Insert(r.Records, at, record)[:size]
	r.costs = slices.Insert(r.costs, at, cost)[:size]
}
