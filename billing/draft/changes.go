package draft

import (
	"fmt"
	"slices"
	"strings"

	"github.com/aymanbagabas/go-udiff"

	"meterbook/billing/book"
)

// Change is a setting that differs between two books. The embedded Setting has the later value.
type Change struct {
	Setting
	Group  Group
	Tier   int
	Row    string // The key of its row's heading.
	Before string
}

// Changes returns the differences between two books, among the settings that the forms show.
func Changes(before, after *book.Book) ([]Change, error) {
	old, err := flatten(before)
	if err != nil {
		return nil, err
	}
	all, err := flatten(after)
	if err != nil {
		return nil, err
	}
	was := map[string]string{}
	for _, c := range old {
		was[c.Name] = c.Value
	}
	var changes []Change
	for _, c := range all {
		c.Before = was[c.Name]
		if c.Before != c.Value {
			changes = append(changes, c)
		}
		delete(was, c.Name)
	}
	for _, c := range old {
		c.Before = was[c.Name]
		c.Value = ""
		// That a whole charge or plan is gone says enough.
		_, groupIsGone := was[presenceName(c.Group)]
		if c.Before != "" && (c.Kind == Presence || !groupIsGone) {
			changes = append(changes, c)
		}
	}
	return changes, nil
}

func presenceName(g Group) string { return string(g.Item) + " " + g.ID }

// WaitsForBillingMonths reports whether a book has anything that a billing month keeps from the version that it began
// with: an accumulating charge, and so what is included of it, or a plan's credit.
func WaitsForBillingMonths(b *book.Book) bool {
	return slices.ContainsFunc(b.Charges, func(c *book.Charge) bool { return c.Accumulate }) ||
		slices.ContainsFunc(b.Plans, func(p *book.Plan) bool { return p.Credit != nil })
}

func flatten(b *book.Book) (all []Change, err error) {
	f, err := newEditor(b)
	if err != nil {
		return nil, err
	}
	present := map[string]bool{}
	for _, section := range Sections() {
		for _, g := range f.groups(section) {
			if g.Item != "" && !present[presenceName(g)] { // A prepaid plan is in two sections.
				present[presenceName(g)] = true
				all = append(all, Change{Setting: Setting{Name: presenceName(g), Kind: Presence, Value: Ticked}, Group: g})
			}
			for _, row := range g.Rows {
				for _, s := range row.Settings {
					all = append(all, Change{Setting: s, Group: g, Tier: row.Tier, Row: row.Key})
				}
			}
		}
	}
	return all, nil
}

// Line is a line of a diff. It has no Before if it was added, and no After if it was removed.
type Line struct {
	Before, After int
	Text          string
}

const contextLines = 2

// Diff returns the hunks of a line diff, each with two lines of context.
func Diff(before, after string) ([][]Line, error) {
	before = strings.TrimRight(before, "\n") + "\n"
	after = strings.TrimRight(after, "\n") + "\n"
	unified, err := udiff.ToUnifiedDiff("", "", before, udiff.Lines(before, after), contextLines)
	if err != nil {
		return nil, fmt.Errorf("comparing the books' texts: %w", err)
	}
	var hunks [][]Line
	shift := 0
	for _, hunk := range unified.Hunks {
		var lines []Line
		at := hunk.FromLine
		for _, l := range hunk.Lines {
			line := Line{Before: at, After: at + shift, Text: strings.TrimSuffix(l.Content, "\n")}
			switch l.Kind {
			case udiff.Insert:
				line.Before = 0
				shift++
			case udiff.Delete:
				line.After = 0
				at++
				shift--
			default:
				at++
			}
			lines = append(lines, line)
		}
		hunks = append(hunks, lines)
	}
	return hunks, nil
}
