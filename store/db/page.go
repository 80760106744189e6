package db

import (
	"strconv"
	"strings"

	"meterbook/billing"
)

// Where gathers the conditions of a query that has optional filters. Values
// only ever travel as arguments.
type Where struct {
	conditions []string
	Args       []any
}

// And adds a condition, in which each ? stands for the next argument.
func (w *Where) And(condition string, args ...any) *Where {
	w.conditions = append(w.conditions, w.Bind(condition, args...))
	return w
}

// Bind numbers the ? placeholders of a part of the query that the caller places itself, and adds their arguments.
func (w *Where) Bind(part string, args ...any) string {
	for _, arg := range args {
		w.Args = append(w.Args, arg)
		part = strings.Replace(part, "?", "$"+strconv.Itoa(len(w.Args)), 1)
	}
	return part
}

// AndIf adds a condition only if it applies.
func (w *Where) AndIf(applies bool, condition string, args ...any) *Where {
	if applies {
		return w.And(condition, args...)
	}
	return w
}

func (w *Where) String() string {
	if len(w.conditions) == 0 {
		return ""
	}
	return " WHERE " + strings.Join(w.conditions, " AND ")
}

// AndContains adds the condition that an expression contains a text, ignoring case. An empty text adds nothing.
func (w *Where) AndContains(expression, text string) *Where {
	if text == "" {
		return w
	}
	pattern := "%" + strings.NewReplacer(`\`, `\\`, "%", `\%`, "_", `\_`).Replace(text) + "%"
	return w.And(`LOWER(`+expression+`) LIKE LOWER(?) ESCAPE '\'`, pattern)
}

// List is a query that is read a page at a time.
type List[T any] struct {
	Select  string // Up to the conditions.
	Columns Columns[T]
	Order   []string        // Integer columns that together are unique.
	Key     func(T) []int64 // A row's values for Order.
}

// Page returns the rows after the cursor. Its cost does not grow with the page's position.
func (l List[T]) Page(tx *Tx, where *Where, p billing.Paging) (billing.Page[T], error) {
	beyond, direction := ">", ""
	if p.NewestFirst {
		beyond, direction = "<", " DESC"
	}
	if p.After != "" {
		after, ok := parseCursor(p.After, len(l.Order))
		if !ok {
			return billing.Page[T]{}, billing.Invalidf("after",
				"is not a valid cursor for this list; pass `next` from the previous page")
		}
		where.And("("+strings.Join(l.Order, ", ")+") "+beyond+" (?"+strings.Repeat(", ?", len(after)-1)+")", after...)
	}
	order := strings.Join(l.Order, direction+", ") + direction
	query := l.Select + where.String() + " ORDER BY " + order + where.Bind(" LIMIT ?", p.Size()+1)
	rows, err := All(tx, l.Columns, query, where.Args...)
	if len(rows) <= p.Size() {
		return billing.Page[T]{Items: rows}, err
	}
	rows = rows[:p.Size()]
	var parts []string
	for _, value := range l.Key(rows[len(rows)-1]) {
		parts = append(parts, strconv.FormatInt(value, 10))
	}
	return billing.Page[T]{Items: rows, Next: billing.Cursor(strings.Join(parts, "."))}, err
}

func parseCursor(cursor billing.Cursor, size int) ([]any, bool) {
	var values []any
	for part := range strings.SplitSeq(string(cursor), ".") {
		value, err := strconv.ParseInt(part, 10, 64)
		if err != nil {
			return nil, false
		}
		values = append(values, value)
	}
	return values, len(values) == size
}
