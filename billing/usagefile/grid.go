package usagefile

import (
	"meterbook/billing/usagefile/internal/notation"
	"meterbook/billing/usagefile/internal/rows"
)

// GridRow is a row of a pasted table.
type GridRow struct {
	Line  int
	Cells []string
}

// ReadGrid splits text that was copied from a spreadsheet or a CSV file into cells, without its empty rows. It uses
// the separator that splits the most rows.
func ReadGrid(text string) (grid []GridRow, err error) {
	most := -1
	// A comma comes after the others, since it can also be inside a number.
	for _, separator := range []byte("\t;|,") {
		all, split, failure := splitGrid(text, separator)
		if split > most {
			grid, most, err = all, split, failure
		}
	}
	return grid, err
}

// splitGrid also counts the rows that the separator splits, and returns the first error.
func splitGrid(text string, separator byte) (grid []GridRow, split int, failure error) {
	for r, err := range rows.ReadGrid(text, separator) {
		switch {
		case err != nil:
			return nil, split, err
		case r.Err != nil && failure == nil:
			failure = refusef("%s: %v", r.Position, r.Err)
		case r.Err == nil && r.Filled() > 1:
			split++
		}
		grid = append(grid, GridRow{Line: int(r.Position.Line), Cells: r.Names()})
	}
	return grid, split, failure
}

// ReadNumber returns a cell's number in plain digits, as it reads with a decimal point and with a decimal comma. A
// result is empty if the cell is no number that way, or if a spreadsheet has rounded its digits away.
func ReadNumber(text string) (withPoint, withComma string) {
	if notation.LostDigits(text) {
		return "", ""
	}
	both := notation.ReadNumber(text).ByStyle
	return both[0], both[1]
}
