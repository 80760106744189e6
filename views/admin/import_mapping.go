package admin

import (
	"encoding/hex"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/a-h/templ"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/formula"
	"meterbook/billing/usagefile"
	"meterbook/views/internal/upload"
	"meterbook/views/locale"
	"meterbook/views/ui"
)

// ImportMapping is how an uploaded file's columns are read.
type ImportMapping struct {
	book.Mapping
	Book         *book.Book
	Outline      usagefile.Outline // Under the mapping.
	Found        []string          // The file's columns.
	Unmapped     []usagefile.Unmapped
	IsNew        bool // The menus have not been submitted yet.
	IsRemembered bool
}

// IgnoreColumn is the choice for a column that is meant not to be read. No key is spelled like it.
const IgnoreColumn = "(ignore)"

// maxMenus keeps a form within the number of parts that a server reads.
const maxMenus = 400

// ColumnMenu is what the form says of one column.
type ColumnMenu struct {
	Column, ReadAs, Scale string
	IsKey                 bool
}

// columnField names one of a column's inputs. A header can have any character, and a field's name cannot.
func columnField(kind, column string) string { return kind + "-" + hex.EncodeToString([]byte(column)) }

// MappedFor names the choices that decide which columns and fields there are. The menus hold only while it stays.
func MappedFor(product billing.ProductID, sheet, encoding string) string {
	return fmt.Sprintf("%q %q %q", product, sheet, encoding)
}

// IsMappingField reports whether an input is about one file's columns, and so says nothing of another's.
func IsMappingField(name string) bool {
	kind, _, _ := strings.Cut(name, "-")
	return slices.Contains([]string{"column", "scale", "key", "type", "subject", "skip", "ignore_rest"}, kind)
}

// SubmittedMenus reads the columns' inputs, in the order of their names.
func SubmittedMenus(form url.Values) (menus []ColumnMenu) {
	for _, field := range slices.Sorted(maps.Keys(form)) {
		encoded, isMenu := strings.CutPrefix(field, "column-")
		if name, err := hex.DecodeString(encoded); isMenu && err == nil {
			menus = append(menus, ColumnMenu{
				Column: string(name), ReadAs: form.Get(field),
				Scale: strings.TrimSpace(form.Get("scale-" + encoded)), IsKey: form.Has("key-" + encoded),
			})
		}
	}
	return menus
}

// columns returns those of the first rows, and any that only later rows have and that matter.
func (m *ImportMapping) columns() []usagefile.Column {
	all := slices.Clone(m.Outline.Columns[:min(len(m.Outline.Columns), maxMenus)])
	add := func(name, key string) {
		if name != "*" && !slices.ContainsFunc(all, func(c usagefile.Column) bool { return c.Name == name }) {
			all = append(all, usagefile.Column{Name: name, ReadAs: key})
		}
	}
	for _, c := range m.Columns {
		add(c.Headers[0], c.Key)
	}
	for _, u := range m.Unmapped {
		add(u.Column, "")
	}
	for _, name := range m.Ignore {
		add(name, "")
	}
	return all
}

// proposes reports whether the menus start out with the suggestions, as they do if the file cannot be read without.
func (m *ImportMapping) proposes(p *ui.Page) bool {
	return m.IsNew && p.Err != nil && (len(m.Outline.Missing) > 0 || len(m.Unmapped) > 0)
}

// choice returns what a column's menu shows.
func (m *ImportMapping) choice(p *ui.Page, c usagefile.Column) string {
	switch field := columnField("column", c.Name); {
	case p.Typed.Has(field):
		return p.Typed.Get(field)
	case c.ReadAs != "":
		return c.ReadAs
	case slices.Contains(m.Ignore, c.Name):
		return IgnoreColumn
	case m.proposes(p):
		return c.Suggested
	}
	return ""
}

func (m *ImportMapping) menu(p *ui.Page, c usagefile.Column) ui.Field {
	f := ui.Field{Name: columnField("column", c.Name), Label: c.Name, Value: m.choice(p, c)}
	switch i := slices.IndexFunc(m.Unmapped, func(u usagefile.Unmapped) bool { return u.Column == c.Name }); {
	case c.Suggested != "" && f.Value == c.Suggested:
		f.Help = p.T("import.suggested")
	case i >= 0:
		f.Fault = p.T("import.unmapped", "list", p.List(m.Unmapped[i].Fields))
	case c.Suggested != "" && f.Value == "":
		f.Help = p.T("import.perhaps", "name", m.keyName(p, c.Suggested))
	}
	return f
}

