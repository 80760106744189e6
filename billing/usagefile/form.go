package usagefile

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/usagefile/internal/notation"
)

// A column's key is a word of the envelope, like time; a field's name after book.FieldPrefix; or, where a book's
// classes choose the fields, the book's own key after classPrefix.
const classPrefix, keyStarted = "class.", book.FieldPrefix + billing.FieldStarted

var commonFields = []string{billing.FieldStarted, billing.FieldOwner, billing.FieldURL}

// form is one way in which a table's columns can be named.
type form struct {
	book.Mapping
	aliases [origins]map[string][]alias // By name, folded and without brackets.
	classes map[string]*book.Class      // By folded name.
	event   *book.Event                 // Of the rows that name none.
	zone    *time.Location              // Nil unless the mapping names one.
	set     map[string]string           // By key.
	scale   map[string]exact.Number     // By key.
}

// origin is who says that a header means a key. An earlier one comes first.
type origin int

const (
	byFlag origin = iota
	byBook
	byName // The header is the key's own name.
	origins
)

// alias is one header that a key is known by.
type alias struct {
	key, header, folded string
}

func newForm(b *book.Book, listed, given book.Mapping) *form {
	f := &form{
		Mapping: overlay(listed, given), classes: map[string]*book.Class{},
		set: map[string]string{}, scale: map[string]exact.Number{},
	}
	f.event = findEvent(b, f.Type)
	f.zone, _ = calendar.ParseZone(f.Timezone) // It has been checked, as the scales have.
	for name, text := range f.Scale {
		f.scale[fieldKey(name)], _ = book.ParseScale(text)
	}
	for name, text := range f.Set {
		f.set[f.keyOf(name)] = text
	}
	for i, class := range f.Classes {
		f.classes[notation.Fold(class.Name)] = &f.Classes[i]
	}
	for from, columns := range [][]book.Column{byFlag: given.Columns, byBook: listed.Columns} {
		for _, c := range columns {
			f.addAliases(origin(from), f.keyOf(c.Key), c.Headers...)
		}
	}
	if len(f.Classes) > 0 {
		return f
	}
	fields := b.FieldNames()
	for _, key := range book.EnvelopeKeys() {
		if isOptional := key == book.ColumnDate || key == book.ColumnAccount; !isOptional || !slices.Contains(fields, key) {
			f.addAliases(byName, key, key)
		}
	}
	for _, name := range fields {
		f.addAliases(byName, fieldKey(name), name, fieldKey(name))
	}
	return f
}

func fieldKey(name string) string {
	return book.FieldPrefix + strings.TrimPrefix(name, book.FieldPrefix)
}

// keyOf returns the key for a name in a mapping.
func (f *form) keyOf(name string) string {
	isListed := slices.ContainsFunc(f.Columns, func(c book.Column) bool { return c.Key == name })
	switch name {
	case book.ColumnID, book.ColumnSubject, book.ColumnClass, book.ColumnTime:
		return name
	case book.ColumnDate, book.ColumnAccount, book.ColumnType, book.ColumnSource:
		if !slices.ContainsFunc(f.Classes, func(c book.Class) bool { return usesColumn(c, name) }) {
			return name
		}
	}
	if isListed && len(f.Classes) > 0 && !slices.Contains(commonFields, name) {
		return classPrefix + name
	}
	return fieldKey(name)
}

func usesColumn(c book.Class, key string) bool {
	for _, used := range c.Fields {
		if used == key {
			return true
		}
	}
	return false
}

func (f *form) addAliases(from origin, key string, headers ...string) {
	if f.aliases[from] == nil {
		f.aliases[from] = map[string][]alias{}
	}
	for _, header := range headers {
		a := alias{key: key, header: header, folded: notation.Fold(header)}
		bare, _ := notation.CutBrackets(a.folded)
		f.aliases[from][bare] = append(f.aliases[from][bare], a)
	}
}

// The ways in which a title can match an alias, best first.
const (
	sameSpelling = iota
	sameFolded
	sameButBrackets
)

// lookUp returns the aliases that match a title best, and how well. A flag can map one column to several keys.
func (f *form) lookUp(from origin, title, folded string) (best []alias, rank int) {
	bare, _ := notation.CutBrackets(folded)
	candidates := f.aliases[from][bare]
	if short, ok := strings.CutPrefix(folded, book.FieldPrefix); ok && from == byFlag && candidates == nil {
		return f.lookUp(from, title[min(len(title), len(book.FieldPrefix)):], short)
	}
	rank = sameButBrackets
	for _, a := range candidates {
		own := sameButBrackets
		if a.header == title {
			own = sameSpelling
		} else if a.folded == folded {
			own = sameFolded
		}
		if own < rank {
			best, rank = nil, own
		}
		if own == rank {
			best = append(best, a)
		}
	}
	if from == byName { // The envelope comes before a field of the same name, and bytes is no better than BYTES.
		return best[:min(1, len(best))], max(rank, sameFolded)
	}
	return best, rank
}

// isNamed reports whether a name in a mapping means a column.
func isNamed(name, title string) bool {
	name, title = notation.Fold(name), notation.Fold(title)
	return name == title || book.FieldPrefix+name == title
}

// ignores reports whether a column that would not be read anyway is meant not to be. A name covers what is nested
// below it, and one that ends in * covers all that start like it.
func (f *form) ignores(title string) bool {
	folded := notation.Fold(title)
	return slices.ContainsFunc(f.Ignore, func(name string) bool {
		start, isPattern := strings.CutSuffix(notation.Fold(name), "*")
		if !isPattern {
			start += "."
		}
		return isNamed(name, title) || strings.HasPrefix(folded, start) || strings.HasPrefix(folded, book.FieldPrefix+start)
	})
}

// headersOf returns the headers that the book lists for a key, for a message.
func (f *form) headersOf(key string) string {
	for _, c := range f.Columns {
		if f.keyOf(c.Key) == key {
			return cmp.Or(strings.Join(c.Headers, " or "), c.Key)
		}
	}
	return key
}

// findEvent returns the event type with a name, ignoring case and width. It returns nil for an unknown type, which
// rating then refuses.
func findEvent(b *book.Book, name billing.EventType) *book.Event {
	if kind := b.Event(name); kind != nil {
		return kind
	}
	for _, kind := range b.Events {
		if notation.Fold(string(kind.Type)) == notation.Fold(string(name)) {
			return kind
		}
	}
	return nil
}
