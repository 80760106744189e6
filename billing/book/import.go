package book

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/encoding/htmlindex"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
)

// Mapping says how another system's export becomes events. A book's import section, the flags of rate and import,
// and the console's menus each fill in one. The console stores it as JSON, so the names are fixed.
type Mapping struct {
	Columns []Column `json:"columns,omitempty"`
	Classes []Class  `json:"-"` // Only a book has them.
	// Optional is the key of a column that rows may lack although the header has it.
	Optional string `json:"-"`

	Type   billing.EventType `json:"type,omitempty"`   // Of the rows that name none.
	Set    map[string]string `json:"set,omitempty"`    // The subject, account or fields of the rows that have none.
	Scale  map[string]string `json:"scale,omitempty"`  // Field → what its column is multiplied by.
	Key    []string          `json:"key,omitempty"`    // The columns that identify a row, in place of an id.
	Ignore []string          `json:"ignore,omitempty"` // Columns that are not to be read. One may end in *.
	Skip   []Skip            `json:"skip,omitempty"`
	Header []string          `json:"header,omitempty"` // The columns of a file that has no header.

	Source   billing.Source `json:"source,omitempty"`
	Timezone string         `json:"timezone,omitempty"` // Of the times that name none.
	Dates    string         `json:"dates,omitempty"`    // dmy, mdy or ymd.
	Decimal  string         `json:"decimal,omitempty"`  // point or comma.
	Encoding string         `json:"encoding,omitempty"`
	Sheet    string         `json:"sheet,omitempty"`
}

// IsEmpty reports whether a mapping says nothing.
func (m *Mapping) IsEmpty() bool {
	lists := len(m.Columns) + len(m.Classes) + len(m.Set) + len(m.Scale) + len(m.Key) + len(m.Ignore) + len(m.Skip) + len(m.Header)
	return lists == 0 && string(m.Type)+string(m.Source)+m.Timezone+m.Dates+m.Decimal+m.Encoding+m.Sheet == ""
}

// Column is one column of an export, with every header that it is known by.
type Column struct {
	Key     string   `json:"key"`
	Headers []string `json:"headers"`
}

// The keys of the columns that make an event's envelope. A column with the key
// started, owner or url fills that field of every event.
const (
	ColumnID      = "id"
	ColumnSubject = "subject"
	ColumnClass   = "class"
	ColumnTime    = "time"
	ColumnDate    = "date" // Where the column time has only the time of day.
	ColumnType    = "type"
	ColumnSource  = "source"
	ColumnAccount = "account"
)

// FieldPrefix may start a field's name in a mapping or a header, and must if the field is called id or type.
const FieldPrefix = "data."

// Skip leaves out the rows that have a value in a column. The value may end in *.
type Skip struct {
	Column string `json:"column"`
	Value  string `json:"value"`
}

func (s Skip) String() string { return s.Column + "=" + s.Value }

// OtherClasses is the name of the class that takes every row which no other does.
const OtherClasses = "*"

// Class says how the rows of one class become events.
type Class struct {
	Name   string
	Event  *Event            // Nil if its rows are skipped.
	Fields map[string]string // Field → key of its column.
	Set    billing.Data      // Fields that have one value in every row.
}

// EnvelopeKeys returns what a column can be read as, besides a field and a class.
func EnvelopeKeys() []string {
	return []string{ColumnID, ColumnTime, ColumnDate, ColumnSubject, ColumnAccount, ColumnType, ColumnSource}
}

