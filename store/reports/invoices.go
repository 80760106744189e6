package reports

import (
	"context"
	"iter"

	"meterbook/billing"
	"meterbook/billing/invoice"
	"meterbook/store/internal/invoices"
	"meterbook/store/internal/txn"
)

// Invoices returns a page of an account's invoices, in the order of their numbers. Given no account, it
// returns all that the actor may see.
func (s *Service) Invoices(
	ctx context.Context, account billing.AccountID, p billing.Paging,
) (billing.Page[invoice.Invoice], error) {
	return s.FindInvoices(ctx, invoice.Filter{Account: account}, p)
}

// Invoice returns an invoice, with its bills, orders and other movements of money.
func (s *Service) Invoice(ctx context.Context, id billing.InvoiceID) (invoice.Itemized, error) {
	ctx = txn.ForCustomers(ctx)
	return txn.Read(ctx, s.db, func(o *txn.Op) (invoice.Itemized, error) {
		v, found, err := invoices.Get(o.Tx, id)
		if err == nil && (!found || !o.CanSee(v.Account)) {
			err = billing.Missing("invoice", id.String())
		}
		if err != nil {
			return invoice.Itemized{}, err
		}
		if v.Receivable, err = invoices.Receivable(o.Tx, id, o.Now); err != nil {
			return invoice.Itemized{}, err
		}
		items, err := invoices.ItemsOf(o.Tx, v)
		return invoice.Itemized{Invoice: v, Items: items}, err
	})
}

// InvoicesWithoutSeller counts the invoices that show no seller, because no seller details have been saved yet.
func (s *Service) InvoicesWithoutSeller(ctx context.Context) (int64, error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) (int64, error) { return invoices.CountWithoutSeller(o.Tx) })
}

// invoicesPerRead is small, since one invoice can have thousands of lines.
const invoicesPerRead = 50

// EachInvoice reads all the invoices that match a filter as they were issued, without what remains to be paid, in the
// order of their numbers. It holds no connection while the caller works.
func (s *Service) EachInvoice(ctx context.Context, f invoice.Filter) iter.Seq2[invoice.Invoice, error] {
	first := billing.Paging{Limit: invoicesPerRead}
	return billing.AllItems(first, func(p billing.Paging) (billing.Page[invoice.Invoice], error) {
		return s.listInvoices(ctx, f, p, invoices.List)
	})
}
