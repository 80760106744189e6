package api

import (
	"cmp"

	"github.com/danielgtaylor/huma/v2"
	"github.com/labstack/echo/v4"

	"meterbook/billing"
	"meterbook/views/documents"
	"meterbook/views/locale"
	"meterbook/web/internal/printable"
)

// pdfHandler serves a document as a PDF, in its account's language unless the request asks for another.
func pdfHandler[ID printable.ID](s *server, noun string, load printable.Loader[ID]) handler {
	return raw(0, func(c echo.Context, _ string) error {
		ctx := c.Request().Context()
		id, language, err := parseDocumentRequest[ID](c, noun)
		if err != nil {
			return err
		}
		document, err := load(ctx, s.Store, id)
		if err != nil {
			return err
		}
		seller, errSeller := s.Store.Seller(ctx)
		status, errStatus := s.Store.Status(ctx)
		if err := cmp.Or(errSeller, errStatus); err != nil {
			return err
		}
		l := locale.New(cmp.Or(language, document.Account.Language), "", nil)
		return document.Send(c, l, status.Catalog, *status.Brand, seller)
	}, documentDownload(documents.PDFType))
}

func (s *server) getInvoiceUBL(c echo.Context, _ string) error {
	ctx := c.Request().Context()
	id, language, err := parseDocumentRequest[billing.InvoiceID](c, "invoice")
	if err != nil {
		return err
	}
	invoice, errInvoice := printable.LoadEInvoice(ctx, s.Store, id)
	status, errStatus := s.Store.Status(ctx)
	if err := cmp.Or(errInvoice, errStatus); err != nil {
		return err
	}
	return invoice.Send(c, locale.New(cmp.Or(language, invoice.Language), "", nil), status.Catalog)
}

// parseDocumentRequest returns the number of a document, and the language that is asked for, if any.
func parseDocumentRequest[ID printable.ID](c echo.Context, noun string) (ID, billing.Language, error) {
	language := billing.Language(c.QueryParam("language"))
	id, err := parseSerial[ID](noun, c.Param("id"))
	return id, language, cmp.Or(billing.CheckLanguage(cmp.Or(language, billing.English), locale.Languages()), err)
}

func documentDownload(mediaType string) func(*huma.Operation, huma.Registry) {
	return func(op *huma.Operation, schemas huma.Registry) {
		op.Parameters = []*huma.Param{
			{Name: "id", In: "path", Required: true, Schema: &huma.Schema{Type: huma.TypeString}},
			{Name: "language", In: "query", Description: "By default the account's.", Schema: languageEnum{}.Schema(schemas)},
		}
		op.Responses["200"] = response("OK", mediaType, &huma.Schema{Type: huma.TypeString, Format: "binary"})
	}
}
