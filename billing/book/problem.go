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
	const maxListed = 24
	switch closest, isClose := nearest(name, known); {
	case len(known) == 0:
		return "none are defined"
	case isClose || len(known) > maxListed:
		return fmt.Sprintf("did you mean %q?", closest)
	case len(known) == 1:
		return fmt.Sprintf("the only one is %q", closest)
	default:
		return fmt.Sprintf("the closest is %q; the choices are %s", closest, strings.Join(known, ", "))
	}
}

// nearest returns the known name that is spelled most like another, and whether it is close enough for a typo.
func nearest(name string, known []string) (closest string, isClose bool) {
	const maxCompared = 64
	if len(known) == 0 {
		return "", false
	}
	name = strings.ToLower(name[:min(len(name), maxCompared)])
	distance := func(s string) int { return levenshtein.ComputeDistance(name, strings.ToLower(s)) }
	closest = slices.MinFunc(known, func(a, b string) int { return distance(a) - distance(b) })
	return closest, distance(closest) <= max(2, len(name)/3)
}
