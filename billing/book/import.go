package book

import (
	"slices"

	"meterbook/billing"
)

// Import describes a vendor's usage export: a table in which a class column
// says what each row is.
type Import struct {
	Columns []Column
	Classes []Class
	// Optional is the key of a column that rows may lack although the header has it.
	Optional string
}

// Column is one column of an export, with every header that it is known by.
type Column struct {
	Key     string
	Headers []string
}

// The keys of the columns that make an event's envelope. A column with the key
// started, owner or url fills that field of every event.
const (
	ColumnID      = "id"
	ColumnSubject = "subject"
	ColumnClass   = "class"
	ColumnTime    = "time"
)

// Class says how the rows of one class become events.
type Class struct {
	Name   string
	Event  *Event
	Fields map[string]string // Field → key of its column.
	Set    billing.Data      // Fields that have one value in every row.
}

func (r *reader) vendorExport(n *node, b *Book) *Import {
	if n == nil {
		return nil
	}
	o := r.object(n, "columns", "classes", "optional")
	export := &Import{}
	for key, headers := range r.entries(o.require("columns")) {
		export.Columns = append(export.Columns, Column{Key: key.text, Headers: names(r.list(headers), r.text)})
	}
	keys := names(export.Columns, func(c Column) string { return c.Key })
	for _, key := range []string{ColumnID, ColumnSubject, ColumnClass, ColumnTime} {
		if !slices.Contains(keys, key) {
			r.fail(o.get("columns"), "the column %q is missing; add it with its headers", key)
		}
	}
	export.Optional = r.reference(o.get("optional"), "column", keys)
	for key, value := range r.entries(o.require("classes")) {
		export.Classes = append(export.Classes, r.class(b, keys, key, value))
	}
	return export
}

func (r *reader) class(b *Book, columns []string, key, n *node) Class {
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
