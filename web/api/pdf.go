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
		language := billing.Language(c.QueryParam("language"))
		if err := billing.CheckLanguage(cmp.Or(language, billing.English), locale.Languages()); err != nil {
			return err
		}
		id, err := parseSerial[ID](noun, c.Param("id"))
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
		return document.Send(c, locale.New(cmp.Or(language, document.Account.Language), "", nil), status.Catalog, seller)
	}, documentPDF)
}

func documentPDF(op *huma.Operation, schemas huma.Registry) {
	op.Parameters = []*huma.Param{
		{Name: "id", In: "path", Required: true, Schema: &huma.Schema{Type: huma.TypeString}},
		{Name: "language", In: "query", Description: "By default the account's.", Schema: languageEnum{}.Schema(schemas)},
	}
	op.Responses["200"] = response("OK", documents.PDFType, &huma.Schema{Type: huma.TypeString, Format: "binary"})
}
