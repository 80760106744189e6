package pdf

// A row of more lines than this may be divided between pages.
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

// Stacks is Row with several cells, one below another, in each column.
func (d *Document) Stacks(columns []Column, stacks ...[]Cell) {
	lines, count, height := make([][]styled, len(stacks)), 0, 0.0
	for i, stack := range stacks {
		for _, cell := range stack {
			for _, l := range d.wrap(cell, columns[i].room(len(columns))) {
				lines[i], height = append(lines[i], styled{l, cell.Style}), max(height, cell.Style.lineHeight())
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
