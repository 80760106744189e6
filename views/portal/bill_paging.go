package portal

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"meterbook/billing/money"
	"meterbook/billing/rating"
	"meterbook/views/ui"
	"meterbook/views/words"
)

// searchableValues is how many lines for values a bill needs to have a search box.
const searchableValues = 12

// hiddenLines adds up the lines that a page leaves out, so that its figures still make the total.
type hiddenLines struct {
	count  int64
	amount money.Amount
	link   string // To the next of them, if there is a page for that.
}

func (h *hiddenLines) add(lines ...rating.Line) {
	for _, line := range lines {
		h.count++
		h.amount += line.Amount
	}
}

func countValues(lines []rating.Line) (count int) {
	for _, line := range lines {
		if line.By != "" {
			count++
		}
	}
	return count
}

func (b Bill) isSearchable() bool {
	return b.Search != "" || countValues(b.Statement.Lines) >= searchableValues
}

// page returns the groups to show, how many follow them, and the link to those.
func (b Bill) page(p *ui.Page) (shown []group, more int64, link string) {
	groups := b.groups()
	if b.Search != "" {
		for i := range groups {
			groups[i].keepMatches(p, b)
		}
		groups = slices.DeleteFunc(groups, func(g group) bool { return len(g.lines) == 0 })
	}
	next := min(max(b.Skip, 0), len(groups))
	skipLines, values := max(b.SkipLines, 0), 0
	for ; next < len(groups) && len(shown) < groupsOnPage && values < valuesOnPage; next++ {
		g := groups[next]
		if end := g.keepLargest(skipLines); end > 0 {
			g.hidden.link = p.With("skip", strconv.Itoa(next), "skip_lines", strconv.Itoa(end))
		}
		shown = append(shown, g)
		values += countValues(g.lines)
		skipLines = 0
	}
	return shown, int64(len(groups) - next), p.With("skip", strconv.Itoa(next), "skip_lines", "")
}

func (g *group) keepMatches(p *ui.Page, b Bill) {
	search := strings.ToLower(b.Search)
	g.lines = slices.DeleteFunc(g.lines, func(line rating.Line) bool {
		text := words.Dotted(string(line.Resource), words.LineName(p.Locale, b.Book, line), string(line.By))
		matches := strings.Contains(strings.ToLower(text), search)
		if !matches {
			g.hidden.add(line)
		}
		return !matches
	})
}

// keepLargest keeps a page of a group that has lines for many values, the most expensive first. It returns where the
// next page starts, or zero if there is none.
func (g *group) keepLargest(skip int) (next int) {
	if countValues(g.lines) <= linesInGroup {
		return 0
	}
	all := g.lines
	slices.SortStableFunc(all, func(a, b rating.Line) int { return cmp.Compare(b.Amount, a.Amount) })
	from := min(skip, len(all)-1)
	to := min(from+linesInGroup, len(all))
	g.hidden.add(all[:from]...)
	g.hidden.add(all[to:]...)
	g.lines = all[from:to]
	return to % len(all)
}

// changesOnPage returns an adjustment's changes. Of those for values, only the first are shown.
func (b Bill) changesOnPage() (shown []rating.Line, hidden hiddenLines) {
	for _, line := range b.Changes {
		if line.By != "" && len(shown) >= changesShown {
			hidden.add(line)
		} else {
			shown = append(shown, line)
		}
	}
	return shown, hidden
}
