package pricing

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/a-h/templ"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/estimate"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
	"meterbook/views/locale"
	"meterbook/views/ui"
	"meterbook/views/words"
)

// part is the fields under one heading, or those of one row.
type part struct {
	heading book.Text
	row     int
	fields  []estimate.Field
}

func (c Calculator) parts() (parts []part) {
	for _, f := range c.Fields {
		if !isShown(f) {
			continue
		}
		if len(parts) == 0 || f.Row != parts[len(parts)-1].row || f.Row == 0 && f.Input.Heading != (book.Text{}) {
			parts = append(parts, part{heading: f.Input.Heading, row: f.Row})
		}
		last := &parts[len(parts)-1]
		last.fields = append(last.fields, f)
	}
	return parts
}

func isShown(f estimate.Field) bool { return f.Input.Name != book.Text{} }

func fieldID(f estimate.Field) string { return "in-" + strings.ReplaceAll(f.Key, ".", "-") }

func stateID(f estimate.Field) string { return fieldID(f) + "-state" }

func label(p *ui.Page, in *book.Input) string {
	unit := in.Unit.Many(p.Language)
	if !strings.Contains(strings.ToLower(p.Name(in.Name)), strings.ToLower(unit)) {
		return p.T("pricing.with_unit", "name", p.Name(in.Name), "unit", unit)
	}
	return p.Name(in.Name)
}

func attributes(f estimate.Field) templ.Attributes {
	return templ.Attributes{"id": fieldID(f), "name": parameter(f.Key), "aria-describedby": stateID(f)}
}

// shownText returns an input's text. A zero default is left to the placeholder, except in a row: a blank row is
// dropped.
func shownText(f estimate.Field) string {
	if f.Row == 0 && f.Input.Default == "0" {
		return f.Text
	}
	return cmp.Or(f.Text, f.Input.Default)
}

// isSearched reports whether an input has too many values for a menu. Its rows then share one list of suggestions.
func isSearched(in *book.Input) bool { return in.Dimension != nil && len(in.Choices) > valuesPerPage }

func choicesID(in *book.Input) string { return "choices-" + strconv.Itoa(in.Place) }

// selected returns the choice that a menu shows. A value that a dimension does not list shows the row that prices it.
func selected(f estimate.Field) string {
	if v := f.Input.Dimension.Value(billing.DimensionValue(shownText(f))); v != nil {
		return string(v.Key)
	}
	return shownText(f)
}

func choiceName(p *ui.Page, c book.Choice) string {
	if c.Closed {
		return words.Dotted(p.Name(c.Name), p.T("state.closed"))
	}
	return p.Name(c.Name)
}

func derivedValue(p *ui.Page, b *book.Book, f estimate.Field) string {
	switch {
	case !f.Known:
		return "—"
	case f.Value.Type != formula.Number:
		return words.Value(p.Locale, b, f.Value)
	}
	return formatInput(p, f.Input, f.Value.Number)
}

// formatInput formats a number as its input would accept it.
func formatInput(p *ui.Page, in *book.Input, n exact.Number) string {
	if in.Kind != book.BytesInput {
		return p.Quantity(n, in.Unit)
	}
	units := []string{"B", "KB", "MB", "GB", "TB", "PB"}
	for len(units) > 1 && n.Cmp(exact.Int(1024)) >= 0 {
		n = n.Mul(exact.Ratio(1, 1024))
		units = units[1:]
	}
	return p.Number(n) + " " + units[0]
}

// problemText returns the text of a problem. The input is nil if no single one caused it.
func problemText(p *ui.Page, in *book.Input, problem estimate.Problem) string {
	limit := problem.Limit
	if n, err := exact.Parse(limit); err == nil {
		limit = p.Number(n)
		if in != nil && problem.Code != book.TooLong {
			limit = formatInput(p, in, n)
		}
	}
	return cmp.Or(p.Known("pricing.fault."+string(problem.Code), "limit", limit), locale.Capital(problem.Message))
}

// run is a piece of a statement; a keyword that counts is marked.
type run struct {
	text   string
	marked bool
}

func runs(f estimate.Field) (all []run) {
	at := 0
	for _, k := range f.Keywords {
		if k.Start >= at {
			all = append(all, run{text: f.Text[at:k.Start]}, run{f.Text[k.Start:k.End], true})
			at = k.End
		}
	}
	return append(all, run{text: f.Text[at:]})
}
