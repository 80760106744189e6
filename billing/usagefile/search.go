package usagefile

import "strings"

// search is the outcome of looking for a header in a table's first rows.
type search struct {
	found   bool
	place   place    // Of the row that came closest,
	missing []string // and what it lacks.
	err     error
}

// nearMiss is how many of its four required columns a row can lack and still
// be meant as a header.
const nearMiss = 2

func (h *headers) search(all records) search {
	var closest search
	rows := 0
	for r, err := range all {
		if rows++; err != nil || rows > maxTitleRows+1 {
			closest.err = err
			break
		}
		_, missing := h.match(r)
		if len(missing) == 0 {
			return search{found: true}
		}
		if len(missing) <= nearMiss {
			closest = closest.better(search{place: r.place, missing: missing})
		}
	}
	return closest
}

// better returns the search whose failure says more.
func (s search) better(other search) search {
	if other.missing != nil && (s.missing == nil || len(other.missing) < len(s.missing)) || s.missing == nil && s.err == nil {
		return other
	}
	return s
}

func (s search) failure() error {
	switch {
	case s.missing != nil:
		return refusef("the header on %s lacks a column: %s", s.place, strings.Join(s.missing, "; "))
	case s.err != nil:
		return s.err
	}
	return refusef("there is no header in the first %d rows: a usage file is CloudEvents in JSON, a table with the columns "+
		"id, time, subject and type (separated by commas, semicolons, tabs or bars), or an export that the price book describes", maxTitleRows)
}
