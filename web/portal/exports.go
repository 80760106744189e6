package portal

import (
	"cmp"
	"io"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/explore"
	"meterbook/views/export"
	"meterbook/views/sheet"
	"meterbook/web/page"
)

func streamSheet(c *page.Context, name string, f sheet.Format, write func(io.Writer) error) error {
	return c.StreamFile(name+"."+string(f), f.MediaType(), write)
}

func exportUsage(c *page.Context) error {
	filter, errFilter := usageFilter(c)
	format, errFormat := choice(c, "format", sheet.CSV, sheet.XLSX)
	step, errStep := choice(c, "sum", "", calendar.Hour, calendar.Day)
	if err := cmp.Or(errFilter, errFormat, errStep); err != nil {
		return err
	}
	usage, err := c.Store.ExportUsage(c.Ctx, c.Account, filter)
	if err != nil {
		return err
	}
	zone := c.Page.Zone
	days := filter.Span.Start.In(zone).Format(time.DateOnly) + "-to-" +
		filter.Span.End.Add(-billing.Precision).In(zone).Format(time.DateOnly)
	if step != "" {
		return streamSheet(c, "usage-by-"+string(step)+"-"+days, format, func(w io.Writer) error {
			return export.Sums(w, format, zone, explore.Sums(usage.Records, step, zone))
		})
	}
	return streamSheet(c, "usage-"+days, format, func(w io.Writer) error {
		return export.Records(w, format, c.Page.Locale, usage.Books, usage.Records)
	})
}

func exportBillUsage(c *page.Context) error {
	b, err := loadBill(c)
	if err != nil {
		return err
	}
	usage, err := c.Store.ExportBillUsage(c.Ctx, b.Bill)
	if err != nil {
		return err
	}
	return streamSheet(c, "usage-"+b.ID.String(), sheet.CSV, func(w io.Writer) error {
		return export.Records(w, sheet.CSV, c.Page.Locale, usage.Books, usage.Records)
	})
}

func exportFocus(c *page.Context) error {
	format, err := choice(c, "format", sheet.CSV, sheet.XLSX)
	if err != nil {
		return err
	}
	first, err := time.Parse("2006-01", c.Text("month"))
	if err != nil {
		return billing.Invalidf("month", "must be a month like 2026-04")
	}
	m := export.Month{Account: c.Page.Account(), Seller: c.Page.Seller.Name}
	zone := c.Page.Catalog.Zone(m.Account.Currency) // An invoice's, whatever the reader's.
	m.Period = calendar.Month.At(calendar.Wall(first.Year(), first.Month(), 1, 0, zone), zone)
	invoices, err := c.Store.Invoices(c.Ctx, c.Account, billing.Paging{Limit: billing.MaxPageSize, NewestFirst: true})
	if err != nil {
		return err
	}
	for _, v := range invoices.Items {
		if m.Contains(v.Month()) { // An issued invoice keeps its own period and seller.
			m.Period = v.Period
			m.Invoice = v.ID.String()
			m.Seller = v.Parties.Seller.Name
			break
		}
	}
	return streamSheet(c, "focus-"+first.Format("2006-01"), format, func(w io.Writer) error {
		return export.Focus(w, format, m, c.Store.FocusCharges(c.Ctx, c.Account, m.Period))
	})
}
