package portal

import (
	"io"
	"strconv"

	"meterbook/billing"
	"meterbook/billing/invoice"
	"meterbook/views/export"
	view "meterbook/views/portal"
	"meterbook/views/sheet"
	"meterbook/views/ubl"
	"meterbook/web/internal/printable"
	"meterbook/web/page"
)

// chargesOnPage is how many of an invoice's bills and orders one page lists.
const chargesOnPage = 100

func mountInvoice(r *page.Router) {
	r.GET("/invoices/:id", page.CustomerSees, showInvoice)
	r.GET("/invoices/:id/bills", page.CustomerSees, listInvoiceCharges)
	MountInvoiceFiles(r, "", page.CustomerSees)
}

// MountInvoiceFiles adds the downloads of an invoice's UBL and of its list of bills, under a path prefix.
func MountInvoiceFiles(r *page.Router, prefix string, rule page.Rule) {
	r.GET(prefix+"/invoices/:id/ubl", rule, sendUBL)
	r.GET(prefix+"/invoices/:id/bills.csv", rule, exportInvoiceCharges)
}

func invoiceID(c *page.Context) billing.InvoiceID {
	return billing.ParseSerial[billing.InvoiceID](c.Param("id"))
}

// LoadInvoice loads the invoice in the URL, for its page.
func LoadInvoice(c *page.Context) (view.Invoice, error) {
	e, err := printable.LoadEInvoice(c.Ctx, c.Store, invoiceID(c))
	if err != nil {
		return view.Invoice{}, err
	}
	return view.Invoice{Itemized: e.Itemized, WhyNoUBL: billing.ReasonsOf(ubl.Check(e.Invoice, e.Current))}, nil
}

func showInvoice(c *page.Context) error {
	v, err := LoadInvoice(c)
	if err != nil {
		return err
	}
	return c.Show(view.InvoicePage(c.Page, v))
}

// LoadInvoiceCharges loads a page of the bills and orders of the invoice in the URL, or of one of its lines.
func LoadInvoiceCharges(c *page.Context) (list view.InvoiceCharges, err error) {
	v, err := c.Store.Invoice(c.Ctx, invoiceID(c))
	if err != nil {
		return list, err
	}
	list.Invoice = v.Invoice
	var charges []invoice.Item
	if c.Text("line") == "" {
		charges = v.Charges()
	} else {
		list.Line, err = strconv.Atoi(c.Text("line"))
		if err != nil || list.Line < 1 || list.Line > len(v.Lines) {
			return list, billing.Missing("invoice line", c.Text("line"))
		}
		charges = v.ChargesOf(v.Lines[list.Line-1])
	}
	start, _ := strconv.Atoi(c.Text("after")) // Anything else starts at the top.
	start = min(max(start, 0), len(charges))
	end := min(start+chargesOnPage, len(charges))
	list.Items = charges[start:end]
	if end < len(charges) {
		list.Next = billing.Cursor(strconv.Itoa(end))
	}
	return list, nil
}

func listInvoiceCharges(c *page.Context) error {
	list, err := LoadInvoiceCharges(c)
	if err != nil {
		return err
	}
	return c.Show(view.InvoiceChargesPage(c.Page, list))
}

func sendUBL(c *page.Context) error {
	e, err := printable.LoadEInvoice(c.Ctx, c.Store, invoiceID(c))
	if err != nil {
		return err
	}
	return e.Send(c.Context, c.Page.Locale, c.Page.Catalog)
}

func exportInvoiceCharges(c *page.Context) error {
	v, err := c.Store.Invoice(c.Ctx, invoiceID(c))
	if err != nil {
		return err
	}
	return streamSheet(c, v.ID.String()+"-bills", sheet.CSV, func(w io.Writer) error {
		return export.InvoiceCharges(w, sheet.CSV, v)
	})
}
