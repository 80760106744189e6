package reports

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/focus"
	"meterbook/billing/invoice"
	"meterbook/billing/rating"
	"meterbook/billing/wallet"
	"meterbook/store/internal/invoices"
	"meterbook/store/internal/invoicing"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
)

// billsPerRead is small, since one bill can have thousands of lines.
const billsPerRead = 20

// FocusCharges reads the bills, the orders and the rounding of an account's invoice for a month, or what awaits that
// invoice. It holds no connection while the caller works.
func (s *Service) FocusCharges(
	ctx context.Context, account billing.AccountID, month calendar.Period,
) iter.Seq2[focus.Charge, error] {
	return func(yield func(focus.Charge, error) bool) {
		m, err := txn.ReadAccount(ctx, s.db, account, func(o *txn.Op) (focusMonth, error) {
			return loadFocusMonth(o, account, month)
		})
		if err != nil {
			yield(focus.Charge{}, err)
			return
		}
		for items := range slices.Chunk(m.items, billsPerRead) {
			charges, err := txn.ReadAccount(ctx, s.db, account, func(o *txn.Op) ([]focus.Charge, error) {
				return m.charges(o, items)
			})
			if err != nil {
				yield(focus.Charge{}, err)
				return
			}
			for _, c := range charges {
				if !yield(c, nil) {
					return
				}
			}
		}
	}
}

// focusMonth is what a FOCUS export covers.
type focusMonth struct {
	account billing.AccountID
	month   calendar.Period
	items   []invoice.Item // Its bills by period, then its orders, then its rounding.
	bills   map[billing.BillID]bool
}

func loadFocusMonth(o *txn.Op, account billing.AccountID, month calendar.Period) (m focusMonth, err error) {
	items, err := itemsOfMonth(o, account, month)
	m = focusMonth{account: account, month: month, bills: map[billing.BillID]bool{}}
	var orders, rounding []invoice.Item
	for _, item := range items {
		switch {
		case item.Bill != 0:
			m.items = append(m.items, item)
			m.bills[item.Bill] = true
		case item.Order != 0:
			orders = append(orders, item)
		case item.Kind == wallet.Rounding:
			rounding = append(rounding, item)
		}
	}
	slices.SortFunc(m.items, func(a, b invoice.Item) int {
		return cmp.Or(a.Covers.Start.Compare(b.Covers.Start), cmp.Compare(a.Bill, b.Bill))
	})
	m.items = slices.Concat(m.items, orders, rounding)
	return m, err
}

// itemsOfMonth returns what an account's invoice for a month holds, or would hold so far.
func itemsOfMonth(o *txn.Op, account billing.AccountID, month calendar.Period) (items []invoice.Item, err error) {
	a, errAccount := o.Account(account)
	all, errInvoices := invoices.All(o.Tx, account)
	if err := cmp.Or(errAccount, errInvoices); err != nil {
		return nil, err
	}
	var latest invoice.Invoice
	for _, latest = range all {
		if month.Contains(latest.Month()) {
			held, err := invoices.ItemsOf(o.Tx, latest)
			if err != nil {
				return nil, err
			}
			items = append(items, held...)
		}
	}
	recent, err := invoices.Recent(o.Tx, account, latest)
	zone := o.Catalog.Zone(a.Currency)
	for _, item := range latest.Pending(recent) {
		if month.Contains(latest.PendingMonth(item, zone)) {
			items = append(items, item)
		}
	}
	return items, err
}

func (m focusMonth) charges(o *txn.Op, items []invoice.Item) (charges []focus.Charge, err error) {
	for _, item := range items {
		own, err := m.chargesOf(o, item)
		if err != nil {
			return nil, err
		}
		charges = append(charges, own...)
	}
	return charges, nil
}

// chargesOf returns an item's charges. Those of an adjustment are its differences from the period's previous bill.
func (m focusMonth) chargesOf(o *txn.Op, item invoice.Item) ([]focus.Charge, error) {
	switch {
	case item.Kind == wallet.Rounding:
		first := m.items[0]
		return focus.OfRounding(o.Catalog.Version(first.Product, first.Version).Book, m.month, item.Net, item.Tax), nil
	case item.Order != 0:
		order, _, err := subscriptions.Order(o.Tx, item.Order)
		if err != nil {
			return nil, err
		}
		return focus.OfOrder(o.Catalog.Version(order.Product, order.Version).Book, order, m.month), nil
	case item.Kind == wallet.Bill:
		b, err := invoicing.LoadBill(o, item)
		if err != nil {
			return nil, err
		}
		return focus.OfBill(b.Book, b.Bill, rating.Statement{}, false), nil
	}
	a, err := invoicing.LoadAdjustment(o, m.account, item)
	if err != nil {
		return nil, err
	}
	return focus.OfBillAfter(a.Book, a.Bill, a.Previous.Book, a.Previous.Bill, !m.bills[a.Earlier[0].ID]), nil
}
