package draft

import (
	"cmp"
	"slices"

	"meterbook/billing/book"
	"meterbook/billing/exact"
)

// TableChange is how a dimension differs between two books.
type TableChange struct {
	Field          string
	Rates          []string
	Added, Removed []TableRow
	Changed        []rowChange // Those whose rates moved by the largest factor come first.
}

// rowChange is a value whose name or rates differ between two books.
type rowChange struct {
	Before, After TableRow
	ratio         exact.Number // The least of its rates' lower price ÷ higher price.
}

// TableChanges compares the dimensions of two books, and returns those that differ.
func TableChanges(before, after *book.Book) (changes []TableChange) {
	for _, field := range appendNew(editor{Book: after}.dimensionNames(), editor{Book: before}.dimensionNames()...) {
		var old, now Table
		if d := before.Dimension(field); d != nil {
			old = TableOf(d)
		}
		if d := after.Dimension(field); d != nil {
			now = TableOf(d)
		}
		c := TableChange{Field: field, Rates: appendNew(slices.Clone(now.Rates), old.Rates...)}
		left := old.byValue()
		for _, row := range now.Rows {
			if was, existed := left[row.Value]; !existed {
				c.Added = append(c.Added, row)
			} else if !was.equal(row) {
				c.Changed = append(c.Changed, rowChange{was, row, leastRatio(was, row)})
			}
			delete(left, row.Value)
		}
		c.Removed = slices.DeleteFunc(old.Rows, func(r TableRow) bool { return left[r.Value].Value == "" })
		slices.SortStableFunc(c.Changed, func(a, b rowChange) int { return a.ratio.Cmp(b.ratio) })
		if cmp.Or(len(c.Added), len(c.Changed), len(c.Removed)) > 0 {
			changes = append(changes, c)
		}
	}
	return changes
}

func leastRatio(a, b TableRow) exact.Number {
	least := exact.Int(1)
	for name, rate := range a.Rates {
		other, kept := b.Rates[name]
		if ratio, err := exact.Min(rate, other).Div(exact.Max(rate, other)); kept && err == nil {
			least = exact.Min(least, ratio)
		}
	}
	return least
}
