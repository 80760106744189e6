package draft

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"meterbook/billing"
	"meterbook/billing/usagefile"
)

// layout says what the columns of a pasted table hold.
type layout struct {
	valueColumn int
	nameColumn  int // -1 if there is none.
	rateColumns map[int]string
}

func (l layout) rateNames() (names []string) {
	for _, i := range slices.Sorted(maps.Keys(l.rateColumns)) {
		names = append(names, l.rateColumns[i])
	}
	return names
}

const nameTitle = "name"

// Header returns the titles of the table's columns, as a pasted table may have them.
func (t Table) Header() []string { return slices.Concat([]string{t.Field, nameTitle}, t.Rates) }

// findLayout reads the header, or else assumes the table's own columns. It returns the rows of values.
func (r *pasteReader) findLayout(grid []usagefile.GridRow) ([]usagefile.GridRow, error) {
	r.layout = layout{nameColumn: -1, rateColumns: map[int]string{}}
	first := slices.IndexFunc(grid, func(row usagefile.GridRow) bool { return len(filled(row)) > 1 })
	if first < 0 {
		return nil, billing.Invalidf(tableField,
			"needs a column of values and one of rates, with tabs, commas or semicolons between")
	}
	header := grid[first]
	if !r.isHeader(header) {
		return grid, r.assumeLayout(grid)
	}
	// What is above the header is a title. The header comes again where two tables were pasted together.
	grid = slices.DeleteFunc(grid[first+1:], func(row usagefile.GridRow) bool {
		return slices.Equal(row.Cells, header.Cells)
	})
	if len(grid) == 0 {
		return nil, billing.Invalidf(tableField, "has a header but no values")
	}
	return grid, r.readHeader(header)
}

// filled returns the columns of a row that are not empty.
func filled(row usagefile.GridRow) (columns []int) {
	for i, text := range row.Cells {
		if text != "" {
			columns = append(columns, i)
		}
	}
	return columns
}

// isHeader reports whether a row has no rates and, unless the table is new, names one of its columns. A first row
// whose rate is mistyped must not pass for a header.
func (r *pasteReader) isHeader(row usagefile.GridRow) bool {
	if slices.ContainsFunc(row.Cells[filled(row)[0]+1:], r.isRate) {
		return false
	}
	return len(r.table.Rows) == 0 || slices.ContainsFunc(row.Cells, func(title string) bool {
		return slices.ContainsFunc(r.table.Header(), sameTitle(title))
	})
}

var (
	remark     = regexp.MustCompile(`\(.*\)|\[.*\]`)
	wordBreaks = regexp.MustCompile(`[^\pL\pN]+`)
)

// idOf turns a column's title into an id: "Cached input ($)" gives cached_input.
func idOf(title string) string {
	title = remark.ReplaceAllString(strings.ToLower(norm.NFKC.String(title)), "")
	return strings.Trim(wordBreaks.ReplaceAllString(title, "_"), "_")
}

func sameTitle(title string) func(string) bool {
	return func(other string) bool { return idOf(other) == idOf(title) }
}

func (r *pasteReader) readHeader(header usagefile.GridRow) error {
	columns := filled(header)
	r.valueColumn = columns[0]
	if i := slices.IndexFunc(header.Cells, sameTitle(r.table.Field)); i >= 0 {
		r.valueColumn = i
	}
	for _, i := range slices.DeleteFunc(columns, func(i int) bool { return i == r.valueColumn }) {
		title := header.Cells[i]
		name := idOf(title)
		known := slices.Index(r.table.Rates, title)
		if known < 0 {
			known = slices.IndexFunc(r.table.Rates, sameTitle(title))
		}
		switch {
		case r.nameColumn < 0 && slices.Contains([]string{nameTitle, "display_name", "名称"}, name):
			r.nameColumn = i
			continue
		case known >= 0:
			name = r.table.Rates[known]
		case !r.NewRates:
			return billing.Invalidf(tableField,
				"row %d, column %d: %.60q is none of the rates %s; correct the title, or allow new rates",
				header.Line, i+1, title, strings.Join(r.table.Rates, ", "))
		case !isVariable(name):
			return billing.Invalidf(tableField, "row %d, column %d: %.60q cannot name a rate; start it with a letter",
				header.Line, i+1, title)
		}
		if slices.Contains(r.rateNames(), name) {
			return billing.Invalidf(tableField, "row %d, column %d: there is a column for %s already", header.Line, i+1, name)
		}
		r.rateColumns[i] = name
	}
	return nil
}

// assumeLayout expects the value, perhaps a name, and then every rate in the table's order. A new table without a
// header can have one rate, which is called price.
func (r *pasteReader) assumeLayout(grid []usagefile.GridRow) error {
	rates := r.table.Rates
	if len(r.table.Rows) == 0 {
		rates = []string{"price"}
	}
	r.valueColumn = filled(grid[0])[0]
	last := 0
	for _, row := range grid {
		r.valueColumn = min(r.valueColumn, filled(row)[0])
		last = max(last, slices.Max(filled(row)))
	}
	next := r.valueColumn + 1
	// A number where the name would be is more likely half of a rate with a decimal comma.
	hasNumbers := slices.ContainsFunc(grid, func(row usagefile.GridRow) bool { return r.isRate(cell(row, next)) })
	if last == next+len(rates) && !hasNumbers {
		r.nameColumn = next
		next++
	}
	if last != next+len(rates)-1 {
		return billing.Invalidf(tableField, "has no header, so its columns must be %s; add a first row that names them",
			strings.Join(append([]string{r.table.Field}, rates...), ", "))
	}
	for i, name := range rates {
		r.rateColumns[next+i] = name
	}
	return nil
}
