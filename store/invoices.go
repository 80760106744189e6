package store

import (
	"context"

	"meterbook/billing"
	"meterbook/billing/invoice"
	"meterbook/store/internal/invoices"
)

func (o *op) parties(a billing.Account) (invoice.Parties, error) {
	seller, err := sellerSetting.Get(o.Tx)
	return invoice.Between(seller, a), err
}

// Invoices returns a page of an account's invoices, or for no account of everyone's, in the order of their numbers.
func (s *Store) Invoices(ctx context.Context, account billing.AccountID, p billing.Paging) (billing.Page[invoice.Invoice], error) {
	ctx = forCustomers(ctx)
	list := func(o *op) (billing.Page[invoice.Invoice], error) { return invoices.List(o.Tx, o.within(account), p) }
	if account == "" {
		return read(ctx, s, list)
	}
	return readAccount(ctx, s, account, list)
}

// Invoice returns an invoice, with its bills, orders and other movements of money.
func (s *Store) Invoice(ctx context.Context, id billing.InvoiceID) (invoice.Itemized, error) {
	ctx = forCustomers(ctx)
	return read(ctx, s, func(o *op) (invoice.Itemized, error) {
		v, found, err := invoices.Get(o.Tx, id)
		if err == nil && (!found || !o.sees(v.Account)) {
			err = billing.Missing("invoice", id.String())
		}
		if err != nil {
			return invoice.Itemized{}, err
		}
		items, err := invoices.ItemsOf(o.Tx, v)
		return invoice.Itemized{Invoice: v, Items: items}, err
	})
}
