package admin

import (
	"io"
	"net/url"
	"slices"

	"meterbook/billing/book"
	"meterbook/billing/draft"
	"meterbook/views/sheet"
	"meterbook/views/ui"
	"meterbook/views/words"
)

// TablePath returns the path of a dimension's table, or of a page under it.
func TablePath(product Product, field string, further ...string) string {
	return ProductPath(product.Product, append([]string{"dimensions", url.PathEscape(field)}, further...)...)
}

// rowPath carries the search along, so that saving a row leads back to it.
func rowPath(p *ui.Page, product Product, t draft.Table, value string) string {
	return ui.Link(TablePath(product, t.Field, "row"), nil, "row", value, "q", p.Typed.Get("q"))
}

func tableTabs(product Product, current string) (tabs []ui.Tab) {
	for _, d := range product.Dimensions {
		tabs = append(tabs, ui.Tab{Text: d.Field, Link: TablePath(product, d.Field), Current: d.Field == current})
	}
	return tabs
}

func tableNotes(p *ui.Page, product Product, t draft.Table) []ui.Crumb {
	notes := []ui.Crumb{{Text: p.N("table.values", int64(len(t.Rows)))}}
	if p.CanAct {
		notes = append(notes, ui.Crumb{Text: p.T("book.remove"), Link: removePath(product, draft.DimensionItem, t.Field)})
	}
	return notes
}

func pricesBy(product Product, t draft.Table) bool {
	return slices.ContainsFunc(product.Charges, func(c *book.Charge) bool { return c.By != nil && c.By.Field == t.Field })
}

// PricesPath returns the page that has a book's prices as numbers: the table of rates, if every charge is priced by one.
func PricesPath(b *book.Book) string {
	if len(b.Charges) == 0 || slices.ContainsFunc(b.Charges, func(c *book.Charge) bool { return c.By == nil }) {
		return ProductPath(b.Product, "prices")
	}
	return ProductPath(b.Product, "dimensions")
}

// rateUnit says what a rate of a table is the price of, like "per 1,000,000 tokens", unless its charges disagree.
func rateUnit(p *ui.Page, product Product, t draft.Table, rate string) string {
	var units []string
	for _, c := range product.Charges {
		isPrice := func(tier book.Tier) bool { return tier.Price.Rate() == rate && !tier.Price.IsRegional() }
		if c.By != nil && c.By.Field == t.Field && c.Fee == nil && slices.ContainsFunc(c.Tiers, isPrice) {
			units = append(units, words.PricedUnit(p.Locale, c))
		}
	}
	if units = slices.Compact(units); len(units) != 1 {
		return ""
	}
	return p.T("pricing.per", "size", units[0])
}

// rateUnits says what each of a table's rates is the price of.
func rateUnits(p *ui.Page, product Product, t draft.Table) string {
	var sentences []string
	for _, rate := range t.Rates {
		if unit := rateUnit(p, product, t, rate); unit != "" {
			sentences = append(sentences, p.T("table.rate_unit", "rate", rate, "currency", string(product.Currency), "unit", unit))
		}
	}
	return p.Sentences(sentences...)
}

func rowNote(p *ui.Page, row draft.TableRow) string {
	if row.Name == "" && row.Value == string(book.OtherValues) {
		return p.T("table.other_values")
	}
	return row.Name
}

// WriteTable writes a dimension's table in a form that can be pasted back.
func WriteTable(w io.Writer, format sheet.Format, t draft.Table) error {
	out, err := sheet.New(w, format, t.Header())
	if err != nil {
		return err
	}
	for _, row := range t.Rows {
		cells := []sheet.Cell{sheet.Text(row.Value), sheet.Text(row.Name)}
		for _, name := range t.Rates {
			var cell sheet.Cell
			if rate, ok := row.Rates[name]; ok {
				cell = sheet.Number(rate)
			}
			cells = append(cells, cell)
		}
		if err := out.Row(cells); err != nil {
			return err
		}
	}
	return out.Close()
}

// listedChanges is how many added, changed and removed values of a table are listed.
const listedChanges = 10

func tableChangeSummary(p *ui.Page, c draft.TableChange) string {
	var parts []string
	if n := int64(len(c.Changed)); n > 0 {
		parts = append(parts, p.N("table.changed", n))
	}
	if n := int64(len(c.Added)); n > 0 {
		parts = append(parts, p.N("table.added", n))
	}
	if n := int64(len(c.Removed)); n > 0 {
		parts = append(parts, p.N("table.removed", n))
	}
	return p.List(parts)
}

type changedRow struct{ value, before, after string }

func tableChangeRows(p *ui.Page, c draft.TableChange) (rows []changedRow) {
	for _, row := range c.Changed[:min(listedChanges, len(c.Changed))] {
		rows = append(rows, changedRow{
			row.After.Value, cellsUnlike(c.Rates, row.Before, row.After), cellsUnlike(c.Rates, row.After, row.Before),
		})
	}
	for _, row := range c.Added[:min(listedChanges, len(c.Added))] {
		rows = append(rows, changedRow{row.Value, "—", cellsUnlike(c.Rates, row, draft.TableRow{})})
	}
	for _, row := range c.Removed[:min(listedChanges, len(c.Removed))] {
		rows = append(rows, changedRow{row.Value, cellsUnlike(c.Rates, row, draft.TableRow{}), p.T("book.removed")})
	}
	return rows
}

// cellsUnlike lists the name and the rates of a row that another row does not share.
func cellsUnlike(rates []string, row, other draft.TableRow) string {
	var cells []string
	if row.Name != other.Name && row.Name != "" {
		cells = append(cells, row.Name)
	}
	for _, name := range rates {
		if text := row.Rate(name); text != other.Rate(name) && text != "" {
			cells = append(cells, name+" "+text)
		}
	}
	if cells == nil {
		return "—"
	}
	return words.Dotted(cells...)
}
