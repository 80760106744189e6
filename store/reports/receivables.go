package reports

import (
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/invoice"
	"meterbook/store/db"
	"meterbook/store/internal/invoices"
	"meterbook/store/internal/txn"
)

// FindInvoices returns a page of the invoices that match a filter, in the order of their numbers. Given no account, it
// looks at all that the actor may see.
func (s *Service) FindInvoices(
	ctx context.Context, f invoice.Filter, p billing.Paging,
) (billing.Page[invoice.Invoice], error) {
	return s.listInvoices(ctx, f, p, invoices.Find)
}

// listInvoices reads a page of invoices, of those that the actor may see.
func (s *Service) listInvoices(
	ctx context.Context, f invoice.Filter, p billing.Paging,
	list func(*db.Tx, invoice.Filter, time.Time, billing.Paging) (billing.Page[invoice.Invoice], error),
) (billing.Page[invoice.Invoice], error) {
	ctx = txn.ForCustomers(ctx)
	find := func(o *txn.Op) (billing.Page[invoice.Invoice], error) {
		f.Account = o.Scope(f.Account)
		return list(o.Tx, f, o.Now, p)
	}
	if f.Account == "" {
		return txn.Read(ctx, s.db, find)
	}
	return txn.ReadAccount(ctx, s.db, f.Account, find)
}

// InvoiceTotals adds up the invoices that match a filter, by currency.
func (s *Service) InvoiceTotals(ctx context.Context, f invoice.Filter) ([]invoice.CurrencyTotal, error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) ([]invoice.CurrencyTotal, error) { return invoices.Totals(o.Tx, f, o.Now) })
}

// OpeningDebt returns what is unpaid of the debt that an account was imported with, or the zero value. It is on no
// invoice, and money pays it before any.
func (s *Service) OpeningDebt(ctx context.Context, id billing.AccountID) (invoice.Receivable, error) {
	return txn.ReadAccount(ctx, s.db, id, func(o *txn.Op) (invoice.Receivable, error) {
		unpaid, err := invoices.Unpaid(o.Tx, id)
		if len(unpaid) == 0 || unpaid[0].ID != 0 {
			return invoice.Receivable{}, err
		}
		return invoice.Receivable{AmountDue: unpaid[0].AmountDue, PayBy: unpaid[0].PayBy}, err
	})
}
