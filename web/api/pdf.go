package api

import (
	"cmp"
	"context"
	"net/http"

	"github.com/danielgtaylor/huma/v2"
	"github.com/labstack/echo/v4"

	"meterbook/billing"
	"meterbook/billing/catalog"
	"meterbook/billing/invoice"
	"meterbook/views/documents"
	"meterbook/views/locale"
)

// printer writes a document that has been loaded.
type printer func(locale.Locale, *catalog.Catalog, invoice.Parties) (documents.PDF, error)

// pdf serves the document that load finds by its id, in its account's language unless another is asked for.
func (s *server) pdf(load func(context.Context, string) (billing.AccountID, printer, error)) handler {
	return raw(0, func(c echo.Context, _ string) error {
		ctx, language := c.Request().Context(), billing.Language(c.QueryParam("language"))
		if err := billing.CheckLanguage(cmp.Or(language, billing.English), locale.Languages()); err != nil {
			return err
		}
		id, write, err := load(ctx, c.Param("id"))
		if err != nil {
			return err
		}
		account, errAccount := s.Store.Account(ctx, id)
		seller, errSeller := s.Store.Seller(ctx)
		status, errStatus := s.Store.Status(ctx)
		if err := cmp.Or(errAccount, errSeller, errStatus); err != nil {
			return err
		}
		file, err := write(locale.New(cmp.Or(language, account.Language), "", nil), status.Catalog, invoice.Between(seller, account))
		if err != nil {
			return err
		}
		c.Response().Header().Set(echo.HeaderContentDisposition, file.Disposition())
		return c.Blob(http.StatusOK, documents.PDFType, file.Content)
	}, documentPDF)
}

func documentPDF(op *huma.Operation, schemas huma.Registry) {
	op.Parameters = []*huma.Param{
		{Name: "id", In: "path", Required: true, Schema: &huma.Schema{Type: huma.TypeString}},
		{Name: "language", In: "query", Description: "By default the account's.", Schema: languageEnum{}.Schema(schemas)},
	}
	op.Responses["200"] = response("OK", documents.PDFType, &huma.Schema{Type: huma.TypeString, Format: "binary"})
}

func (s *server) billPDF(ctx context.Context, number string) (billing.AccountID, printer, error) {
	id, err := serial[billing.BillID]("bill", number)
	if err != nil {
		return "", nil, err
	}
	b, err := s.Store.Bill(ctx, id)
	return b.Account, func(l locale.Locale, books *catalog.Catalog, parties invoice.Parties) (documents.PDF, error) {
		return documents.BillPDF(l, books, b, parties)
	}, err
}

func (s *server) orderPDF(ctx context.Context, number string) (billing.AccountID, printer, error) {
	id, err := serial[billing.OrderID]("order", number)
	if err != nil {
		return "", nil, err
	}
	o, err := s.Store.Order(ctx, id)
	return o.Account, func(l locale.Locale, books *catalog.Catalog, parties invoice.Parties) (documents.PDF, error) {
		return documents.OrderPDF(l, books, o, parties)
	}, err
}

func (s *server) invoicePDF(ctx context.Context, number string) (billing.AccountID, printer, error) {
	v, err := s.invoice(ctx, number)
	return v.Account, func(l locale.Locale, books *catalog.Catalog, _ invoice.Parties) (documents.PDF, error) {
		return documents.InvoicePDF(l, books, v)
	}, err
}
