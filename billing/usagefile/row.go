package usagefile

import (
	"cmp"
	"maps"
	"strings"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/usagefile/internal/notation"
	"meterbook/billing/usagefile/internal/rows"
)

// row is a record with its header's layout. Its methods leave the first error of any cell in Err.
type row struct {
	rows.Record
	*layout
	table  *table
	survey *survey // Nil in the first pass.

	plain     []string // For a row's identity: the cells that have been read, each spelled in one way.
	leftAside []int    // The columns of the envelope that this row does not use.
	fatal     error    // Why no row of the file can be read.
}

// entry reads the row. It reports false for one that the mapping skips.
func (r *row) entry() (e entry, counts bool) {
	e = entry{position: r.Position, percent: r.Percent, err: r.Err}
	if r.Err != nil {
		return e, true
	}
	if reason := r.skipReason(&r.Record); reason != "" {
		r.survey.notes().Add(Skipped, reason)
		return e, false
	}
	if r.Filled() == 1 && len(r.titles) > 1 && r.Keys == nil {
		e.err = refusef("the row has only one cell, so it is not a record; remove it, or check its separators")
		return e, true
	}
	if e.err = r.CheckWidth(r.titles, r.table.allWider); e.err != nil {
		return e, true
	}
	if r.at.id < 0 {
		r.plain = make([]string, len(r.titles))
	}
	p, counts := r.readEnvelope(&e)
	if p != nil {
		r.readData(p, e.event.Data)
		r.identify(&e)
	}
	if e.err = r.Err; e.err == nil && p != nil {
		e.err = cmp.Or(e.event.Check(), checkSize(e.event.Data))
		r.report(p, e.event.Data)
	}
	return e, counts
}

// readEnvelope returns the plan for the row's type. That is nil if the row is skipped, or its class is unknown.
func (r *row) readEnvelope(e *entry) (p *plan, counts bool) {
	var key planKey
	if r.at.class >= 0 && len(r.Classes) > 0 {
		if key.class = r.class(); key.class == nil || key.class.Event == nil {
			return nil, key.class == nil
		}
	}
	v := &e.event
	v.Data = billing.Data{}
	if r.at.id >= 0 {
		v.ID = billing.EventID(r.identifier(r.at.id, ""))
	}
	v.Subject = billing.ResourceID(r.identifier(r.at.subject, r.set[book.ColumnSubject]))
	v.Source = cmp.Or(billing.Source(r.text(r.at.source)), r.Source, billing.Source(r.table.book.Product))
	e.account = billing.AccountID(cmp.Or(r.text(r.at.account), r.set[book.ColumnAccount]))
	if key.class != nil {
		key.kind = key.class.Event
		maps.Copy(v.Data, key.class.Set)
	} else {
		key.kind, v.Type = r.kind()
	}
	if key.kind != nil {
		v.Type = key.kind.Type
	}
	v.Time = r.eventTime()
	p, err := r.plan(key)
	r.fatal = cmp.Or(r.fatal, err)
	return p, true
}

// class returns the row's class, or nil if the book has none for it.
func (r *row) class() *book.Class {
	name := r.text(r.at.class)
	class := r.classes[notation.Fold(name)]
	isOther := class == nil
	if isOther {
		class = r.classes[book.OtherClasses]
	}
	switch {
	case class == nil:
		var known []string
		for _, c := range r.Classes {
			known = append(known, c.Name)
		}
		r.failf(r.at.class, "%.60q is not a class that the price book prices; it has %s",
			r.identifier(r.at.class, ""), strings.Join(known, ", "))
	case class.Event == nil:
		r.survey.notes().Example(SkippedClasses, "", name)
	case isOther:
		r.survey.notes().Example(OtherClasses, string(class.Event.Type), name)
	}
	return class
}

// kind returns the row's type. Many exports have a column called type that means something else, so where the mapping
// has a type, only the name of another event comes before it.
func (r *row) kind() (*book.Event, billing.EventType) {
	if r.event == nil {
		name := billing.EventType(r.identifier(r.at.kind, ""))
		return findEvent(r.table.book, name), name
	}
	if name := r.text(r.at.kind); name != "" {
		if kind := findEvent(r.table.book, billing.EventType(name)); kind != nil {
			return kind, kind.Type
		}
		r.survey.notes().Example(OtherClasses, string(r.event.Type), name)
	}
	return r.event, r.event.Type
}

// readData goes in the book's order, so that a row with two errors always reports the same one.
func (r *row) readData(p *plan, data billing.Data) {
	for i := range p.fields {
		f := &p.fields[i]
		if datum, has := r.field(f); has {
			data[f.Name] = datum
			continue
		}
		_, isSet := data[f.Name]
		switch constant := r.set[f.key]; {
		case constant != "" && !isSet:
			data[f.Name] = billing.Datum{Text: constant}
		case f.needs == "" || constant != "":
		case f.column < 0 && (r.Keys == nil || f.Default == nil):
			r.failf(r.at.class, "the header lacks %s, which %s is priced by; if another column has it, give --map %s=COLUMN",
				f.needs, r.text(r.at.class), f.Name)
		case f.Default == nil:
			r.failf(f.column, "it is empty, but %s is priced by it", r.text(r.at.class))
		}
	}
	for _, o := range p.others {
		if c := r.At(o.column); o.storedAs != "" && c.Text != "" {
			text, err := c.Value()
			r.fail(o.column, err)
			data[o.storedAs] = billing.Datum{Text: text}
		}
	}
}

// report tells the survey what a good row had that was not read.
func (r *row) report(p *plan, data billing.Data) {
	s := r.survey
	if s == nil || p.kind == nil {
		return
	}
	if p.seenBy != s {
		p.seenBy = s
		s.addPlan(r.layout, p)
	}
	if r.Separator != 0 && len(r.Cells) < len(r.titles) {
		s.notes().Example(rows.ShortRows, "", r.Position.String())
	}
	s.beginRow(p.kind, data, p.nameOnly)
	for _, o := range p.others {
		if text := r.At(o.column).Text; text != "" && (o.role == unknown || o.role == elsewhere) && !notation.IsNull(text) {
			s.addUnread(r.titles[o.column], text, o.role == elsewhere && p.class != nil)
		}
	}
	for _, column := range r.leftAside {
		s.notes().Add(rows.UnreadColumns, "", r.titles[column])
	}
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
