// Package reports serves the bookkeeper's reports: their files, for the console and the API, and the console's page.
package reports

import (
	"context"
	"io"

	"meterbook/billing/invoice"
	"meterbook/billing/report"
	"meterbook/store"
	"meterbook/views/export"
	"meterbook/views/sheet"
)

// MediaType returns the Content-Type of a format.
func MediaType(f report.Format) string {
	switch f {
	case report.HLedger:
		return "text/plain; charset=utf-8"
	case report.Zip:
		return "application/zip"
	}
	return sheet.Format(f).MediaType()
}

// Write streams a report's file.
func Write(ctx context.Context, w io.Writer, s *store.Store, r report.Request) error {
	format := sheet.Format(r.Format)
	switch r.Name {
	case report.Tax:
		var rows report.TaxRows
		for v, err := range s.EachInvoice(ctx, invoice.Filter{Month: r.Month}) {
			if err != nil {
				return err
			}
			rows.Add(v)
		}
		return export.Tax(w, format, rows)
	case report.Revenue:
		var rows report.RevenueRows
		for m, err := range s.AccountMonths(ctx, r.Month) {
			if err != nil {
				return err
			}
			rows.Add(m)
		}
		return export.Revenue(w, format, rows)
	case report.Balances:
		return export.Balances(w, format, s.AccountMonths(ctx, r.Month))
	case report.Invoices:
		return writeInvoices(ctx, w, s, r.Month)
	}
	if r.Format == report.HLedger {
		return export.HLedger(w, s.AccountMonths(ctx, r.Month))
	}
	return export.Journal(w, format, s.AccountMonths(ctx, r.Month))
}
