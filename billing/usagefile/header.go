package usagefile

import (
	"cmp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"meterbook/billing"
	"meterbook/billing/book"
)

// The column keys of Meterbook's own table, besides those that it shares with a vendor's export.
const (
	columnType   = "type"
	columnSource = "source"
	// dataPrefix starts the key of a field, which may itself be called id or type.
	dataPrefix = "data."
)

// headers knows every name that a column can have under one book.
type headers struct {
	own, vendor columnNames
	classes     map[string]*book.Class // By folded name.
}

// columnNames is the known headers of one kind of table.
type columnNames struct {
	keys     map[string]string // Header, as written or folded → key.
	required []string
	shown    []string // For messages, a header for each required key.
}

func newHeaders(b *book.Book) *headers {
	envelope := []string{book.ColumnID, book.ColumnTime, book.ColumnSubject, columnType}
	h := &headers{own: columnNames{keys: map[string]string{}, required: envelope, shown: envelope}}
	fields := []string{billing.FieldStarted, billing.FieldOwner, billing.FieldURL}
	for _, e := range b.Events {
		for _, f := range e.Fields.List {
			fields = append(fields, f.Name)
		}
	}
	// Later names win: an exact spelling over a folded one, the envelope over a field.
	for _, spell := range []func(string) string{fold, strings.Clone} {
		for _, name := range fields {
			h.own.keys[spell(name)] = dataPrefix + name
			h.own.keys[spell(dataPrefix+name)] = dataPrefix + name
		}
	}
	for _, key := range append([]string{columnSource}, envelope...) {
		h.own.keys[key] = key
	}
	if b.Import != nil {
		h.learnExport(b.Import)
	}
	return h
}

func (h *headers) learnExport(export *book.Import) {
	h.vendor.keys = map[string]string{}
	h.classes = map[string]*book.Class{}
	for _, c := range export.Columns {
		for _, header := range c.Headers {
			h.vendor.keys[withoutUnit(fold(header))] = c.Key
		}
		switch c.Key {
		case book.ColumnID, book.ColumnSubject, book.ColumnClass, book.ColumnTime:
			h.vendor.required = append(h.vendor.required, c.Key)
			h.vendor.shown = append(h.vendor.shown, cmp.Or(strings.Join(c.Headers, " or "), c.Key))
		}
	}
	for i, class := range export.Classes {
		h.classes[fold(class.Name)] = &export.Classes[i]
	}
}

// fold normalises a name, so that case, width, spaces, hyphens and underscores do not matter.
func fold(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || r == '_' || r == '-' || unicode.Is(unicode.Cf, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKC.String(name))
}

func withoutUnit(folded string) string {
	if at := strings.IndexAny(folded, "([【"); at > 0 {
		return folded[:at]
	}
	return folded
}

// missing lists the required columns that a row does not name.
func (v columnNames) missing(r record) []string {
	named := map[string]bool{}
	for _, c := range r.cells {
		named[v.keys[withoutUnit(fold(c.text))]] = true
	}
	var missing []string
	for i, key := range v.required {
		if !named[key] {
			missing = append(missing, v.shown[i])
		}
	}
	return missing
}

// match returns the kind of table whose header a row is closest to, and the required columns that the row lacks.
func (h *headers) match(r record) (*columnNames, []string) {
	missing := h.own.missing(r)
	if h.vendor.keys != nil && len(missing) > 0 {
		if fewer := h.vendor.missing(r); len(fewer) < len(missing) {
			return &h.vendor, fewer
		}
	}
	return &h.own, missing
}
