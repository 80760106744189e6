package usagefile

import (
	"slices"
	"strings"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/usagefile/internal/rows"
)

// Outline is a file's columns as its first rows show them, for someone who is to map them.
type Outline struct {
	Columns       []Column
	Headerless    bool              // The columns are named by their numbers, or by the mapping.
	Missing       []string          // The columns that it needs and lacks.
	SuggestedType billing.EventType // Set if the rows need a type.

	header rows.Position
}

// Column is one column of an outline. It is read as, or suggested for, a key of a mapping.
type Column struct {
	Name              string
	Samples           []string
	ReadAs, Suggested string
}

// Names returns the columns' names.
func (o Outline) Names() (names []string) {
	for _, c := range o.Columns {
		names = append(names, c.Name)
	}
	return names
}

// TargetOf returns the key by which a mapping names a field.
func TargetOf(field string) string {
	if field == book.ColumnClass || slices.Contains(book.EnvelopeKeys(), field) {
		return fieldKey(field)
	}
	return field
}

// Inspect describes a file's columns, whether or not the mapping is enough to read it.
func Inspect(in Input, b *book.Book, o Options) (Outline, error) {
	f, err := newForms(b, o)
	if err != nil {
		return Outline{}, err
	}
	file, err := f.open(in)
	if err != nil {
		return Outline{}, err
	}
	outline, _, err := f.outline(file, f.sheetName(file))
	return outline, err
}

func (f *forms) outline(file *rows.File, sheet string) (Outline, assignment, error) {
	found, err := file.Outline(sheet, f.isHeader(file))
	o := Outline{Headerless: found.Headerless, header: found.Header}
	for _, c := range found.Columns {
		if !file.IsJSON() || !isOfCloudEvents(c.Name) {
			o.Columns = append(o.Columns, Column{Name: c.Name, Samples: c.Samples})
		}
	}
	if f.export != nil && o.Headerless && len(f.export.Header) == len(o.Columns) {
		for i, name := range f.export.Header {
			o.Columns[i].Name = name
		}
	}
	a := f.assign(o.Names(), file.IsJSON())
	o.Missing = a.missing
	for key, m := range a.matches {
		name, isField := strings.CutPrefix(key, book.FieldPrefix)
		if isField {
			name = TargetOf(name)
		}
		o.Columns[m.column].ReadAs = max(o.Columns[m.column].ReadAs, strings.TrimPrefix(name, classPrefix))
	}
	suggester{&o, f.book}.suggest(a)
	return o, a, err
}
