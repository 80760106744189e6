package estimate

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"meterbook/billing/book"
)

// MaxRows limits the rows of a form.
const MaxRows = 20

// Key is an input's name in a URL or in JSON: its id, or "id.2" in row 2.
func Key(in *book.Input, row int) string {
	if !in.InRow {
		return in.ID
	}
	return in.ID + "." + strconv.Itoa(row)
}

// scanKeys finds the rows in which something was entered, and the unknown keys. So a page without scripts adds a
// row by offering a blank one, and removes one when it is cleared.
func (f *form) scanKeys() {
	for _, key := range slices.Sorted(maps.Keys(f.inputs)) {
		switch row, known := f.rowOf(key); {
		case !known:
			f.unknown = append(f.unknown, key)
		case row == 0 || isBlank(f.inputs[key]):
		case row <= MaxRows:
			f.rows = append(f.rows, row)
		case len(f.problems) == 0:
			fault := book.Fault{
				Code: TooManyRows, Limit: strconv.Itoa(MaxRows),
				Message: fmt.Sprintf("rows are numbered from 1 to %d", MaxRows),
			}
			f.problems = append(f.problems, Problem{Fault: fault})
		}
	}
	slices.Sort(f.rows)
	f.rows = slices.Compact(f.rows)
	if len(f.rows) == 0 {
		f.rows = []int{1}
	}
}

func (f *form) rowOf(key string) (row int, known bool) {
	if in := f.calculator.Input(key); in != nil {
		return 0, !in.InRow && in.Derive == nil
	}
	dot := strings.LastIndex(key, ".") // A dimension's field may have one too.
	row, err := strconv.Atoi(key[dot+1:])
	in := f.calculator.Input(key[:max(dot, 0)])
	return row, err == nil && row > 0 && in != nil && in.Derive == nil && Key(in, row) == key
}

// spareRow returns the number for a new row, or 0. It prefers one after the last row, so that rows keep their
// order.
func (f *form) spareRow() int {
	if f.calculator.Rows == nil {
		return 0
	}
	last := f.rows[len(f.rows)-1]
	for i := range MaxRows {
		if row := (last+i)%MaxRows + 1; !slices.Contains(f.rows, row) {
			return row
		}
	}
	return 0
}

func isBlank(text string) bool { return strings.TrimSpace(text) == "" }
