package rows

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"meterbook/billing/usagefile/internal/notation"
)

// Parser reads the cells of one sheet as values. Every row goes through it twice, since the last may be the one that
// shows whether 03/04 is in March: until Resolve, an ambiguous cell gives no value.
type Parser struct {
	dates, decimal notation.Convention
	separator      byte
	// UsesPoints says that whoever wrote the file is known to write decimal points.
	UsesPoints bool
}

// NewParser returns a parser with an order of dates and a decimal mark. Either is detected if it is empty.
func NewParser(dates, decimal string) (*Parser, error) {
	order, errDates := notation.DateOrder(dates)
	mark, errDecimal := notation.DecimalMark(decimal)
	return &Parser{dates: order, decimal: mark}, cmp.Or(errDates, errDecimal)
}

// Survey takes note of a row in the first pass. Parts with different separators were written by different tools, so
// none of them says how another is read.
func (p *Parser) Survey(r *Record) {
	if p.separator != 0 && r.Separator != p.separator {
		p.dates.MarkMixed()
		p.decimal.MarkMixed()
	}
	p.separator = r.Separator
}

// Resolve ends the first pass, and refuses a sheet in which any cell is still ambiguous.
func (p *Parser) Resolve() error { return cmp.Or(p.dates.Resolve(), p.decimal.Resolve()) }

// Value returns a cell's text, without the escapes that a spreadsheet needs.
func (c Cell) Value() (string, error) {
	if c.Kind == Invalid {
		return "", errors.New(c.Text)
	}
	return UnescapeFormula(c.Text), nil
}

// Shown returns a cell's text as a workbook shows it, with the zeros that its format pads a number with.
func (c Cell) Shown() (string, error) {
	text, err := c.Value()
	return c.Format.show(text), err
}

// Number reads a cell as a number in plain digits.
func (p *Parser) Number(r *Record, column int, title string) (string, error) {
	text, err := r.At(column).Value()
	switch {
	case err != nil || r.At(column).Kind == Numeric || notation.IsPlainInteger(text):
		return text, err
	case notation.LostDigits(text):
		return "", errors.New(notation.RoundedMessage(text))
	}
	options := notation.ReadNumber(text)
	// Programs use decimal points, and so does a comma-separated file.
	usesPoints := p.UsesPoints || r.Separator == ',' || r.Separator == ' ' || r.Keys != nil
	options.FirstIsUsual = usesPoints && !strings.Contains(text, ",")
	return p.decimal.Read(text, options, func() string { return place(r, title) })
}

// Timestamp reads a cell as a time, with its day decided.
func (p *Parser) Timestamp(r *Record, column int, title string) (s notation.Timestamp, err error) {
	text, err := r.At(column).Value()
	if err == nil {
		s, err = notation.ReadTimestamp(text)
	}
	if err != nil || !s.Day.IsZero() {
		return s, err
	}
	day, err := p.dates.Read(text, s.Dates, func() string { return place(r, title) })
	s.Day, _ = time.Parse(time.DateOnly, day) // It is a valid date, or empty before Resolve and after an error.
	return s, err
}

func place(r *Record, title string) string { return fmt.Sprintf("%s, column %.60q", r.Position, title) }
