package pdf

// linesKeptTogether is the most lines that a row may have without being split across pages.
const linesKeptTogether = 8

// styled is a wrapped line, ready to be drawn.
type styled struct {
	line
	style Style
}

// Row writes a cell in each column.
func (d *Document) Row(columns []Column, cells ...Cell) {
	stacks := make([][]Cell, len(cells))
	for i := range cells {
		stacks[i] = cells[i : i+1]
	}
	d.Stacks(columns, stacks...)
}

// Stacks writes a row with several cells, one below another, in each column.
func (d *Document) Stacks(columns []Column, stacks ...[]Cell) {
	lines := make([][]styled, len(stacks))
	count := 0
	height := 0.0
	for i, stack := range stacks {
		for _, cell := range stack {
			for _, l := range d.wrap(cell, columns[i].room(len(columns))) {
				lines[i] = append(lines[i], styled{l, cell.Style})
				height = max(height, cell.Style.lineHeight())
			}
		}
		count = max(count, len(lines[i]))
	}
	if count == 0 {
		return
	}
	d.Need(float64(min(count, linesKeptTogether)) * height)
	for n := range count {
		d.Need(height)
		left := margin
		for i, column := range columns[:len(lines)] {
			if n < len(lines[i]) {
				d.place(lines[i][n], column, left, d.y+0.75*height)
			}
			left += column.width()
		}
		d.y += height
	}
	d.y += 2
}

func (c Column) width() float64 { return width * c.Percent / 100 }

func (c Column) room(columns int) float64 {
	if columns == 1 {
		return c.width()
	}
	return c.width() - gutter
}

func (d *Document) place(s styled, c Column, x, y float64) {
	if c.Right {
		x += c.width() - s.width()*s.style.size()
	}
	d.draw(s.line, s.style, x, y)
}