// scaleField is the factor of a column that is read as a number, marked as wrong if the reader asks for one.
func (m *ImportMapping) scaleField(p *ui.Page, c usagefile.Column, key string) ui.Field {
	f := ui.Field{
		Name: columnField("scale", c.Name), Label: p.T("import.scale"), Value: m.Scale[key],
		Extra: templ.Attributes{"inputmode": "decimal", "placeholder": "1"},
	}
	if upload.AsksFor(p, "scale "+strings.TrimPrefix(key, book.FieldPrefix)+"=") {
		f.Fault = p.T("import.scale_needed")
	}
	return f
}

func (m *ImportMapping) keyName(p *ui.Page, key string) string {
	if slices.Contains(book.EnvelopeKeys(), key) || key == book.ColumnClass {
		return locale.Word(p.Locale, "import.as", key)
	}
	return p.T("import.as_field", "name", key)
}

// keys returns what a column can be read as.
func (m *ImportMapping) keys(p *ui.Page, c usagefile.Column) []ui.Option {
	keys := book.EnvelopeKeys()
	for _, field := range m.Book.FieldNames() {
		keys = append(keys, usagefile.TargetOf(field))
	}
	if c.ReadAs != "" && !slices.Contains(keys, c.ReadAs) { // A key of the book's own.
		keys = append(keys, c.ReadAs)
	}
	return append([]ui.Option{{Text: p.T("import.as_nothing")}, {Value: IgnoreColumn, Text: p.T("import.as_ignored")}},
		ui.Options(keys, func(key string) ui.Option { return ui.Option{Value: key, Text: m.keyName(p, key)} })...)
}

func (m *ImportMapping) isNumber(key string) bool {
	return slices.ContainsFunc(m.Book.Events, func(e *book.Event) bool {
		i := e.Fields.Index(strings.TrimPrefix(key, book.FieldPrefix))
		return i >= 0 && e.Fields.List[i].Type == formula.Number && key == usagefile.TargetOf(e.Fields.List[i].Name)
	})
}

func (m *ImportMapping) has(p *ui.Page, key string) bool {
	return slices.ContainsFunc(m.Outline.Columns, func(c usagefile.Column) bool { return m.choice(p, c) == key })
}

func (m *ImportMapping) typeField(p *ui.Page) (ui.Field, []ui.Option) {
	f := ui.Field{Name: "type", Label: p.T("import.type"), Value: string(m.Type), Help: p.T("import.type_help")}
	if m.Type == "" && m.proposes(p) && m.Outline.SuggestedType != "" {
		f.Value = string(m.Outline.SuggestedType)
		f.Help = p.T("import.suggested")
	}
	return f, append([]ui.Option{{Text: p.T("import.type_from_column")}}, ui.Options(m.Book.Events, func(e *book.Event) ui.Option {
		return ui.Option{Value: string(e.Type), Text: string(e.Type)}
	})...)
}

func (m *ImportMapping) skipLines() (lines string) {
	for _, s := range m.Skip {
		lines += s.String() + "\n"
	}
	return lines
}

// isPlain reports whether every column is read without any help.
func (m *ImportMapping) isPlain(p *ui.Page) bool {
	isUnread := func(c usagefile.Column) bool { return c.ReadAs == "" }
	return p.Err == nil && len(m.Columns)+len(m.Set)+len(m.Scale)+len(m.Key)+len(m.Skip) == 0 && m.Type == "" &&
		!slices.ContainsFunc(m.Outline.Columns, isUnread)
}

func firstSamples(c usagefile.Column) []string {
	const listed, longest = 3, 40
	var samples []string
	for _, text := range c.Samples[:min(len(c.Samples), listed)] {
		if letters := []rune(text); len(letters) > longest {
			text = string(letters[:longest]) + "…"
		}
		samples = append(samples, text)
	}
	return samples
}
