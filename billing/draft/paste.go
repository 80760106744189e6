package draft

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/typed"
	"meterbook/billing/usagefile"
)

// Paste is a table that was copied from a spreadsheet, and what to do with it.
type Paste struct {
	Text     string
	Decimal  string // DecimalPoint or DecimalComma. Otherwise the table itself must show which it has.
	Replace  bool   // The values and rates that it lacks are removed.
	NewRates bool   // A column that is not a rate yet becomes one. Otherwise it is taken for a slip.
}

const (
	tableField = "table"
	// maxPasteErrors is how many of a table's errors are reported at once.
	maxPasteErrors = 10
)

// PasteForm returns the fields of a Paste. Only those of its first row apply to a new dimension.
func PasteForm(p Paste) Group {
	decimal := ask("decimal", "paste.decimal", Choice).among([]string{decimalAuto, DecimalPoint, DecimalComma})
	decimal.Value = cmp.Or(p.Decimal, decimalAuto)
	return Group{Rows: []Row{
		{Settings: []Setting{ask(tableField, "paste.table", Pasted).preset(p.Text).needed(), decimal}},
		{Settings: []Setting{
			ask("replace", "paste.replace", Flag).preset(tickedIf(p.Replace)),
			ask("new_rates", "paste.new_rates", Flag).preset(tickedIf(p.NewRates)),
		}},
	}}
}

// PasteTable returns the book with the rows of a pasted table. Its error may join several, each of which names a row.
func PasteTable(b *book.Book, t Table, p Paste) (*book.Book, error) {
	return editTable(b, func(f editor) error { return f.paste(t, p) })
}

func (f editor) paste(t Table, p Paste) error {
	grid, err := usagefile.ReadGrid(p.Text)
	if err != nil {
		return billing.Invalidf(tableField, "cannot be read: %v", err)
	}
	r := &pasteReader{Paste: p, table: t, used: usedRates(f.Book, t.Field), signs: typed.Signs(f.Currency)}
	rows, err := r.read(grid)
	if err != nil {
		return err
	}
	left := t.byValue()
	for _, row := range rows {
		delete(left, row.Value)
	}
	var removed []string
	if p.Replace {
		removed = slices.Collect(maps.Keys(left))
	}
	if len(rows)+len(left)-len(removed) > book.MaxValues {
		return billing.Invalidf(tableField, "would have more than %d values; price the rest with a row for *", book.MaxValues)
	}
	return f.writeRows(t, appendNew(slices.Clone(t.Rates), r.rateNames()...), rows, removed)
}

// pasteReader turns pasted cells into rows of a table.
type pasteReader struct {
	Paste
	table Table
	used  []string // The rates that every row needs.
	signs []string // The ways to write the book's currency. The first is its code.
	layout
}

// read returns the pasted rows as they will be, with what they keep of the rows that they update.
func (r *pasteReader) read(grid []usagefile.GridRow) (rows []TableRow, err error) {
	if grid, err = r.findLayout(grid); err != nil {
		return nil, err
	}
	r.findDecimalMark(grid)
	existing := r.table.byValue()
	type sighting struct {
		TableRow
		line int
	}
	seen := map[string]sighting{}
	var errs []error
	for _, cells := range grid {
		row, err := r.readRow(cells, existing[cell(cells, r.valueColumn)])
		switch first, repeated := seen[row.Value]; {
		case err != nil:
			errs = append(errs, err)
		case !repeated:
			seen[row.Value] = sighting{row, cells.Line}
			rows = append(rows, row)
		case !first.equal(row):
			errs = append(errs, billing.Invalidf(tableField, "row %d: %.60q is in row %d too, with other contents; keep one",
				cells.Line, row.Value, first.line))
		}
		if len(errs) == maxPasteErrors {
			break
		}
	}
	return rows, errors.Join(errs...)
}

func (r *pasteReader) readRow(cells usagefile.GridRow, old TableRow) (TableRow, error) {
	row := TableRow{Value: cell(cells, r.valueColumn), Name: old.Name, Rates: map[string]exact.Number{}}
	if r.nameColumn >= 0 {
		row.Name = cell(cells, r.nameColumn)
	}
	if !r.Replace {
		maps.Copy(row.Rates, old.Rates)
	}
	for i, text := range cells.Cells {
		if text != "" && i != r.valueColumn && i != r.nameColumn && r.rateColumns[i] == "" {
			return row, billing.Invalidf(tableField,
				"row %d has %.60q in column %d, which is no column of the table; is there a separator inside a cell?",
				cells.Line, text, i+1)
		}
	}
	if billing.CheckName("", row.Value) != nil {
		return row, badText(cells.Line, r.table.Field)
	} else if row.Name != "" && billing.CheckName("", row.Name) != nil {
		return row, badText(cells.Line, nameTitle)
	}
	if old.Value == "" && slices.Contains(totalTitles, idOf(row.Value)) {
		return row, billing.Invalidf(tableField, "row %d: %.60q looks like a sum of the other rows; leave it out",
			cells.Line, row.Value)
	}
	for _, i := range slices.Sorted(maps.Keys(r.rateColumns)) {
		name, text := r.rateColumns[i], cell(cells, i)
		if text == "" {
			delete(row.Rates, name)
			continue
		}
		rate, err := r.readRate(text, cells.Line, name)
		if err != nil {
			return row, err
		}
		row.Rates[name] = rate
	}
	for _, name := range r.used {
		if _, ok := row.Rates[name]; !ok {
			return row, billing.Invalidf(tableField, "row %d, column %s: a charge needs this rate; write 0 if it is free",
				cells.Line, name)
		}
	}
	if len(row.Rates) == 0 && old.Value == "" {
		return row, billing.Invalidf(tableField, "row %d: %.60q has no rates", cells.Line, row.Value)
	}
	return row, nil
}

// totalTitles start the rows that a spreadsheet adds under its columns.
var totalTitles = []string{"total", "totals", "subtotal", "grand_total", "合计", "总计", "小计"}

func badText(line int, column string) error {
	return billing.Invalidf(tableField, "row %d, column %s: it must be one line of text, of 1 to 255 bytes", line, column)
}

func cell(row usagefile.GridRow, column int) string {
	if column < len(row.Cells) {
		return row.Cells[column]
	}
	return ""
}
