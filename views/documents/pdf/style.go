package pdf

// Style is a text's size, weight and colour.
type Style int

// The styles.
const (
	Plain Style = iota
	Strong
	Soft
	Small // Soft too.
	Fine  // For long lists.
	Heading
	Title
)

func (s Style) size() float64 {
	switch s {
	case Small, Fine:
		return 7.5
	case Heading:
		return 10.5
	case Title:
		return 17
	}
	return 8.5
}

func (s Style) lineHeight() float64 { return s.size() * 1.45 }

func (s Style) isBold() bool { return s == Strong || s == Heading || s == Title }

type colour struct{ r, g, b uint8 }

var (
	ink     = colour{0x1b, 0x1f, 0x23}
	softInk = colour{0x56, 0x5e, 0x66}
)

func (s Style) colour(accent colour) colour {
	switch s {
	case Soft, Small:
		return softInk
	case Heading, Title:
		return accent
	}
	return ink
}

// Cell is a text in a column.
type Cell struct {
	Text  string
	Style Style
}

// Cells returns a cell for each text, all in one style.
func Cells(style Style, texts ...string) []Cell {
	cells := make([]Cell, len(texts))
	for i, text := range texts {
		cells[i] = Cell{Text: text, Style: style}
	}
	return cells
}

// Column is a part of the page's width.
type Column struct {
	Percent float64
	Right   bool // For figures.
}
