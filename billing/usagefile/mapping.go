package usagefile

import (
	"cmp"
	"maps"
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/usagefile/internal/rows"
)

// maxMappingEntries limits each list of a mapping that is given.
const maxMappingEntries = rows.MaxColumns

// forms is the ways in which one book's usage files can be laid out.
type forms struct {
	book  *book.Book
	given book.Mapping // From the flags or the console.
	own   *form        // Meterbook's own table, with the given mapping.
	// export is the book's mapping with the given one. It is nil if the book has none.
	export *form
	seen   map[string]bool // The columns that the given mapping names, and that some file has.
}

func newForms(b *book.Book, o Options) (*forms, error) {
	given := book.Mapping{Source: o.Source, Dates: o.Dates, Decimal: o.Decimal, Encoding: o.Encoding, Sheet: o.Sheet}
	if o.Mapping != nil {
		given = overlay(*o.Mapping, given)
		given.Columns = o.Mapping.Columns
	}
	if err := checkGiven(b, given); err != nil {
		return nil, err
	}
	f := &forms{book: b, given: given, own: newForm(b, book.Mapping{}, given), seen: map[string]bool{}}
	if b.Import != nil {
		f.export = newForm(b, *b.Import, given)
	}
	return f, nil
}

// overlay returns a mapping with what another says in place of its own. It leaves the columns as they are.
func overlay(m, over book.Mapping) book.Mapping {
	merge := func(below, above map[string]string) map[string]string {
		all := map[string]string{}
		maps.Copy(all, below)
		maps.Copy(all, above)
		return all
	}
	m.Set = merge(m.Set, over.Set)
	m.Scale = merge(m.Scale, over.Scale)
	m.Ignore = slices.Concat(m.Ignore, over.Ignore)
	m.Skip = slices.Concat(m.Skip, over.Skip)
	if len(over.Key) > 0 {
		m.Key = over.Key
	}
	m.Type = cmp.Or(over.Type, m.Type)
	m.Source = cmp.Or(over.Source, m.Source)
	m.Timezone = cmp.Or(over.Timezone, m.Timezone)
	m.Dates = cmp.Or(over.Dates, m.Dates)
	m.Decimal = cmp.Or(over.Decimal, m.Decimal)
	m.Encoding = cmp.Or(over.Encoding, m.Encoding)
	m.Sheet = cmp.Or(over.Sheet, m.Sheet)
	return m
}

// checkGiven validates a mapping that is not from a book. Its errors name the flags.
func checkGiven(b *book.Book, m book.Mapping) error {
	if max(len(m.Columns), len(m.Key), len(m.Ignore), len(m.Skip), len(m.Header)) > maxMappingEntries {
		return refusef("a mapping can name at most %d columns or values of each kind", maxMappingEntries)
	}
	_, err := rows.NewParser(m.Dates, m.Decimal)
	check := func(flag string, failure error) {
		if err == nil && failure != nil {
			err = refusef("%s: %v", flag, failure)
		}
	}
	keys := book.EnvelopeKeys()
	if b.Import != nil {
		for _, c := range b.Import.Columns {
			keys = append(keys, c.Key)
		}
	}
	for i, c := range m.Columns {
		check("--map", b.CheckTarget(c.Key, keys...))
		if slices.ContainsFunc(m.Columns[:i], func(other book.Column) bool { return other.Key == c.Key }) {
			check("--map", refusef("%s is mapped twice; a date in a column of its own is mapped to date", c.Key))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(m.Set)) {
		check("--set", b.CheckTarget(name, book.ColumnSubject, book.ColumnAccount))
	}
	for _, name := range slices.Sorted(maps.Keys(m.Scale)) {
		_, failure := book.ParseScale(m.Scale[name])
		check("--scale", cmp.Or(b.CheckTarget(name), failure))
	}
	if m.Type != "" && findEvent(b, m.Type) == nil {
		_, failure := b.ChooseEvent(m.Type)
		check("--type", failure)
	}
	if m.Timezone != "" {
		_, failure := calendar.ParseZone(m.Timezone)
		check("--timezone", failure)
	}
	if err == nil && m.Source != "" {
		return billing.CheckName("--source", m.Source)
	}
	return err
}

// open detects a file's format. What the book says of its export's encoding does not apply to UTF-8, so that
// Meterbook's own files can still be read.
func (f *forms) open(in Input) (*rows.File, error) {
	o := rows.Options{Encoding: f.given.Encoding, Chinese: f.book.Currency == "CNY" || f.book.Zone.String() == "Asia/Shanghai"}
	if f.export != nil {
		o.Fallback = f.export.Encoding
	}
	return rows.Open(in.File, in.Size, o)
}

// sheetName returns the sheet that was asked for, or else the book's if the file has it.
func (f *forms) sheetName(file *rows.File) string {
	if e := f.export; e != nil && e.Sheet != "" && (e.Sheet == rows.AllSheets || file.HasSheet(e.Sheet)) {
		return e.Sheet
	}
	return f.given.Sheet
}

// changesRows reports whether the given mapping says anything of a row's values, so that even CloudEvents must be
// read as a table.
func (f *forms) changesRows() bool {
	m := f.given
	return len(m.Columns)+len(m.Set)+len(m.Scale)+len(m.Key)+len(m.Skip) > 0 || m.Type != ""
}

// namedColumns returns the columns that a mapping relies on.
func namedColumns(m book.Mapping) []string {
	named := slices.Clone(m.Key)
	for _, c := range m.Columns {
		named = append(named, c.Headers...)
	}
	for _, s := range m.Skip {
		named = append(named, s.Column)
	}
	return named
}

// checkNamesWereSeen refuses a mapping with a column that no file has, which is most likely mistyped.
func (f *forms) checkNamesWereSeen() error {
	for _, name := range namedColumns(f.given) {
		if !f.seen[name] {
			return refusef("the mapping names the column %.60q, which no row has", name)
		}
	}
	return nil
}
