// Package invoicing reads the bills and orders of an invoice, and has package invoice add them up. Issuing an invoice
// and verifying it both go through it.
package invoicing

import (
	"fmt"
	"slices"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/invoice"
	"meterbook/billing/subscription"
	"meterbook/billing/wallet"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/invoices"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
)

// History returns the account's invoices before the one that is being added up, oldest first. It is called only if
// something on that invoice changes an earlier bill or order.
type History func() ([]invoice.Invoice, error)

// AddUp finishes a draft of an account's invoice, and returns the price of its rounding entry too.
func AddUp(
	o *txn.Op, account billing.AccountID, d *invoice.Draft, history History,
) (v invoice.Invoice, rounding wallet.Price, err error) {
	r := reader{o, account, d, history}
	for _, item := range d.Items {
		switch {
		case item.Order != 0:
			err = r.addOrder(item)
		case item.Bill != 0 && item.Kind == wallet.Bill:
			err = r.addBill(item)
		case item.Bill != 0:
			err = r.addAdjustment(item)
		}
		if err != nil {
			return v, rounding, err
		}
	}
	v, rounding, err = d.Finish()
	v.Account = account
	return v, rounding, err
}

type reader struct {
	*txn.Op
	account billing.AccountID
	draft   *invoice.Draft
	history History
}

// LoadBill returns the bill of an item.
func LoadBill(o *txn.Op, item invoice.Item) (invoice.Rated, error) {
	return load(o, bill.Summary{
		ID: item.Bill, Product: item.Product, Version: item.Version, Period: item.Covers,
		Total: item.Net + item.Tax, Tax: item.Tax,
	})
}

func load(o *txn.Op, s bill.Summary) (invoice.Rated, error) {
	b, err := bills.Load(o.Tx, s)
	if err != nil {
		return invoice.Rated{}, fmt.Errorf("read %v: %w", s.ID, err)
	}
	return invoice.Rated{Bill: b, Book: o.Catalog.Version(s.Product, s.Version).Book}, nil
}

// Adjustment is a bill that changes a period, with the period's bills before it.
type Adjustment struct {
	invoice.Rated
	Previous invoice.Rated
	Earlier  []bill.Summary
}

// LoadAdjustment returns the adjustment of one of an account's items.
func LoadAdjustment(o *txn.Op, account billing.AccountID, item invoice.Item) (a Adjustment, err error) {
	all, err := bills.OfPeriod(o.Tx, account, item.Product, item.Covers.Start)
	if err != nil {
		return a, err
	}
	i := slices.IndexFunc(all, func(s bill.Summary) bool { return s.ID == item.Bill })
	if i < 1 {
		return a, fmt.Errorf("%v is an adjustment, but its period has no earlier bill", item.Bill)
	}
	a.Earlier = all[:i]
	if a.Rated, err = load(o, all[i]); err != nil {
		return a, err
	}
	a.Previous, err = load(o, all[i-1])
	return a, err
}

func (r reader) addBill(item invoice.Item) error {
	b, err := LoadBill(r.Op, item)
	if err == nil {
		r.draft.AddBill(b)
	}
	return err
}

func (r reader) addAdjustment(item invoice.Item) error {
	a, err := LoadAdjustment(r.Op, r.account, item)
	if err != nil {
		return err
	}
	original, err := r.invoiceOf(invoices.ItemOfBill(r.Tx, invoice.Adjusted(a.Earlier, item.Net).ID))
	if err == nil {
		r.draft.AddAdjustment(a.Rated, a.Previous, original)
	}
	return err
}

func (r reader) addOrder(item invoice.Item) error {
	order, _, err := subscriptions.Order(r.Tx, item.Order)
	if err != nil {
		return err
	}
	var earlier []subscription.Order
	if order.RefundedNet() != 0 {
		if earlier, err = subscriptions.OrdersBefore(r.Tx, order); err != nil {
			return err
		}
	}
	var refunds []invoice.Refund
	for _, part := range order.RefundParts(earlier) {
		original, err := r.invoiceOf(invoices.ItemOfOrder(r.Tx, part.Of.ID))
		if err != nil {
			return err
		}
		refunds = append(refunds, invoice.Refund{RefundPart: part, Original: original})
	}
	r.draft.AddOrder(r.Catalog.Version(order.Product, order.Version).Book, order, refunds)
	return nil
}

// invoiceOf returns the earlier invoice that holds an item that has just been read, or zero.
func (r reader) invoiceOf(item invoice.Item, err error) (billing.InvoiceID, error) {
	if err != nil {
		return 0, err
	}
	earlier, err := r.history()
	for _, v := range earlier {
		if v.Covers(item) {
			return v.ID, err
		}
	}
	return 0, err
}