// FieldNames returns the fields of all the events, each once, and then those that any event may carry.
func (b *Book) FieldNames() (all []string) {
	for _, e := range b.Events {
		all = append(all, e.Fields.names()...)
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(append(all, billing.FieldStarted, billing.FieldOwner, billing.FieldURL), func(name string) bool {
		repeated := seen[name]
		seen[name] = true
		return repeated
	})
}

// CheckTarget refuses a name in a mapping that is neither a field nor one of some other keys.
func (b *Book) CheckTarget(name string, others ...string) error {
	fields := b.FieldNames()
	if slices.Contains(others, name) || slices.Contains(fields, strings.TrimPrefix(name, FieldPrefix)) {
		return nil
	}
	return fmt.Errorf("unknown field %.60q; %s", name, suggest(name, slices.Concat(others, fields)))
}

// ParseScale reads what a column is multiplied by.
func ParseScale(text string) (exact.Number, error) {
	n, err := parseQuantity(text)
	if err != nil || n.IsZero() {
		return n, fmt.Errorf("%.60q is not a number above 0, like 1073741824 or 0.001", text)
	}
	return n, nil
}

func (r *reader) importSection(n *node, b *Book) *Mapping {
	if n == nil {
		return nil
	}
	o := r.object(n, "columns", "classes", "optional", "type", "set", "scale", "key", "ignore", "skip", "header",
		"source", "timezone", "dates", "decimal", "encoding", "sheet")
	m := &Mapping{
		Key: r.texts(o.get("key")), Ignore: r.texts(o.get("ignore")), Header: r.texts(o.get("header")),
		Sheet: r.text(o.get("sheet")), Set: map[string]string{}, Scale: map[string]string{},
	}
	for key, headers := range r.entries(o.get("columns")) {
		m.Columns = append(m.Columns, Column{Key: key.text, Headers: r.texts(headers)})
		if o.get("classes") == nil {
			r.target(key, b, EnvelopeKeys()...)
		}
	}
	keys := names(m.Columns, func(c Column) string { return c.Key })
	m.Optional = r.reference(o.get("optional"), "column", keys)
	m.Type = billing.EventType(r.reference(o.get("type"), "event", b.eventNames()))
	for key, value := range r.entries(o.get("set")) {
		m.Set[r.target(key, b, ColumnSubject, ColumnAccount)] = r.text(value)
	}
	for key, value := range r.entries(o.get("scale")) {
		parseScalar(r, value, ParseScale)
		m.Scale[r.target(key, b)] = r.text(value)
	}
	for column, values := range r.entries(o.get("skip")) {
		for _, value := range r.texts(values) {
			m.Skip = append(m.Skip, Skip{Column: column.text, Value: value})
		}
	}
	r.notation(o, m)
	if o.get("classes") != nil {
		r.classes(o, b, m, keys)
	}
	return m
}

// texts reads a list of texts, or one.
func (r *reader) texts(n *node) []string {
	if n != nil && n.shape == scalar {
		return []string{n.text}
	}
	return names(r.list(n), r.text)
}

func (r *reader) target(n *node, b *Book, others ...string) string {
	if err := b.CheckTarget(n.text, others...); err != nil {
		r.fail(n, "%v", err)
	}
	return n.text
}

// notation reads the keys that say how an export writes its values.
func (r *reader) notation(o object, m *Mapping) {
	if n := o.get("source"); n != nil {
		m.Source = billing.Source(r.text(n))
		if err := billing.CheckName("the source", m.Source); err != nil {
			r.fail(n, "%v", err)
		}
	}
	if n := o.get("timezone"); n != nil {
		m.Timezone = r.text(n)
		parseScalar(r, n, calendar.ParseZone)
	}
	if n := o.get("dates"); n != nil {
		m.Dates = choice(r, n, "dmy", "mdy", "ymd")
	}
	if n := o.get("decimal"); n != nil {
		m.Decimal = choice(r, n, "point", "comma")
	}
	m.Encoding = r.text(o.get("encoding"))
	if _, err := htmlindex.Get(m.Encoding); err != nil {
		r.fail(o.get("encoding"), "%.60q is not a code page; try gbk, big5, shift_jis, euc-kr or windows-1252", m.Encoding)
	}
}

func (r *reader) classes(o object, b *Book, m *Mapping, keys []string) {
	r.fail(o.get("type"), "the classes give each row its type; for all other rows, add the class \"*\"")
	columns := o.require("columns")
	for _, key := range []string{ColumnSubject, ColumnClass, ColumnTime} {
		hasStandIn := m.Set[key] != "" || key == ColumnTime && slices.Contains(keys, ColumnDate)
		if !slices.Contains(keys, key) && !hasStandIn {
			r.fail(columns, "the column %q is missing; add it with its headers", key)
		}
	}
	for key, value := range r.entries(o.get("classes")) {
		m.Classes = append(m.Classes, r.class(b, keys, key, value))
	}
}

func (r *reader) class(b *Book, columns []string, key, n *node) Class {
	if n.shape == scalar && n.text == "skip" {
		return Class{Name: key.text}
	}
	o := r.object(n, "type", "fields", "set")
	class := Class{
		Name:   key.text,
		Event:  b.Event(billing.EventType(r.reference(o.require("type"), "event", b.eventNames()))),
		Fields: map[string]string{},
		Set:    r.data(o.get("set")),
	}
	if class.Event == nil {
		return class
	}
	for field, column := range r.entries(o.get("fields")) {
		class.Fields[r.reference(field, "field", class.Event.Fields.names())] = r.reference(column, "column", columns)
	}
	for field := range r.entries(o.get("set")) {
		r.reference(field, "field", class.Event.Fields.names())
	}
	return class
}

func (r *reader) data(n *node) billing.Data {
	data := billing.Data{}
	for key, value := range r.entries(n) {
		data[key.text] = billing.Datum{Text: r.text(value)}
	}
	return data
}
