package usagefile

import (
	"cmp"
	"maps"
	"strings"

	"meterbook/billing"
	"meterbook/billing/book"
)

// row is a record with its header's layout. Its methods leave the first error of any cell in err.
type row struct {
	record
	table  *table
	layout *layout
}

func (r *row) event() (billing.Event, error) {
	l := r.layout
	if r.filled() == 1 {
		return billing.Event{}, refusef(
			"the row has only one cell, so it is not a record; remove it, or check its separators")
	}
	if err := l.checkWidth(r.record, r.table.allWider); err != nil {
		return billing.Event{}, err
	}
	e := billing.Event{
		Source:  r.table.source,
		ID:      billing.EventID(r.identifier(l.column(book.ColumnID))),
		Subject: billing.ResourceID(r.identifier(l.column(book.ColumnSubject))),
		Data:    billing.Data{},
	}
	if e.Source == "" {
		e.Source = billing.Source(cmp.Or(r.text(l.column(columnSource)), string(r.table.book.Product)))
	}
	end := l.column(book.ColumnTime)
	if l.isExport {
		r.readExport(&e)
		if start := l.column(billing.FieldStarted); r.at(end).text == "" && r.at(start).text != "" {
			end = start
		}
	} else {
		r.readOwn(&e)
	}
	e.Time = r.time(end)
	if r.err == nil {
		r.err = cmp.Or(e.Check(), checkSize(e.Data))
	}
	return e, r.err
}

func (r *row) readOwn(e *billing.Event) {
	e.Type = billing.EventType(r.identifier(r.layout.column(columnType)))
	kind := findEvent(r.table.book, e.Type)
	if kind != nil {
		e.Type = kind.Type
	}
	for column, key := range r.layout.keys {
		if field, ok := strings.CutPrefix(key, dataPrefix); ok {
			r.readField(e.Data, kind, field, column)
		}
	}
}

// readExport fills in an event from a row of a vendor's export. It reads only the columns that the row's class
// uses.
func (r *row) readExport(e *billing.Event) {
	l := r.layout
	export := r.table.book.Import
	column := l.column(book.ColumnClass)
	name := r.identifier(column)
	class := r.table.headers.classes[fold(name)]
	if class == nil {
		var known []string
		for _, c := range export.Classes {
			known = append(known, c.Name)
		}
		r.failf(column, "%.60q is not a class that the price book prices; it has %s", name, strings.Join(known, ", "))
		return
	}
	e.Type = class.Event.Type
	maps.Copy(e.Data, class.Set)
	// Go in the book's order, so that a row with two errors always reports the same one.
	for _, field := range class.Event.Fields.List {
		key, priced := class.Fields[field.Name]
		switch at := l.column(key); {
		case !priced:
		case r.at(at).text != "" || field.Default != nil:
			r.readField(e.Data, class.Event, field.Name, at)
		case at < 0:
			r.failf(column, "%s is priced by its %s, but the header has no column for that", name, field.Name)
		default:
			r.failf(at, "it is empty, but %s is priced by it", name)
		}
	}
	for _, field := range [...]string{billing.FieldStarted, billing.FieldOwner, billing.FieldURL} {
		r.readField(e.Data, class.Event, field, l.column(field))
	}
}

// findEvent returns the event type with a name, ignoring case and width. It returns nil for an unknown type, which
// rating then refuses.
func findEvent(b *book.Book, name billing.EventType) *book.Event {
	if kind := b.Event(name); kind != nil {
		return kind
	}
	for _, kind := range b.Events {
		if fold(string(kind.Type)) == fold(string(name)) {
			return kind
		}
	}
	return nil
}

// checkSize applies the limits on an event's data to a table's row, which could otherwise be stored but not read
// back. Ordinary rows are too small to need the full check.
func checkSize(data billing.Data) error {
	const fewFields, worstEscape = 50, len(`\u0000`)
	size := 0
	for name, datum := range data {
		size += len(name) + len(datum.Text) + 2
	}
	if len(data) <= fewFields && size*worstEscape < billing.MaxDataBytes {
		return nil
	}
	_, err := billing.ParseData(data.JSON())
	return err
}
