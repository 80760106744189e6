package usagefile

import (
	"fmt"
	"strings"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/formula"
)

// failf records an error in a cell, unless the row has one already.
func (r *row) failf(column int, format string, args ...any) {
	if r.err == nil {
		r.err = refusef("column %.60q: %s", r.layout.titles[column], fmt.Sprintf(format, args...))
	}
}

// readField reads a cell into an event's data, as the field's type. An empty cell leaves the field absent.
func (r *row) readField(data billing.Data, kind *book.Event, name string, column int) {
	if r.at(column).text == "" {
		return
	}
	var field book.Field
	if kind != nil {
		if i := kind.Fields.Index(name); i >= 0 {
			field = kind.Fields.List[i]
		}
	}
	switch {
	case name == billing.FieldStarted:
		data[name] = billing.Datum{Text: r.time(column).Format(time.RFC3339Nano)}
	case field.Type == formula.Number:
		data[name] = billing.Datum{Text: r.number(column), IsJSON: true}
	case field.Type == formula.Boolean:
		data[name] = billing.Datum{Text: r.boolean(column), IsJSON: true}
	default:
		data[name] = billing.Datum{Text: matchChoice(field.OneOf, r.text(column))}
	}
}

// matchChoice returns the choice that a text matches regardless of case, or else the text itself.
func matchChoice(choices []formula.Value, text string) string {
	spelled := text
	for _, choice := range choices {
		if choice.Text == text {
			return text
		}
		if strings.EqualFold(choice.Text, text) {
			spelled = choice.Text
		}
	}
	return spelled
}

func (r *row) text(column int) string {
	c := r.at(column)
	if c.kind == invalid {
		r.failf(column, "%s", c.text)
	}
	return unescapeFormula(c.text)
}

// identifier reads a cell that identifies something. It must not be empty, or rounded by a spreadsheet.
func (r *row) identifier(column int) string {
	text := r.text(column)
	switch {
	case text == "":
		r.failf(column, "it is empty")
	case lostDigits(text):
		r.failf(column, "%s", roundedMessage(text))
	}
	return text
}

func (r *row) boolean(column int) string {
	text := r.text(column)
	switch fold(text) {
	case "true", "t", "yes", "y", "1", "是", "真", "wahr", "vrai", "verdadero":
		return "true"
	case "false", "f", "no", "n", "0", "否", "假", "falsch", "faux", "falso":
		return "false"
	}
	r.failf(column, "%.60q is not true or false", text)
	return ""
}

func (r *row) number(column int) string {
	text := r.text(column)
	if r.at(column).kind == numeric || isPlainInteger(text) {
		return text
	}
	options := readNumber(text)
	if lostDigits(text) {
		r.failf(column, "%s", roundedMessage(text))
	}
	// A comma-separated file uses decimal points, and so do our own exports.
	options.firstIsUsual = (r.separator == ',' || r.layout.isOwnExport) && !strings.Contains(text, ",")
	return r.choose(&r.table.decimal, options, column, "a number")
}

func (r *row) time(column int) time.Time {
	text := r.text(column)
	if text == "" {
		r.failf(column, "it is empty, and a record in a file needs a time")
		return time.Time{}
	}
	s, err := readTimestamp(text)
	if err != nil {
		r.failf(column, "%v", err)
		return time.Time{}
	}
	if s.day.IsZero() {
		// It is a valid date unless choose has failed the row.
		s.day, _ = time.Parse(time.DateOnly, r.choose(&r.table.dates, s.dates, column, "a date"))
	}
	t := s.in(r.table.book.Zone).Truncate(billing.Precision)
	if t.IsZero() || t.Year() > 9999 {
		r.failf(column, "%.60q has a year that is out of range", text)
	}
	return t
}

func (r *row) choose(c *convention, options readings, column int, noun string) string {
	value, err := c.read(sample{
		readings: options, text: r.at(column).text, noun: noun, position: r.position, title: r.layout.titles[column],
	})
	if err != nil {
		r.failf(column, "%v", err)
	}
	return value
}
