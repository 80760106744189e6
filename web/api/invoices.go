package api

import (
	"context"

	"meterbook/billing"
	"meterbook/views/wire"
)

func (s *server) listInvoices(ctx context.Context, in *struct{ wire.ListQuery }) (wire.List[wire.Invoice], error) {
	return s.listAccountInvoices(ctx, &accountList{ListQuery: in.ListQuery})
}

func (s *server) listAccountInvoices(ctx context.Context, in *accountList) (wire.List[wire.Invoice], error) {
	page, err := s.Store.Invoices(ctx, in.ID, in.Paging())
	return wire.NewList(page, wire.NewInvoice), err
}

func (s *server) getInvoice(ctx context.Context, in *byID[string]) (wire.Invoice, error) {
	id, err := parseSerial[billing.InvoiceID]("invoice", in.ID)
	if err != nil {
		return wire.Invoice{}, err
	}
	v, err := s.Store.Invoice(ctx, id)
	return wire.NewItemizedInvoice(v), err
}
