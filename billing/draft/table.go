package draft

import (
	"maps"
	"slices"
	"strings"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/yamledit"
)

// Table is a dimension as the console shows and edits it.
type Table struct {
	Field string
	Rates []string
	Rows  []TableRow
}

// TableRow is one value of a dimension.
type TableRow struct {
	Value string
	Name  string // Empty if it has none of its own.
	Rates map[string]exact.Number
}

// TableOf returns a dimension's table.
func TableOf(d *book.Dimension) Table {
	t := Table{Field: d.Field, Rates: d.Rates}
	for _, v := range d.Values {
		row := TableRow{Value: string(v.Key), Name: v.Name.In(billing.English), Rates: map[string]exact.Number{}}
		if row.Name == row.Value || v.Key == book.OtherValues && row.Name == "Other" {
			row.Name = ""
		}
		for _, name := range d.Rates {
			if rate, ok := v.Rate(name); ok {
				row.Rates[name] = rate
			}
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// Rate returns one of the row's rates as text, which is empty if the row lacks it.
func (r TableRow) Rate(name string) string {
	if rate, ok := r.Rates[name]; ok {
		return rate.String()
	}
	return ""
}

func (r TableRow) equal(other TableRow) bool {
	return r.Name == other.Name && maps.EqualFunc(r.Rates, other.Rates, exact.Number.Equal)
}

// Search returns the rows whose value or name contains a text, in any letter case.
func (t Table) Search(text string) []TableRow {
	text = strings.ToLower(text)
	return slices.DeleteFunc(slices.Clone(t.Rows), func(r TableRow) bool {
		return !strings.Contains(strings.ToLower(r.Value+"\n"+r.Name), text)
	})
}

func (t Table) byValue() map[string]TableRow {
	rows := make(map[string]TableRow, len(t.Rows))
	for _, r := range t.Rows {
		rows[r.Value] = r
	}
	return rows
}

// usedRates lists the rates that charges take from a dimension, which every row must have.
func usedRates(b *book.Book, field string) (names []string) {
	for _, c := range b.Charges {
		for _, p := range c.Prices() {
			if c.By != nil && c.By.Field == field && p.Rate() != "" && !p.IsRegional() {
				names = appendNew(names, p.Rate())
			}
		}
	}
	return names
}

// RowForm returns the fields of a table's row. If the table has no such value, they are those of a new row.
func RowForm(b *book.Book, t Table, value string) Group {
	row, exists := t.byValue()[value]
	names := []Setting{ask("name", "name", Text).preset(row.Name)}
	if !exists {
		names = slices.Insert(names, 0, ask("value", "new.value", Text).preset(value).needed())
	}
	rates := Row{Key: "rates"}
	used := usedRates(b, t.Field)
	for _, name := range t.Rates {
		s := ask("rates/"+name, "", Number).withLabel(book.Text{English: name}).preset(row.Rate(name))
		s.Required = slices.Contains(used, name)
		rates.Settings = append(rates.Settings, s)
	}
	return Group{Rows: []Row{{Settings: names}, rates}}
}

// SaveRow returns the book with the edits of a RowForm.
func SaveRow(b *book.Book, t Table, value string, edits Edits) (*book.Book, error) {
	row := TableRow{Value: value, Rates: map[string]exact.Number{}}
	existing := t.byValue()
	for _, s := range RowForm(b, t, value).Settings() {
		if text, given := edits[s.Name]; given {
			s.Value = text
		}
		if _, err := toYAML(s); err != nil {
			return nil, err
		}
		rate, err := exact.Parse(s.Value)
		switch _, taken := existing[s.Value]; {
		case s.Name == "value" && taken:
			return nil, errTaken(s.Name, s.Value)
		case s.Name == "value":
			row.Value = s.Value
		case s.Name == "name":
			row.Name = s.Value
		case err == nil:
			row.Rates[s.Label.English] = rate
		}
	}
	return editTable(b, func(f editor) error { return f.writeRows(t, t.Rates, []TableRow{row}, nil) })
}

// RemoveRow returns the book without one value of a table.
func RemoveRow(b *book.Book, t Table, value string) (*book.Book, error) {
	if _, exists := t.byValue()[value]; !exists {
		return nil, errAbsent(value)
	} else if len(t.Rows) == 1 {
		return nil, billing.Invalidf("", "a dimension needs a value; remove the whole dimension instead")
	}
	return editTable(b, func(f editor) error { return f.writeRows(t, nil, nil, []string{value}) })
}

func editTable(b *book.Book, edit func(editor) error) (*book.Book, error) {
	f, err := newEditor(b)
	if err == nil {
		err = edit(f)
	}
	if err != nil {
		return nil, err
	}
	return load(f.doc, nil)
}

// writeRows adds or updates rows, which can have the listed rates, and deletes others. It writes only the cells that
// change, so that the rest keep their comments and spelling.
func (f editor) writeRows(t Table, rates []string, rows []TableRow, removed []string) error {
	in := DimensionItem.path(t.Field)
	if len(t.Rows) == 0 {
		if err := f.add(in.To(rows[0].Value), rowYAML(rates, rows[0])); err != nil {
			return fieldError(t.Field, err)
		}
		rows = rows[1:]
	}
	existing := t.byValue()
	var edits []yamledit.Edit
	for _, row := range rows {
		if old, exists := existing[row.Value]; exists {
			edits = append(edits, f.rowEdits(in.To(row.Value), rates, old, row)...)
		} else {
			edits = append(edits, yamledit.Edit{Path: in.To(row.Value), Value: rowYAML(rates, row)})
		}
	}
	for _, value := range removed {
		edits = append(edits, yamledit.Edit{Path: in.To(value)})
	}
	if failed, err := f.doc.EditAll(edits); err != nil {
		return fieldError(edits[failed].Path[len(in)], err)
	}
	return nil
}

func (f editor) rowEdits(in yamledit.Path, rates []string, old, row TableRow) (edits []yamledit.Edit) {
	if row.Name != old.Name {
		path := in.To("name")
		if row.Name != "" && len(f.doc.Keys(path)) > 0 {
			path = path.To(string(billing.English)) // Its translations stay.
		}
		edits = append(edits, yamledit.Edit{Path: path, Value: optionalText(row.Name)})
	}
	for _, name := range rates {
		if text := row.Rate(name); text != old.Rate(name) {
			edits = append(edits, yamledit.Edit{Path: in.To("rates", name), Value: yamledit.Value(text)})
		}
	}
	return edits
}

func rowYAML(rates []string, row TableRow) yamledit.Value {
	var pairs []string
	for _, name := range rates {
		pairs = append(pairs, name, row.Rate(name))
	}
	return yamledit.Object(
		yamledit.Pair{Key: "name", Value: optionalText(row.Name)},
		yamledit.Pair{Key: "rates", Value: yamledit.Mapping(pairs...)})
}

func optionalText(text string) yamledit.Value {
	if text == "" {
		return ""
	}
	return yamledit.Text(text)
}
