package reports

import (
	"cmp"
	"io"

	"meterbook/billing/business"
	"meterbook/billing/invoice"
	"meterbook/billing/report"
	view "meterbook/views/reports"
	"meterbook/web/page"
)

// Mount adds the console's routes.
func Mount(r *page.Router) {
	r.GET("/admin/reports", page.StaffSees, show)
	r.GET("/admin/reports/:name", page.StaffSees, download)
}

func show(c *page.Context) error {
	if c.Text("month") == "" {
		lastMonth := business.MonthOf(c.Page.Now, c.Page.Locale.Zone).AddDate(0, -1, 0)
		c.Page.Typed.Set("month", lastMonth.Format("2006-01"))
	}
	month, err := invoice.ParseMonth(c.Page.Typed.Get("month"))
	if c.SetFormError(err) {
		return c.Show(view.Page(c.Page, view.Month{}))
	}
	closed, errClosed := c.Store.IsMonthClosed(c.Ctx, month)
	totals, errTotals := c.Store.InvoiceTotals(c.Ctx, invoice.Filter{Month: month})
	if err := cmp.Or(errClosed, errTotals); err != nil {
		return err
	}
	return c.Show(view.Page(c.Page, view.Month{Start: month, Closed: closed, Totals: totals}))
}

func download(c *page.Context) error {
	r, err := report.ParseRequest(c.Param("name"), c.Text("month"), c.Text("format"))
	if err != nil {
		return err
	}
	return c.StreamFile(r.FileName(), MediaType(r.Format), func(w io.Writer) error { return Write(c.Ctx, w, c.Store, r) })
}
