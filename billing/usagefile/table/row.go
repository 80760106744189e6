package table

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"time"

	"meterbook/billing/usagefile/internal/notation"
	"meterbook/billing/usagefile/internal/rows"
)

// reader is one pass over a table.
type reader struct {
	*Table
	notes   *rows.Notes // Set in the first pass only.
	titles  []string
	matched []*Column // For each title; nil if it is not read.
	count   int       // Of the rows since the header.
}

func (t *Table) read(notes *rows.Notes) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		in := reader{Table: t, notes: notes}
		total, taken := 0, 0
		for r, err := range t.sheet.Records(notes) {
			isRow := false
			total++
			if err == nil && total > rows.MaxRows {
				err = rows.ErrTooMany
			}
			if err == nil {
				isRow, err = in.take(&r)
			}
			if isRow {
				taken++
			}
			if taken > t.maxRows {
				err = rows.Refusef("there are more than %d rows; split the file", t.maxRows)
			}
			if err != nil {
				yield(Row{}, err)
				return
			}
			if isRow && !yield(in.row(&r), nil) {
				return
			}
		}
	}
}

// take reports whether a record is a row, and not a title, a header or a footer.
func (in *reader) take(r *rows.Record) (isRow bool, err error) {
	switch names := r.Names(); {
	case r.Keys != nil:
		return true, in.setHeader(r, names)
	case in.isHeader(names):
		in.count = 0
		return false, in.setHeader(r, names)
	case in.titles == nil:
		in.notes.Example(rows.Titles, "", r.Position.String())
		return false, nil
	}
	return !r.CheckFooter(in.count), nil
}

func (in *reader) setHeader(r *rows.Record, titles []string) error {
	if slices.Equal(titles, in.titles) {
		return nil
	}
	in.titles, in.matched = titles, nil
	for i, title := range titles {
		c := in.columnFor(title)
		if first := slices.Index(in.matched, c); c != nil && first >= 0 {
			return rows.Refusef("%s: the columns %d (%.60q) and %d (%.60q) mean the same; remove one",
				r.Position, first+1, titles[first], i+1, title)
		}
		if c == nil && title != "" {
			in.notes.Add(rows.UnreadColumns, "", title)
		}
		if c != nil && !in.Has(c.Name) {
			in.found = append(in.found, c.Name)
		}
		in.matched = append(in.matched, c)
	}
	return nil
}

func (in *reader) row(r *rows.Record) Row {
	in.count++
	if in.notes != nil {
		in.parser.Survey(r)
	}
	row := Row{
		Place: r.Position.String(), Values: map[string]string{}, Units: map[string]string{}, Faults: map[string]error{},
	}
	if row.Err = cmp.Or(r.Err, r.CheckWidth(in.titles, false)); row.Err != nil {
		return row
	}
	for i, c := range in.matched {
		var err error
		switch text := r.At(i).Text; {
		case c == nil || text == "":
		case notation.IsNull(text) || c.Kind != Text && notation.IsNoValue(text):
			in.notes.Add(rows.Nulls, "", in.titles[i])
		case c.Kind == Amount:
			row.Values[c.Name], row.Units[c.Name], err = in.amount(r, i)
		default:
			row.Values[c.Name], err = in.value(r, i)
		}
		if err != nil {
			row.Faults[c.Name] = err
			row.Err = cmp.Or(row.Err, rows.Refusef("column %.60q: %v", in.titles[i], err))
		}
	}
	return row
}

func (in *reader) value(r *rows.Record, column int) (string, error) {
	text, err := r.At(column).Shown()
	switch kind := in.matched[column].Kind; {
	case err != nil:
		return "", err
	case kind == Number:
		return in.parser.Number(r, column, in.titles[column])
	case kind == Time:
		s, err := in.parser.Timestamp(r, column, in.titles[column])
		return s.In(in.zone).Format(time.RFC3339Nano), err
	case kind == WallTime:
		s, err := in.parser.Timestamp(r, column, in.titles[column])
		return s.String(), err
	case kind == Boolean:
		if value, ok := notation.Boolean(text); ok {
			return strconv.FormatBool(value), nil
		}
		return "", fmt.Errorf("%.60q is not true or false", text)
	case notation.LostDigits(text):
		return "", errors.New(notation.RoundedMessage(text))
	}
	return text, nil
}
