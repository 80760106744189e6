package movein

import (
	"cmp"
	"fmt"
	"slices"
)

// maxListed is how many problems are listed. The rest are only counted.
const maxListed = 200

// Problem is one reason why a file cannot be imported.
type Problem struct {
	Place   string // Like "line 12", "row 12" or "header".
	Column  string // Empty if it is about the whole row.
	Message string
	row     int
}

func (p Problem) String() string {
	if p.Column == "" {
		return p.Place + ": " + p.Message
	}
	return p.Place + ", column " + p.Column + ": " + p.Message
}

// Problems are a file's first problems, in the order of its rows.
type Problems struct {
	First []Problem
	Count int
}

// position is a row of the file. The header has the number 0.
type position struct {
	row   int
	place string
}

func (all *Problems) add(at position, column, format string, args ...any) {
	p := Problem{Place: at.place, Column: column, Message: fmt.Sprintf(format, args...), row: at.row}
	after, _ := slices.BinarySearchFunc(all.First, at.row+1, func(p Problem, row int) int { return cmp.Compare(p.row, row) })
	if slices.Contains(all.First[:after], p) { // A row's resource and subscription share some columns.
		return
	}
	all.Count++
	all.First = slices.Insert(all.First, after, p)
	all.First = all.First[:min(len(all.First), maxListed)]
}
