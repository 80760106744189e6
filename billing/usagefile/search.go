package usagefile

import "strings"

// headerSearch is the result of looking for a header in a table's first rows.
type headerSearch struct {
	found    bool
	position position // The row that came closest to being a header.
	missing  []string // The required columns that this row lacks.
	err      error
}

// maxMissingColumns is how many of the four required columns a row can lack and still be reported as a faulty
// header.
const maxMissingColumns = 2

func (h *headers) find(all records) headerSearch {
	var closest headerSearch
	rows := 0
	for r, err := range all {
		rows++
		if err != nil || rows > maxTitleRows+1 {
			closest.err = err
			break
		}
		_, missing := h.match(r)
		if len(missing) == 0 {
			return headerSearch{found: true}
		}
		if len(missing) <= maxMissingColumns {
			closest = closest.better(headerSearch{position: r.position, missing: missing})
		}
	}
	return closest
}

// better returns whichever of two failed searches gives the more helpful error.
func (s headerSearch) better(other headerSearch) headerSearch {
	isCloser := other.missing != nil && (s.missing == nil || len(other.missing) < len(s.missing))
	if isCloser || s.missing == nil && s.err == nil {
		return other
	}
	return s
}

func (s headerSearch) failure() error {
	switch {
	case s.missing != nil:
		return refusef("the header on %s lacks a column: %s", s.position, strings.Join(s.missing, "; "))
	case s.err != nil:
		return s.err
	}
	return refusef("there is no header in the first %d rows: a usage file is CloudEvents in JSON, "+
		"a table with the columns id, time, subject and type (separated by commas, semicolons, tabs or bars), "+
		"or an export that the price book describes", maxTitleRows)
}
