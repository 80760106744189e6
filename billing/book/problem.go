package book

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Problem is one error in a book, with its position. Line and Column count from 1.
type Problem struct {
	Line, Column int
	Message      string
}

func (p Problem) String() string {
	return fmt.Sprintf("line %d, column %d: %s", p.Line, p.Column, p.Message)
}

// Problems lists the errors found in a book, up to maxProblems.
type Problems []Problem

const maxProblems = 20

func (ps Problems) Error() string {
	return strings.Join(names(ps, Problem.String), "\n")
}

func (ps Problems) sorted() Problems {
	slices.SortStableFunc(ps, func(a, b Problem) int { return cmp.Or(a.Line-b.Line, a.Column-b.Column) })
	return ps
}

// suggest returns a hint for a name that is not among the known ones.
func suggest(name string, known []string) string {
	const maxCompared, maxListed = 64, 24
	if len(known) == 0 {
		return "none are defined"
	}
	name = strings.ToLower(name[:min(len(name), maxCompared)])
	distance := func(s string) int { return levenshtein.ComputeDistance(name, strings.ToLower(s)) }
	nearest := slices.MinFunc(known, func(a, b string) int { return distance(a) - distance(b) })
	if distance(nearest) <= max(2, len(name)/3) || len(known) > maxListed {
		return fmt.Sprintf("did you mean %q?", nearest)
	}
	if len(known) == 1 {
		return fmt.Sprintf("the only one is %q", nearest)
	}
	return fmt.Sprintf("the closest is %q; the choices are %s", nearest, strings.Join(known, ", "))
}
