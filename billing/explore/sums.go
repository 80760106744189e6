package explore

import (
	"cmp"
	"iter"
	"maps"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/rating"
)

// Sum totals one resource's records of one type, charge and value in an hour or a day.
type Sum struct {
	Period    calendar.Period
	Book      *book.Book
	Resource  billing.ResourceID
	Type      billing.EventType
	Charge    *book.Charge // Nil for records that are free.
	By        billing.DimensionValue
	Records   int64
	Highest   exact.Number  // The largest quantity of one record.
	Quantity  exact.Number  // Set only together with Cost, since samples and levels do not add up.
	Cost      *exact.Number // Nil unless the charge is a sum or a count.
	Estimated bool          // Some of the cost is on no bill yet.
}

type sumKey struct {
	start    int64
	resource billing.ResourceID
	kind     billing.EventType
	charge   billing.ChargeID
	by       billing.DimensionValue
}

type openSums map[sumKey]*Sum

// Sums totals a stream of records by hour or day. The records must come product by product, in the order of their
// billing periods. A sum is yielded as soon as no later record can add to it, so memory stays small.
func Sums(records iter.Seq2[bill.Record, error], step calendar.Cycle, zone *time.Location) iter.Seq2[*Sum, error] {
	return func(yield func(*Sum, error) bool) {
		open := openSums{}
		var product billing.ProductID
		var period calendar.Period
		for r, err := range records {
			if err != nil {
				yield(nil, err)
				return
			}
			if other := r.Book.Product != product; other || !period.Contains(r.Time) {
				product = r.Book.Product
				period = r.Book.Period(r.Time)
				if !open.flush(func(s *Sum) bool { return other || !s.Period.End.After(period.Start) }, yield) {
					return
				}
			}
			if r.CarriedFrom.IsZero() {
				open.add(r, step.At(r.Time, zone))
			}
		}
		open.flush(func(*Sum) bool { return true }, yield)
	}
}

func (all openSums) add(r bill.Record, period calendar.Period) {
	contributions := r.Contributions
	if len(contributions) == 0 {
		contributions = []rating.Contribution{{}}
	}
	for i, c := range contributions {
		key := sumKey{start: period.Start.Unix(), resource: r.Subject, kind: r.Type, by: c.Key()}
		if c.Charge != nil {
			key.charge = c.Charge.ID
		}
		s := all[key]
		if s == nil {
			s = &Sum{Period: period, Book: r.Book, Resource: r.Subject, Type: r.Type, Charge: c.Charge, By: key.by}
			all[key] = s
		}
		sameCharge := func(earlier rating.Contribution) bool { return earlier.Charge == c.Charge }
		if !slices.ContainsFunc(contributions[:i], sameCharge) {
			s.Records++
		}
		s.Highest = exact.Max(s.Highest, c.Quantity)
		if c.Cost == nil {
			continue
		}
		cost := *c.Cost
		if s.Cost != nil {
			cost = cost.Add(*s.Cost)
		}
		s.Cost = &cost
		s.Quantity = s.Quantity.Add(c.Quantity)
		s.Estimated = s.Estimated || r.Bill == 0
	}
}

// flush yields and forgets the sums that are done, in order. It returns false if the reader has stopped.
func (all openSums) flush(done func(*Sum) bool, yield func(*Sum, error) bool) bool {
	keys := slices.SortedFunc(maps.Keys(all), func(a, b sumKey) int {
		return cmp.Or(cmp.Compare(a.start, b.start), cmp.Compare(a.resource, b.resource),
			cmp.Compare(a.kind, b.kind), cmp.Compare(a.charge, b.charge), cmp.Compare(a.by, b.by))
	})
	for _, key := range keys {
		if s := all[key]; done(s) {
			delete(all, key)
			if !yield(s, nil) {
				return false
			}
		}
	}
	return true
}
