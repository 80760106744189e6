// Package printable loads bills, orders and invoices for the downloads of the portal, the console and the API.
package printable

import (
	"context"
	"fmt"
	"net/http"

	"github.com/labstack/echo/v4"

	"meterbook/billing"
	"meterbook/billing/brand"
	"meterbook/billing/catalog"
	"meterbook/billing/invoice"
	"meterbook/store"
	"meterbook/views/documents"
	"meterbook/views/locale"
)

// ID is the number of a document.
type ID interface {
	billing.BillID | billing.OrderID | billing.InvoiceID
	fmt.Stringer
}

// Loader is one of Bill, Order and Invoice.
type Loader[T ID] func(context.Context, *store.Store, T) (Document, error)

// Document is a bill, an order or an invoice that is ready to be rendered.
type Document struct {
	Account billing.Account
	render  renderer
}

type renderer func(locale.Locale, *catalog.Catalog, brand.Brand, invoice.Parties) (documents.PDF, error)

// Render returns the document as a PDF.
func (d Document) Render(
	l locale.Locale, books *catalog.Catalog, look brand.Brand, seller billing.Seller,
) (documents.PDF, error) {
	return d.render(l, books, look, invoice.Between(seller, d.Account))
}

// Send renders the document as a PDF and sends it as a download.
func (d Document) Send(
	c echo.Context, l locale.Locale, books *catalog.Catalog, look brand.Brand, seller billing.Seller,
) error {
	file, err := d.Render(l, books, look, seller)
	if err != nil {
		return err
	}
	c.Response().Header().Set(echo.HeaderContentDisposition, file.Disposition())
	return c.Blob(http.StatusOK, documents.PDFType, file.Content)
}

// Bill loads a bill.
func Bill(ctx context.Context, s *store.Store, id billing.BillID) (Document, error) {
	b, err := s.Bill(ctx, id)
	if err != nil {
		return Document{}, err
	}
	render := func(l locale.Locale, books *catalog.Catalog, look brand.Brand, parties invoice.Parties) (documents.PDF, error) {
		return documents.Bill(l, books, look, b, parties)
	}
	return newDocument(ctx, s, b.Account, render)
}

// Order loads an order.
func Order(ctx context.Context, s *store.Store, id billing.OrderID) (Document, error) {
	o, err := s.Order(ctx, id)
	if err != nil {
		return Document{}, err
	}
	render := func(l locale.Locale, books *catalog.Catalog, look brand.Brand, parties invoice.Parties) (documents.PDF, error) {
		return documents.Order(l, books, look, o, parties)
	}
	return newDocument(ctx, s, o.Account, render)
}

// Invoice loads an invoice. Its PDF names the seller and the customer as they were when it was issued.
func Invoice(ctx context.Context, s *store.Store, id billing.InvoiceID) (Document, error) {
	v, err := s.Invoice(ctx, id)
	if err != nil {
		return Document{}, err
	}
	render := func(l locale.Locale, books *catalog.Catalog, look brand.Brand, _ invoice.Parties) (documents.PDF, error) {
		return documents.Invoice(l, books, look, v)
	}
	return newDocument(ctx, s, v.Account, render)
}

func newDocument(ctx context.Context, s *store.Store, id billing.AccountID, render renderer) (Document, error) {
	account, err := s.Account(ctx, id)
	return Document{Account: account, render: render}, err
}
