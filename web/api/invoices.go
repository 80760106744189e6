package api

import (
	"context"

	"meterbook/billing"
	"meterbook/billing/invoice"
	"meterbook/views/wire"
)

func (s *server) listInvoices(ctx context.Context, in *struct{ wire.ListQuery }) (wire.List[wire.Invoice], error) {
	return s.listAccountInvoices(ctx, &accountList{ListQuery: in.ListQuery})
}

func (s *server) listAccountInvoices(ctx context.Context, in *accountList) (wire.List[wire.Invoice], error) {
	page, err := s.Store.Invoices(ctx, in.ID, in.Paging())
	return wire.NewList(page, wire.NewInvoice), err
}

func (s *server) invoice(ctx context.Context, number string) (invoice.Itemized, error) {
	id, err := serial[billing.InvoiceID]("invoice", number)
	if err != nil {
		return invoice.Itemized{}, err
	}
	return s.Store.Invoice(ctx, id)
}

func (s *server) getInvoice(ctx context.Context, in *byID[string]) (wire.Invoice, error) {
	v, err := s.invoice(ctx, in.ID)
	return wire.NewItemizedInvoice(v), err
}
