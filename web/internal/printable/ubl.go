package printable

import (
	"context"
	"net/http"

	"github.com/labstack/echo/v4"

	"meterbook/billing"
	"meterbook/billing/catalog"
	"meterbook/billing/invoice"
	"meterbook/store"
	"meterbook/views/locale"
	"meterbook/views/ubl"
)

// EInvoice is an invoice that is ready to be written as UBL.
type EInvoice struct {
	invoice.Itemized
	Current  invoice.Parties  // Today's details of the seller and the buyer.
	Language billing.Language // The account's.
}

// LoadEInvoice loads an invoice with its parties' current details.
func LoadEInvoice(ctx context.Context, s *store.Store, id billing.InvoiceID) (EInvoice, error) {
	v, err := s.Invoice(ctx, id)
	if err != nil {
		return EInvoice{}, err
	}
	account, err := s.Account(ctx, v.Account)
	if err != nil {
		return EInvoice{}, err
	}
	seller, err := s.Seller(ctx)
	return EInvoice{Itemized: v, Current: invoice.Between(seller, account), Language: account.Language}, err
}

// Send writes the invoice as UBL and sends it as a download, or returns why it cannot be written.
func (e EInvoice) Send(c echo.Context, l locale.Locale, books *catalog.Catalog) error {
	file, err := ubl.Invoice(l, books, e.Invoice, e.Current)
	if err != nil {
		return err
	}
	c.Response().Header().Set(echo.HeaderContentDisposition, `attachment; filename="`+e.ID.String()+`.xml"`)
	return c.Blob(http.StatusOK, ubl.MediaType, file)
}
