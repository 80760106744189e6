package usagefile

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
	"meterbook/billing/usagefile/internal/notation"
	"meterbook/billing/usagefile/internal/rows"
)

// fail records an error in a cell, unless the row has one already.
func (r *row) fail(column int, err error) {
	if r.Err == nil && err != nil {
		r.Err = refusef("column %.60q: %v", r.titles[column], err)
	}
}

func (r *row) failf(column int, format string, args ...any) {
	r.fail(column, fmt.Errorf(format, args...))
}

// field reads a cell as a field's type. An empty cell leaves the field absent.
func (r *row) field(f *fieldColumn) (datum billing.Datum, has bool) {
	text := r.At(f.column).Text
	isText := f.Name != billing.FieldStarted && f.Type != formula.Number && f.Type != formula.Boolean
	switch {
	case text == "":
		return datum, false
	case isText && slices.ContainsFunc(f.OneOf, func(v formula.Value) bool { return v.Text == text }):
		datum.Text = text
	case isText:
		datum.Text = matchChoice(f.OneOf, r.text(f.column))
	case notation.IsNoValue(text) || text == "-" && r.Keys != nil:
		r.survey.notes().Add(rows.Nulls, "", r.titles[f.column])
	case f.Name == billing.FieldStarted:
		datum.Text = r.instant(f.column, r.timestamp(f.column)).Format(time.RFC3339Nano)
	case f.Type == formula.Number:
		datum = billing.Datum{Text: r.number(f), IsJSON: true}
	default:
		datum = billing.Datum{Text: r.boolean(f.column), IsJSON: true}
	}
	return datum, datum != billing.Datum{}
}

// matchChoice returns the choice that a text matches regardless of case, or else the text itself.
func matchChoice(choices []formula.Value, text string) string {
	if i := slices.IndexFunc(choices, func(v formula.Value) bool { return strings.EqualFold(v.Text, text) }); i >= 0 {
		return choices[i].Text
	}
	return text
}

// text reads a cell as a workbook shows it. JSON and Meterbook's exports never write NULL for no value.
func (r *row) text(column int) string {
	text, err := r.At(column).Shown()
	r.fail(column, err)
	if notation.IsNull(text) && r.Keys == nil && !r.table.parser.UsesPoints {
		r.survey.notes().Add(rows.Nulls, "", r.titles[column])
		return ""
	}
	return text
}

// identifier reads a cell that identifies something. It must not be rounded by a spreadsheet, nor be empty unless
// there is a fallback.
func (r *row) identifier(column int, fallback string) string {
	text := cmp.Or(r.text(column), fallback)
	switch {
	case text == "":
		r.failf(column, "it is empty")
	case text != fallback && notation.LostDigits(text):
		r.failf(column, "%s", notation.RoundedMessage(text))
	}
	return text
}

func (r *row) boolean(column int) string {
	value, ok := notation.Boolean(r.text(column))
	if !ok {
		r.failf(column, "%.60q is not true or false", r.text(column))
	}
	return strconv.FormatBool(value)
}

func (r *row) number(f *fieldColumn) string {
	text, err := r.table.parser.Number(&r.Record, f.column, r.titles[f.column])
	r.fail(f.column, err)
	if r.plain != nil {
		r.plain[f.column] = plainSpelling(text)
	}
	if factor, isScaled := r.scale[f.key]; isScaled {
		if n, err := exact.Parse(text); err == nil { // Rating refuses any other.
			return n.Mul(factor).String()
		}
	} else if format := r.At(f.column).Format; format != nil && format.Unit != "" {
		for _, u := range notation.UnitsOf("_(" + format.Unit + ")") {
			if _, differs := u.Differs(notation.UnitsOf(f.Name)); differs || format.Unit == "%" {
				r.failf(f.column, "it holds %s but is shown in %s; give --scale %s=FACTOR to say what it means, with 1 for %[1]s",
					text, format.Unit, f.Name)
			}
		}
	}
	return text
}

// eventTime reads the row's time: from one column, or from a date and a time of day. A row of a class that has no end
// takes its start.
func (r *row) eventTime() time.Time {
	column, date := r.at.time, r.at.date
	if start := r.column(keyStarted); len(r.Classes) > 0 && r.At(column).Text == "" && r.At(start).Text != "" {
		column = start
	}
	var clock notation.Timestamp
	isSplit := false
	if column < 0 {
		column = date
	} else if date >= 0 {
		text := r.At(column).Text
		clock, isSplit = notation.ReadTimeOfDay(text)
		// Unless it was mapped, a column called time that holds a number may as well be how long something took.
		isSplit = isSplit && (!notation.AllDigits(text) || r.matches[book.ColumnTime].from != byName)
		if isSplit {
			column = date
		} else {
			r.leftAside = append(r.leftAside, date)
		}
	}
	s := r.timestamp(column)
	if r.plain != nil && !notation.IsUnixTime(r.At(column).Text) {
		r.plain[column] = s.String()
	}
	if isSplit {
		if s.Zone != nil {
			r.failf(date, "it has a zone, so it is a whole time; map it to time instead")
		}
		s.Clock, s.Zone = clock.Clock, clock.Zone
		if r.plain != nil && !notation.AllDigits(r.At(r.at.time).Text) {
			r.plain[r.at.time] = s.String()
		}
	}
	return r.instant(column, s)
}

func (r *row) timestamp(column int) notation.Timestamp {
	if text := r.At(column).Text; text == "" || notation.IsNoValue(text) {
		r.failf(column, "it is empty, and a record in a file needs a time")
		return notation.Timestamp{}
	}
	s, err := r.table.parser.Timestamp(&r.Record, column, r.titles[column])
	r.fail(column, err)
	return s
}

// instant applies a column's zone to a time that names none.
func (r *row) instant(column int, s notation.Timestamp) time.Time {
	zone := r.zones[column]
	if zone.unclear != "" && s.Zone == nil && r.Err == nil {
		r.fatal = refusef("the column %.60q is in %s, which can mean several offsets; name the zone, "+
			"like --timezone America/Los_Angeles or --timezone=-08:00", r.titles[column], zone.unclear)
	}
	t := s.In(cmp.Or(zone.Location, time.UTC)).In(r.table.book.Zone).Truncate(billing.Precision)
	if t.IsZero() || t.Year() > 9999 {
		r.failf(column, "%.60q has a year that is out of range", r.At(column).Text)
	}
	return t
}
