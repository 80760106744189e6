// Package sqlcost counts the keywords that raise the price of a SQL statement.
package sqlcost

import "slices"

// Kind is what a keyword counts as.
type Kind string

// The keywords that count.
const (
	Join     Kind = "JOIN"
	GroupBy  Kind = "GROUP BY"
	OrderBy  Kind = "ORDER BY"
	Distinct Kind = "DISTINCT"
	Window   Kind = "OVER"
	Insert   Kind = "INSERT"
)

// Keyword is one occurrence of a keyword, with its byte offsets.
type Keyword struct {
	Kind       Kind
	Start, End int
}

// Count returns JOINs + GROUP BYs + ORDER BYs + DISTINCTs + window functions
// + max(INSERTs − 1, 1).
func Count(sql string) int {
	var inserts, others int
	for _, k := range Find(sql) {
		if k.Kind == Insert {
			inserts++
		} else {
			others++
		}
	}
	return others + max(inserts-1, 1)
}

// Find returns the keywords in order. An ORDER BY inside a window belongs to
// its window function. Brackets are counted, not recursed into, so any depth is safe.
func Find(sql string) []Keyword {
	tokens := lex(sql)
	var found []Keyword
	depth, windowDepth := 0, 0
	for i, t := range tokens {
		at := func(offset int) token {
			if i+offset < 0 || i+offset >= len(tokens) {
				return token{}
			}
			return tokens[i+offset]
		}
		switch {
		case t.text == "(":
			depth++
			if windowDepth == 0 && opensWindow(at) {
				windowDepth = depth
			}
		case t.text == ")" && depth > 0:
			depth--
			if depth < windowDepth {
				windowDepth = 0
			}
		case isQualified(at):
		case t.is("JOIN"):
			found = append(found, Keyword{Join, t.start, t.end})
		case t.is("INSERT") && at(1).text != "(":
			found = append(found, Keyword{Insert, t.start, t.end})
		case t.is("DISTINCT") && !isComparison(at):
			found = append(found, Keyword{Distinct, t.start, t.end})
		case t.is("GROUP") && at(1).is("BY"):
			found = append(found, Keyword{GroupBy, t.start, at(1).end})
		case t.is("ORDER") && at(1).is("BY") && windowDepth == 0:
			found = append(found, Keyword{OrderBy, t.start, at(1).end})
		case t.is("OVER") && startsWindowFunction(at):
			found = append(found, Keyword{Window, t.start, t.end})
		}
	}
	return found
}

// neighbours returns the token at an offset from the current one.
type neighbours func(offset int) token

// isQualified reports whether the token is part of a longer name, such as t.over.
func isQualified(at neighbours) bool { return at(-1).text == "." || at(1).text == "." }

// isComparison reports whether the token is in IS [NOT] DISTINCT FROM, which removes no duplicates.
func isComparison(at neighbours) bool {
	return at(1).is("FROM") && (at(-1).is("IS") || at(-1).is("NOT"))
}

// startsWindowFunction distinguishes f(x) OVER w from a column or alias named over.
func startsWindowFunction(at neighbours) bool {
	if at(1).text == "(" {
		return true
	}
	afterCall := at(-1).text == ")" || at(-1).is("NULLS")
	return afterCall && !slices.ContainsFunc([]string{"", ",", ")", ";", "FROM"}, at(1).is)
}

// opensWindow reports whether a bracket is that of OVER (…) or of WINDOW w AS (…).
func opensWindow(at neighbours) bool {
	if at(-1).is("OVER") {
		return true
	}
	// A window may start with the name of the one that it extends.
	return at(-1).is("AS") && (at(1).is("PARTITION") || at(1).is("ORDER") || at(2).is("ORDER"))
}
