package api

import (
	"io"

	"github.com/danielgtaylor/huma/v2"
	"github.com/labstack/echo/v4"

	"meterbook/billing/report"
	"meterbook/web/internal/download"
	"meterbook/web/internal/reports"
)

func (s *server) getReport(c echo.Context, _ string) error {
	r, err := report.ParseRequest(c.Param("name"), c.QueryParam("month"), c.QueryParam("format"))
	if err != nil {
		return err
	}
	return download.Stream(c, r.FileName(), reports.MediaType(r.Format), func(w io.Writer) error {
		return reports.Write(c.Request().Context(), w, s.Store, r)
	})
}

func documentReport(op *huma.Operation, _ huma.Registry) {
	names, formats := &huma.Schema{Type: huma.TypeString}, &huma.Schema{Type: huma.TypeString}
	for _, name := range report.Names() {
		names.Enum = append(names.Enum, name)
	}
	ok := &huma.Response{Description: "OK", Content: map[string]*huma.MediaType{}}
	for _, f := range []report.Format{report.CSV, report.XLSX, report.HLedger, report.Zip} {
		formats.Enum = append(formats.Enum, f)
		ok.Content[reports.MediaType(f)] = &huma.MediaType{Schema: &huma.Schema{Type: huma.TypeString, Format: "binary"}}
	}
	op.Responses["200"] = ok
	op.Parameters = []*huma.Param{
		{Name: "name", In: "path", Required: true, Schema: names},
		{Name: "month", In: "query", Required: true, Description: "Like 2026-04.", Schema: &huma.Schema{Type: huma.TypeString}},
		{Name: "format", In: "query", Description: "By default csv, or zip for the invoices.", Schema: formats},
	}
}
