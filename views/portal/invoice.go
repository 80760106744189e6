package portal

import (
	"strconv"
	"strings"

	"meterbook/billing"
	"meterbook/billing/invoice"
	"meterbook/views/ui"
	"meterbook/views/words"
)

// Invoice is an invoice or a credit note, for its page.
type Invoice struct {
	invoice.Itemized
	WhyNoUBL []billing.Reason
}

// InvoiceCharges is a page of an invoice's bills and orders: all of them, or those of one line.
type InvoiceCharges struct {
	billing.Page[invoice.Item]
	Invoice invoice.Invoice
	Line    int // Counted from 1; zero for all.
}

// InvoiceLink returns the path of an invoice's page, in the portal or in the console.
func InvoiceLink(p *ui.Page, id billing.InvoiceID) string { return p.Own("/invoices/" + id.String()) }

// InvoiceTitle names an invoice by its kind and month.
func InvoiceTitle(p *ui.Page, v invoice.Invoice) string {
	return p.T("title.pair", "first", words.InvoiceKind(p.Locale, v.Kind()), "second", invoiceMonth(p, v))
}

func invoicesCrumb(p *ui.Page) ui.Crumb {
	return ui.Crumb{Text: p.T("nav.invoices"), Link: "/invoices"}
}

// lineLink leads to a line's bill or order, or to the list of them if it has several.
func (v Invoice) lineLink(p *ui.Page, i int) string {
	switch line := v.Lines[i]; {
	case line.Order != 0:
		return p.Own(orderPath(line.Order))
	case line.Bill != 0:
		return p.Own(billPath(line.Bill))
	}
	return ui.Link(InvoiceLink(p, v.ID)+"/bills", nil, "line", strconv.Itoa(i+1))
}

// headline is the figure at the top of the page, and what it means today.
func (v Invoice) headline(p *ui.Page) (figure, note string) {
	total := p.Money(v.Total(), v.Currency)
	switch {
	case v.Total() < 0:
		return total, p.T("invoice.credited")
	case v.AmountDue == 0:
		return total, p.T("invoice.nothing_due")
	case v.AmountDue < v.Total():
		note = p.T("invoice.still_due", "total", total)
	default:
		note = p.T("invoice.amount_due")
	}
	return p.Money(v.AmountDue, v.Currency), words.Dotted(note, dueNote(p, v.Invoice))
}

// Title names the list, after its line if it has one.
func (c InvoiceCharges) Title(p *ui.Page) string {
	if c.Line == 0 {
		return p.T("invoice.items")
	}
	line := words.InvoiceLines(p.Locale, p.Catalog, c.Invoice)[c.Line-1]
	return words.Dotted(line.Product, line.Name)
}

func chargeLink(p *ui.Page, item invoice.Item) string {
	if item.Order != 0 {
		return p.Own(orderPath(item.Order))
	}
	return p.Own(billPath(item.Bill))
}

// remedyLink leads to where the reader can add a detail that the e-invoice lacks. It is empty if they cannot.
func remedyLink(p *ui.Page, reason billing.Reason) string {
	party, _, _ := strings.Cut(reason.Subject, ".")
	switch {
	case !p.CanAct:
		return ""
	case party == "seller" && p.InConsole() && p.User.Role == billing.Owner:
		return "/admin/seller"
	case party == "buyer" && p.InConsole():
		return ui.Path("/admin/customers", p.Customer.ID, "terms")
	case party == "buyer":
		return "/settings"
	}
	return ""
}
