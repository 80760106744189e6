package api

import (
	"context"

	"meterbook/billing"
	"meterbook/billing/invoice"
	"meterbook/views/wire"
)

func (s *server) listInvoices(ctx context.Context, in *struct{ wire.InvoiceQuery }) (wire.List[wire.Invoice], error) {
	return s.findInvoices(ctx, "", in.InvoiceQuery)
}

func (s *server) listAccountInvoices(ctx context.Context, in *struct {
	ID billing.AccountID `path:"id"`
	wire.InvoiceQuery
}) (wire.List[wire.Invoice], error) {
	return s.findInvoices(ctx, in.ID, in.InvoiceQuery)
}

func (s *server) findInvoices(
	ctx context.Context, account billing.AccountID, q wire.InvoiceQuery,
) (wire.List[wire.Invoice], error) {
	f, err := invoice.ParseFilter(q.Month, q.Status)
	if err != nil {
		return wire.List[wire.Invoice]{}, err
	}
	f.Account = account
	page, err := s.Store.FindInvoices(ctx, f, q.Paging())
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
