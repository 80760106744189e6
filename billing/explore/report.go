package explore

import (
	"cmp"
	"maps"
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/rating"
	"meterbook/billing/subscription"
)

// Group identifies one row of a report, such as a product or a region.
type Group struct {
	Product billing.ProductID // Empty for a region or a line, which products share.
	ID      string            // The plan, resource, region, charge or value. Empty for none.
	Line    billing.ChargeID  // Set instead of ID for a line that is not for usage, such as a credit, discount or tax.
	// The row holds orders. Its ID is a subscription when grouping by resource, and a plan when grouping by charge.
	Prepaid bool
}

// Row is one group's costs.
type Row struct {
	Group
	Billed    []money.Amount // One amount for each of the report's bars, including orders.
	Estimated money.Amount
	Total     money.Amount // Billed and estimated.
	Previous  money.Amount // The total in the range that the report is compared with.
}

// Report accumulates the costs that answer a Query.
type Report struct {
	Query
	Bars      []calendar.Period
	Estimated []money.Amount       // One amount for each bar.
	Orders    []subscription.Order // The orders that count in the span.
	previous  calendar.Period
	rows      map[Group]*Row
}

// NewReport starts an empty report. The query must pass Check.
func NewReport(q Query) *Report {
	r := &Report{Query: q, previous: q.Previous(), rows: map[Group]*Row{}}
	for _, p := range q.Step.Split(q.Span, q.Zone) {
		r.Bars = append(r.Bars, p.Overlap(q.Span))
	}
	r.Estimated = make([]money.Amount, len(r.Bars))
	return r
}

// AddBilled counts one part of an issued bill.
func (r *Report) AddBilled(product billing.ProductID, period calendar.Period, part rating.Part) {
	if r.selects(part) {
		r.add(product, r.group(product, part), r.allocationPeriod(period, period), part.Amount, false)
	}
}

func (r *Report) selects(part rating.Part) bool { return r.Value == "" || part.By == r.Value }

// AddEstimate counts the usage that has not been billed yet.
func (r *Report) AddEstimate(e Estimate) {
	for _, p := range e.Pending {
		elapsed := p.Period.Overlap(calendar.Period{Start: p.Period.Start, End: e.At})
		for _, part := range p.Parts {
			if r.selects(part) {
				r.add(p.Product, r.group(p.Product, part), r.allocationPeriod(p.Period, elapsed), part.Amount, true)
			}
		}
	}
}

// AddOrder counts a subscription payment or refund, with its tax on a row of its own.
func (r *Report) AddOrder(o subscription.Order) {
	if r.Value != "" {
		return
	}
	spans := []calendar.Period{{Start: o.At, End: o.At}}
	weights := []exact.Number{exact.Int(1)}
	if r.Spread && len(o.Working.Refunds) > 0 { // Each term gets its own refund back.
		spans, weights = nil, nil
		for _, refund := range o.Working.Refunds {
			spans = append(spans, refund.Term.Overlap(o.Covers))
			weights = append(weights, refund.Refund)
		}
	} else if r.Spread {
		spans[0] = o.Covers
	}
	g := r.group(o.Product, rating.Part{
		Resource: billing.ResourceID(o.Subscription), Plan: o.Plan, Region: o.Region, Charge: billing.ChargeID(o.Plan),
	})
	g.Prepaid = r.By == ByResource || r.By == ByCharge
	counts := false
	taxes := money.Split(o.Tax, weights)
	for i, net := range money.Split(o.Amount-o.Tax, weights) {
		counts = r.add(o.Product, g, spans[i], net, false) || counts
		r.add(o.Product, r.group(o.Product, rating.Part{Charge: book.TaxLine}), spans[i], taxes[i], false)
	}
	if counts {
		r.Orders = append(r.Orders, o)
	}
}

func (r *Report) group(product billing.ProductID, part rating.Part) Group {
	switch {
	case r.By == ByProduct:
		return Group{Product: product}
	case part.Resource == "" && rating.IsAddedLine(part.Charge): // A charge has none if only its allowance changed.
		return Group{Line: part.Charge}
	case r.By == ByValue:
		return Group{Product: product, ID: string(part.By)}
	case r.By == ByPlan:
		return Group{Product: product, ID: string(part.Plan)}
	case r.By == ByResource:
		return Group{Product: product, ID: string(part.Resource)}
	case r.By == ByRegion:
		return Group{ID: string(part.Region)}
	}
	return Group{Product: product, ID: string(part.Charge)}
}

// Rows returns the report's rows, the most expensive first.
func (r *Report) Rows() []*Row {
	return slices.SortedFunc(maps.Values(r.rows), func(a, b *Row) int {
		return cmp.Or(cmp.Compare(b.Total, a.Total), cmp.Compare(b.Previous, a.Previous),
			cmp.Compare(a.Product, b.Product), cmp.Compare(a.ID, b.ID), cmp.Compare(a.Line, b.Line))
	})
}

// Sum adds up some of the report's rows.
func (r *Report) Sum(rows []*Row) *Row {
	sum := &Row{Billed: make([]money.Amount, len(r.Bars))}
	for _, row := range rows {
		sum.Estimated += row.Estimated
		sum.Total += row.Total
		sum.Previous += row.Previous
		for i, amount := range row.Billed {
			sum.Billed[i] += amount
		}
	}
	return sum
}
