package usagefile

import (
	"cmp"
	"maps"
	"strings"

	"meterbook/billing"
	"meterbook/billing/book"
)

// row is a record under its header. Reading a cell leaves the first fault in err.
type row struct {
	record
	table  *table
	layout *layout
}

func (r *row) event() (billing.Event, error) {
	l := r.layout
	if r.filled() == 1 {
		return billing.Event{}, refusef("the row has only one cell, so it is no record; remove it, or check its separators")
	}
	if err := l.checkWidth(r.record, r.table.allWider); err != nil {
		return billing.Event{}, err
	}
	e := billing.Event{
		Source:  r.table.source,
		ID:      billing.EventID(r.name(l.column(book.ColumnID))),
		Subject: billing.ResourceID(r.name(l.column(book.ColumnSubject))),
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
	e.Type = billing.EventType(r.name(r.layout.column(columnType)))
	kind := findEvent(r.table.book, e.Type)
	if kind != nil {
		e.Type = kind.Type
	}
	for column, key := range r.layout.keys {
		if field, ok := strings.CutPrefix(key, dataPrefix); ok {
			r.fill(e.Data, kind, field, column)
		}
	}
}

// readExport takes only the columns that the row's class is priced by.
func (r *row) readExport(e *billing.Event) {
	l, export := r.layout, r.table.book.Import
	column := l.column(book.ColumnClass)
	name := r.name(column)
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
	// In the book's order, so that a row with two faults always reports the same.
	for _, field := range class.Event.Fields.List {
		key, priced := class.Fields[field.Name]
		switch at := l.column(key); {
		case !priced:
		case r.at(at).text != "" || field.Default != nil:
			r.fill(e.Data, class.Event, field.Name, at)
		case at < 0:
			r.failf(column, "%s is priced by its %s, but the header has no column for that", name, field.Name)
		default:
			r.failf(at, "it is empty, but %s is priced by it", name)
		}
	}
	for _, field := range [...]string{billing.FieldStarted, billing.FieldOwner, billing.FieldURL} {
		r.fill(e.Data, class.Event, field, l.column(field))
	}
}

// findEvent forgives a type's case and width. An unknown type is left for rating to refuse.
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

// checkSize holds a table's data to the limits of an event's, without which it
// could be stored but not read back. Ordinary rows are too small to need it.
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
