package draft

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/typed"
	"meterbook/billing/usagefile"
)

// The decimal marks of a pasted table.
const (
	DecimalPoint = "point"
	DecimalComma = "comma"
	decimalAuto  = "auto"
)

// amount is a pasted cell, read both with a decimal point and with a decimal comma.
type amount struct {
	point, comma string // Empty if it is no number that way.
	foreign      bool   // It has the sign of another currency than the book's.
}

var (
	// signed splits a cell into a minus, a sign before the number, the number and a sign after it.
	signed = regexp.MustCompile(`^([-−]?)([\pL\p{Sc}]*)\s*(.*\d[.,]?)\s*([\pL\p{Sc}]*)$`)
	// abbreviated matches Rs.5, whose point may belong to the sign.
	abbreviated = regexp.MustCompile(`^\pL+\.`)
)

func (r *pasteReader) readAmount(text string) (a amount) {
	parts := signed.FindStringSubmatch(norm.NFKC.String(text))
	if parts == nil || abbreviated.MatchString(text) {
		return a
	}
	sign := parts[2] + parts[4]
	a.foreign = sign != "" && !slices.Contains(r.signs, sign)
	if !a.foreign || typed.IsSign(sign) {
		a.point, a.comma = usagefile.ReadNumber(parts[1] + strings.TrimSpace(parts[3]))
	}
	return a
}

func (r *pasteReader) isRate(text string) bool {
	a := r.readAmount(text)
	return a.point != "" || a.comma != ""
}

// findDecimalMark lets the numbers that can be read only one way decide, unless the mark was chosen.
func (r *pasteReader) findDecimalMark(grid []usagefile.GridRow) {
	if r.Decimal == DecimalPoint || r.Decimal == DecimalComma {
		return
	}
	var points, commas bool
	for _, row := range grid {
		for i := range r.rateColumns {
			a := r.readAmount(cell(row, i))
			points = points || a.point != "" && a.comma == ""
			commas = commas || a.comma != "" && a.point == ""
		}
	}
	switch {
	case points == commas: // Nothing decides, or the table mixes them.
		r.Decimal = decimalAuto
	case points:
		r.Decimal = DecimalPoint
	default:
		r.Decimal = DecimalComma
	}
}

func (r *pasteReader) readRate(text string, line int, column string) (exact.Number, error) {
	a := r.readAmount(text)
	plain := map[string]string{DecimalPoint: a.point, DecimalComma: a.comma, decimalAuto: a.point}[r.Decimal]
	rate, err := exact.Parse(plain)
	switch {
	case cmp.Or(a.point, a.comma) == "":
		err = billing.Invalidf(tableField, "row %d, column %s: %.60q is not a number", line, column, text)
	case a.foreign:
		err = billing.Invalidf(tableField, "row %d, column %s: %.60q is not in %s", line, column, text, r.signs[0])
	case err != nil:
		err = billing.Invalidf(tableField, "row %d, column %s: %.60q has another decimal mark than the rest of the table",
			line, column, text)
	case r.Decimal == decimalAuto && a.comma != "" && a.comma != a.point:
		err = billing.Invalidf(tableField, "row %d, column %s: %.60q can mean %s or %s; choose the decimal mark",
			line, column, text, a.point, a.comma)
	case rate.Sign() < 0:
		err = billing.Invalidf(tableField, "row %d, column %s: %.60q is negative", line, column, text)
	}
	return rate, err
}
