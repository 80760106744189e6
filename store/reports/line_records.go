package reports

import (
	"context"
	"strconv"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
)

// LineRecords returns a page of the records behind a line of a bill, in the order that they arrived. Only the book can
// test a meter's condition or derive a value, so it reads until the page is full.
func (s *Service) LineRecords(
	ctx context.Context, id billing.BillID, f bill.LineFilter, p billing.Paging,
) (page billing.Page[bill.Record], err error) {
	ctx = txn.ForCustomers(ctx)
	reader, err := txn.Read(ctx, s.db, func(o *txn.Op) (scan, error) {
		b, timeline, err := loadBilledResource(o, id, f.Resource)
		one := search{catalog: o.Catalog, timelines: []resources.Timeline{timeline}}
		return scan{search: one, db: s.db, bill: &b}, err
	})
	if err != nil {
		return page, err
	}
	b := reader.bill
	period := reader.ownBill()
	c := period.book.Charge(f.Charge)
	m := period.book.Meter(f.Meter)
	if c == nil || f.Meter != "" && (m == nil || m.Event == nil) {
		return page, billing.Missing("line", f.Charge)
	}
	if m != nil {
		f.Type = m.Event.Type
	}
	if p.After != "" {
		after, err := strconv.ParseInt(string(p.After), 10, 64)
		if err != nil {
			return page, errBadCursor
		}
		reader.after = billing.EventSeq(after)
	}
	reader.Search = usage.Search{Account: b.Account, Product: b.Product, Span: f.Span(*b), Type: f.Type}
	reader.narrowToValue(f.By)
	cell := usage.Cell{Period: b.Period.Start, Resource: reader.timelines[0].Seq}
	_, err = reader.visitCell(ctx, cell, period, func(r bill.Record) bool {
		if !f.Matches(c, r) {
			return true
		}
		if len(page.Items) == p.Size() {
			page.Next = cursorAfter(page.Items[p.Size()-1].Seq)
			return false
		}
		r.VoidedLater = r.Voided // The scan leaves out those that were voided before the bill.
		page.Items = append(page.Items, r)
		return true
	})
	return page, err
}
