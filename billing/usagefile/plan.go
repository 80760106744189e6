package usagefile

import (
	"cmp"
	"slices"
	"strings"

	"meterbook/billing/book"
	"meterbook/billing/formula"
	"meterbook/billing/usagefile/internal/notation"
)

// plan is which columns the rows of one type or class are read from, under one layout.
type plan struct {
	planKey
	fields []fieldColumn
	others []otherColumn
	// nameOnly has the fields that the book's class leaves to their defaults on purpose.
	nameOnly fieldSet
	units    []string // The columns whose unit is not applied.
	seenBy   *survey  // The latest survey that knows of it.
}

type planKey struct {
	kind  *book.Event // Nil for a type that the book lacks.
	class *book.Class
}

// fieldColumn is a field that is read from a column, or has a constant.
type fieldColumn struct {
	book.Field
	key    string
	column int    // -1 if the header lacks it.
	needs  string // In a class, the headers that the book lists for it.
}

// otherColumn is a column that is not read, or not always.
type otherColumn struct {
	column   int
	storedAs string
	role     role
}

// role is why a column is not read.
type role int

const (
	unknown   role = iota
	ignored        // As the mapping asks.
	elsewhere      // It is read in other rows.
	used           // It is read, but is stored with the record as well.
)

func (l *layout) plan(key planKey) (*plan, error) {
	if p := l.plans[key]; p != nil {
		return p, nil
	}
	p := &plan{planKey: key}
	if p.kind != nil {
		for i, field := range p.kind.Fields.List {
			if !p.addField(l, field) && p.class != nil {
				p.nameOnly.add(i)
			}
		}
	}
	for _, name := range commonFields {
		if p.kind == nil || p.kind.Fields.Index(name) < 0 {
			p.addField(l, book.Field{Name: name})
		}
	}
	for _, f := range p.fields {
		if err := p.checkUnit(l, f); err != nil {
			return nil, err
		}
	}
	p.findOthers(l)
	l.plans[key] = p
	return p, nil
}

// addField reports whether the layout has a column or a constant for a field.
func (p *plan) addField(l *layout, field book.Field) bool {
	f := fieldColumn{Field: field, key: fieldKey(field.Name)}
	f.column = l.column(f.key)
	if p.class != nil && f.column < 0 && p.class.Fields[field.Name] != "" {
		key := l.keyOf(p.class.Fields[field.Name])
		f.column = l.column(key)
		f.needs = l.headersOf(key)
	}
	has := f.column >= 0 || f.needs != "" || l.set[f.key] != ""
	if has {
		p.fields = append(p.fields, f)
	}
	return has
}

// checkUnit refuses a column of numbers whose header has another unit than the one that is expected: by the header that
// the mapping names, or else by the field's own name.
func (p *plan) checkUnit(l *layout, f fieldColumn) error {
	if _, isScaled := l.scale[f.key]; isScaled || f.Type != formula.Number || f.column < 0 {
		return nil
	}
	m := l.matches[f.key]
	if f.needs != "" {
		m = l.matches[l.keyOf(p.class.Fields[f.Name])]
	}
	title := l.titles[f.column]
	if m.rank != sameButBrackets && m.from != byFlag {
		return nil // It is just what the book says.
	}
	has, wanted := notation.UnitsOf(title), notation.UnitsOf(f.Name)
	_, inTitle := notation.CutBrackets(notation.Fold(title))
	_, expected := notation.CutBrackets(m.folded)
	if m.rank == sameButBrackets && expected != "" && inTitle != "" {
		if len(has) == 0 || !slices.Equal(has, notation.UnitsOf(m.header)) {
			return errUnit(title, f.Name, expected)
		}
		if m.from == byBook {
			return nil
		}
	}
	for _, u := range has {
		if other, differs := u.Differs(wanted); differs {
			return errUnit(title, f.Name, cmp.Or(other, "single units"))
		}
	}
	isScaledUnit := slices.ContainsFunc(has, func(u notation.Unit) bool { return !u.IsBase() && !slices.Contains(wanted, u) })
	switch {
	case m.from == byName && (isScaledUnit || len(notation.UnitsOf("_("+inTitle+")")) == 0):
		return refusef("the column %.60q has a unit, which is not applied; give --scale %s=1 if its values are as "+
			"the price book expects, or else the factor that makes them so", title, f.Name)
	case isScaledUnit:
		p.units = append(p.units, title)
	}
	return nil
}

func errUnit(title, field, expected string) error {
	return refusef("the units differ: the column %.60q is read as %s, which is in %s; "+
		"give --scale %[2]s=FACTOR to multiply its values, or export it in %[3]s", title, field, expected)
}

func (p *plan) findOthers(l *layout) {
	read := slices.Concat(l.keys, []int{l.at.id, l.at.time, l.at.subject, l.at.kind, l.at.class, l.at.source})
	for _, f := range p.fields {
		read = append(read, f.column)
	}
	taken := l.taken()
	for i, title := range l.titles {
		o := otherColumn{column: i, storedAs: l.otherName(i)}
		if slices.Contains(commonFields, o.storedAs) || p.kind != nil && p.kind.Fields.Index(o.storedAs) >= 0 {
			o.storedAs = ""
		}
		isRead := slices.Contains(read, i) || i == l.at.date || i == l.at.account ||
			slices.ContainsFunc(l.skips, func(s skipRule) bool { return s.column == i })
		switch {
		case isRead || title == "" && i > 0 || l.isCloudEvent && isOfCloudEvents(title):
			o.role = used
		case l.ignores(title) || isComment(title) || isRowNumber(i, title):
			o.role = ignored
		case taken[i]:
			o.role = elsewhere
		}
		if o.role != used || o.storedAs != "" {
			p.others = append(p.others, o)
		}
	}
}

// isRowNumber reports whether a column is the numbering that data tools add.
func isRowNumber(column int, title string) bool {
	return column == 0 && slices.Contains([]string{"", "#", "no.", "row", "序号", "unnamed: 0"}, strings.ToLower(title))
}
