package admin

import (
	"io"
	"strconv"
	"strings"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/draft"
	view "meterbook/views/admin"
	"meterbook/views/sheet"
	"meterbook/views/ui"
	"meterbook/web/page"
)

func mountDimensions(r *page.Router, path string) {
	const sees, bills = page.StaffSees, page.StaffBills
	r.GET(path, sees, withProduct(showFirstTable))
	r.GET(path+"/:field", sees, withTable(showTable))
	r.GET(path+"/:field/download", sees, withTable(downloadTable))
	r.GET(path+"/:field/row", bills, withTable(showRow))
	r.POST(path+"/:field/row", bills, withTable(saveRow))
	r.GET(path+"/:field/paste", bills, withTable(showPaste))
	r.POSTBook(path+"/:field/paste", bills, withTable(pasteTable))
}

// withTable is middleware that loads the product and the dimension in the URL.
func withTable(h func(*page.Context, view.Product, draft.Table) error) page.Handler {
	return withProduct(func(c *page.Context, product view.Product) error {
		field := page.ID[string](c, "field")
		d := product.Dimension(field)
		if d == nil {
			return billing.Missing("dimension", field)
		}
		return h(c, product, draft.TableOf(d))
	})
}

func showFirstTable(c *page.Context, product view.Product) error {
	if len(product.Dimensions) == 0 {
		return c.Show(view.NoTablesPage(c.Page, product))
	}
	return showTable(c, product, draft.TableOf(product.Dimensions[0]))
}

func showTable(c *page.Context, product view.Product, t draft.Table) error {
	paging := c.Paging(false)
	found := t.Search(c.Text("q"))
	from, _ := strconv.Atoi(string(paging.After)) // Anything else gives the first page.
	from = min(max(from, 0), len(found))
	to := min(from+paging.Limit, len(found))
	rows := billing.Page[draft.TableRow]{Items: found[from:to]}
	if to < len(found) {
		rows.Next = billing.Cursor(strconv.Itoa(to))
	}
	return c.Show(view.TablePage(c.Page, product, t, rows))
}

func downloadTable(c *page.Context, product view.Product, t draft.Table) error {
	format := sheet.CSV
	if c.Text("format") == string(sheet.XLSX) {
		format = sheet.XLSX
	}
	name := string(product.Product) + "-" + t.Field + "." + string(format)
	return c.StreamFile(name, format.MediaType(), func(w io.Writer) error { return view.WriteTable(w, format, t) })
}

func showRow(c *page.Context, product view.Product, t draft.Table) error {
	return c.Show(view.RowPage(c.Page, product, t, c.Text("row")))
}

func saveRow(c *page.Context, product view.Product, t draft.Table) error {
	value := c.Text("row")
	edits := parseEdits(c, product.Currency, draft.RowForm(product.Book, t, value))
	err := editDraft(c, product, func() (*book.Book, error) {
		if c.Text("remove") != "" {
			return draft.RemoveRow(product.Book, t, value)
		}
		return draft.SaveRow(product.Book, t, value, edits)
	})
	if err != nil {
		return c.Again(err, withTable(showRow))
	}
	return c.Done(ui.Link(view.TablePath(product, t.Field), nil, "q", c.Text("q")), "draft.saved")
}

// showPaste shows the box to paste into. On request it has the whole table in it, to copy or to edit.
func showPaste(c *page.Context, product view.Product, t draft.Table) error {
	var start draft.Paste
	if c.Text("all") != "" {
		var text strings.Builder
		if err := view.WriteTable(&text, sheet.TSV, t); err != nil {
			return err
		}
		start = draft.Paste{Text: text.String(), Decimal: draft.DecimalPoint, Replace: true}
	}
	return c.Show(view.PastePage(c.Page, product, t, start, nil))
}

func pasteTable(c *page.Context, product view.Product, t draft.Table) error {
	pasted := draft.Paste{
		Text: c.Page.Typed.Get("table"), Decimal: c.Text("decimal"),
		Replace: c.Text("replace") != "", NewRates: c.Text("new_rates") != "",
	}
	paste := func() (*book.Book, error) { return draft.PasteTable(product.Book, t, pasted) }
	if c.Text("preview") == "" {
		if err := editDraft(c, product, paste); err != nil {
			return c.Again(err, withTable(showPaste))
		}
		return c.Done(view.TablePath(product, t.Field), "draft.saved")
	}
	b, err := paste()
	if err != nil {
		return c.Again(err, withTable(showPaste))
	}
	return c.Show(view.PastePage(c.Page, product, t, pasted, b))
}
