package table

import (
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"meterbook/billing/exact"
	"meterbook/billing/usagefile/internal/rows"
)

// withUnit matches a number with a unit before or after it, and a minus sign on either side of that: -$5, $-5, 5 € or 5-.
var withUnit = regexp.MustCompile(`^([-−+]?)\s*([\p{L}\p{Sc}%]*)\s*([-−]?)\s*([\d.,](?:.*\d)?)\s*(-?)\s*([\p{L}\p{Sc}%]*)$`)

// splitUnit separates a number from its currency or per cent sign. Brackets make it negative, as they do in accounts.
// A text that has no such form is returned as it is.
func splitUnit(text string) (number, unit string) {
	plain, signs := norm.NFKC.String(text), ""
	if before, rest, found := strings.Cut(plain, "("); found && strings.HasSuffix(rest, ")") {
		plain, signs = before+strings.TrimSuffix(rest, ")"), "-"
	}
	m := withUnit.FindStringSubmatch(strings.TrimSpace(plain))
	if m == nil || m[2] != "" && m[6] != "" {
		return text, ""
	}
	return signs + m[1] + m[3] + m[5] + m[4], m[2] + m[6] // With two signs it is no number.
}

// amount reads a cell of the kind Amount.
func (in *reader) amount(r *rows.Record, column int) (number, unit string, err error) {
	cell := r.At(column)
	if cell.Kind == rows.PlainText {
		bare := *r
		bare.Cells = slices.Clone(r.Cells)
		bare.Cells[column].Text, unit = splitUnit(rows.UnescapeFormula(cell.Text))
		r = &bare
	} else if cell.Format != nil {
		unit = strings.Trim(cell.Format.Unit, "-() ")
	}
	number, err = in.parser.Number(r, column, in.titles[column])
	if err != nil || unit != "%" || cell.Kind != rows.Numeric {
		return number, unit, err
	}
	fraction, err := exact.Parse(number) // A workbook keeps 19% as 0.19.
	return fraction.Mul(exact.Int(100)).String(), unit, err
}
