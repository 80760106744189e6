package rows

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"meterbook/billing/usagefile/internal/notation"
)

// Outline is a table's columns as its first rows show them, for a file whose header is not understood yet.
type Outline struct {
	Header     Position
	Headerless bool // The columns are named by their numbers.
	Columns    []Column
}

// Column is a column's name, with its first few different values.
type Column struct {
	Name    string
	Samples []string
}

const maxSamples = 20

// Names returns the columns' names.
func (o Outline) Names() (names []string) {
	for _, c := range o.Columns {
		names = append(names, c.Name)
	}
	return names
}

// Outline describes the first sheet with a header that isHeader accepts, which may be nil. If there is none, it takes
// the sheet that looks most like a table, and the row that looks most like a header.
func (f *File) Outline(name string, isHeader func([]string) bool) (Outline, error) {
	if isHeader != nil {
		found, err := f.Find(name, isHeader)
		if err != nil {
			return Outline{}, err
		}
		if len(found) > 0 {
			first, _ := found[0].firstRows() // Reading the sheet meets the error again.
			return outline(first, slices.IndexFunc(first, func(r Record) bool { return isHeader(r.Names()) })), nil
		}
	}
	candidates, err := f.named(name, nil)
	var best []Record
	most := 0
	for _, s := range candidates {
		first, failure := s.firstRows()
		if score := tableScore(first); score > most {
			best, most = first, score
		}
		err = cmp.Or(err, failure)
	}
	if best == nil {
		return Outline{Headerless: true}, err
	}
	return outline(best, likelyHeader(best)), nil
}

// tableScore is higher the more rows have the same number of cells, and zero if that is one.
func tableScore(first []Record) int {
	width, count := usual(first, func(r Record) int { return len(r.Cells) })
	switch {
	case width < 2:
		return 0
	case first[0].Separator == ' ' && !slices.ContainsFunc(first[0].Cells, isLogTime):
		return 1 // Spaces split any sentence or time.
	}
	return (count+1)*MaxColumns + width
}

// isLogTime reports whether a cell is a date with a time, which a log keeps together in brackets.
func isLogTime(c Cell) bool { return strings.Contains(c.Text, " ") && notation.LooksLikeTime(c.Text) }

// usual returns the most common size of some rows, the larger on a tie, and how many have it.
func usual(first []Record, sizeOf func(Record) int) (size, count int) {
	counts := map[int]int{}
	for _, r := range first {
		n := sizeOf(r)
		counts[n]++
		if counts[n] > count || counts[n] == count && n > size {
			size, count = n, counts[n]
		}
	}
	return size, count
}

// likelyHeader returns the fullest row of only text above the first row of data, or -1.
func likelyHeader(first []Record) int {
	filled, _ := usual(first, func(r Record) int { return r.Filled() })
	header := -1
	for i, r := range first {
		hasData := slices.ContainsFunc(r.Cells, func(c Cell) bool {
			return notation.ReadNumber(c.Text).Any() || notation.IsTime(c.Text)
		})
		switch {
		case r.Keys != nil:
			return 0
		case hasData && r.Filled() >= filled:
			return header
		case !hasData && r.Filled() >= max(2, filled-1) && (header < 0 || r.Filled() > first[header].Filled()):
			header = i
		}
	}
	return header
}

func outline(first []Record, header int) Outline {
	o := Outline{Headerless: header < 0}
	var names []string
	switch {
	case o.Headerless:
		width, _ := usual(first, func(r Record) int { return len(r.Cells) })
		for i := range width {
			names = append(names, "column "+strconv.Itoa(i+1))
		}
	case first[header].Keys == nil:
		o.Header = first[header].Position
		names = first[header].Names()
		first = first[header+1:]
	default:
		o.Header = first[header].Position
	}
	index := map[string]int{}
	add := func(r Record, names []string) {
		for i, name := range names {
			at, known := index[name]
			if !known && (name == "" || len(index) == MaxColumns) {
				continue
			} else if !known {
				at = len(o.Columns)
				index[name] = at
				o.Columns = append(o.Columns, Column{Name: name})
			}
			o.Columns[at].AddSample(r.At(i).Text)
		}
	}
	add(Record{}, names)
	for _, r := range first {
		if r.Keys != nil {
			names = r.Keys
		}
		add(r, names)
	}
	return o
}

// AddSample keeps a value, if it is among the first few different ones.
func (c *Column) AddSample(text string) {
	if text != "" && len(c.Samples) < maxSamples && !slices.Contains(c.Samples, Shorten(text)) {
		c.Samples = append(c.Samples, strings.Clone(Shorten(text)))
	}
}
