package usagefile

import (
	"slices"

	"meterbook/billing/book"
)

// Saved is a mapping that has been used, with the columns of the file that it was for. It is stored as JSON, so the
// names are fixed.
type Saved struct {
	Columns []string     `json:"columns"`
	Mapping book.Mapping `json:"mapping"`
}

// MaxSaved is how many mappings are remembered for a product.
const MaxSaved = 20

// Recall returns the saved mapping whose file was most like this one, or nil. The two must share most of their
// columns, and all that the mapping names.
func Recall(in Input, b *book.Book, saved []Saved) *book.Mapping {
	const enough = 0.6
	type reading struct{ encoding, sheet string }
	columns := map[reading][]string{}
	var best *book.Mapping
	highest := 0.0
	for i, s := range saved {
		key := reading{s.Mapping.Encoding, s.Mapping.Sheet}
		if _, known := columns[key]; !known {
			o, _ := Inspect(in, b, Options{Encoding: key.encoding, Sheet: key.sheet}) // Then it has no columns to match.
			columns[key] = o.Names()
		}
		if score := s.likeness(columns[key]); score >= enough && score > highest && checkGiven(b, s.Mapping) == nil {
			best, highest = &saved[i].Mapping, score
		}
	}
	return best
}

// likeness is the share of all the columns that both files have.
func (s Saved) likeness(columns []string) float64 {
	lacks := func(name string) bool { return !slices.Contains(columns, name) }
	if slices.ContainsFunc(namedColumns(s.Mapping), lacks) || len(s.Mapping.Header) > 0 && len(columns) != len(s.Columns) {
		return 0
	}
	shared := len(slices.DeleteFunc(slices.Clone(s.Columns), lacks))
	return float64(shared) / float64(max(1, len(columns)+len(s.Columns)-shared))
}
