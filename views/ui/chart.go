package ui

import (
	"fmt"
	"slices"
	"strings"

	"meterbook/billing"
	"meterbook/billing/catalog"
	"meterbook/billing/exact"
)

// Chart is a stacked bar chart, with one value for every series in each bar.
type Chart struct {
	Title  string
	Across string // What a bar is, for the table's first column.
	Series []string
	Bars   []Bar
	Value  func(exact.Number) string
	Axis   func(exact.Number) string
	Height int64 // Of the plot, in pixels.
	// Colours fixes the colours of some series, by index, so that they look the same in other charts.
	Colours map[int]int
}

// IsEmpty reports whether the chart has nothing to draw.
func (c Chart) IsEmpty() bool {
	return !slices.ContainsFunc(c.Bars, func(b Bar) bool { return !b.total().IsZero() })
}

// Bar is one bar of a chart.
type Bar struct {
	Label  string
	Tick   string // Under the axis, if there is room.
	Link   string
	Values []exact.Number
}

func (b Bar) total() (sum exact.Number) {
	for _, v := range b.Values {
		sum = sum.Add(v)
	}
	return sum
}

// colours is how many series the style sheet tells apart.
const colours = 8

// colour is the class that gives a series its colour.
func colour(series int) string { return fmt.Sprint("c", series%colours) }

// ProductColour returns a product's index among those of its currency, so that every chart gives it the same colour.
func (p *Page) ProductColour(product billing.ProductID) int {
	sold := p.Catalog.SoldIn(p.Book(product).Currency, p.Now)
	return slices.IndexFunc(sold, func(e *catalog.Edition) bool { return e.Product == product })
}

// palette returns each series' colour class. No two share one while another is unused.
func (c Chart) palette() []string {
	classes := make([]string, len(c.Series))
	for i := range classes {
		if own, has := c.Colours[i]; has && !slices.Contains(classes, colour(own)) {
			classes[i] = colour(own)
		}
	}
	spare := 0
	for i := range classes {
		for ; classes[i] == ""; spare++ {
			if spare >= colours || !slices.Contains(classes, colour(spare)) {
				classes[i] = colour(spare)
			}
		}
	}
	return classes
}

// step is the round distance between two of the axis's lines, of which there are at most four above zero.
func (c Chart) step() (step exact.Number, lines int64) {
	var top exact.Number
	for _, b := range c.Bars {
		var height exact.Number
		for _, v := range b.Values {
			height = height.Add(exact.Max(v, exact.Number{}))
		}
		top = exact.Max(top, height)
	}
	if top.IsZero() {
		return exact.Int(1), 1
	}
	for exponent := int32(-12); ; exponent++ {
		for _, digit := range []int64{1, 2, 5} {
			step = exact.Scaled(digit, exponent)
			if lines, fits := exact.Int(1).Share(top, step).Ceil().Int64(); fits && lines <= 4 {
				return step, lines
			}
		}
	}
}

type gridLine struct{ y, label string }

type segment struct {
	colour    string
	y, height string
}

type column struct {
	Bar
	slot, slotWidth, x, width, middle string
	segments                          []segment
	hover                             string
	tickClass                         string // Empty for no tick.
}

func (c Chart) layout() (grid []gridLine, columns []column) {
	step, lines := c.step()
	pixels := func(n exact.Number) exact.Number { return exact.Int(c.Height).Share(n, step.Mul(exact.Int(lines))) }
	y := func(n exact.Number) string { return exact.Int(c.Height).Sub(pixels(n)).Fixed(1) }
	for i := range lines + 1 {
		at := step.Mul(exact.Int(i))
		grid = append(grid, gridLine{y(at), c.Axis(at)})
	}
	count := int64(len(c.Bars))
	across := func(eighths int64) string { return exact.Ratio(100*eighths, 8*count).Fixed(3) + "%" }
	every := (len(c.Bars) + 7) / 8
	palette := c.palette()
	for i, b := range c.Bars {
		at := 8 * int64(i)
		col := column{
			Bar: b, slot: across(at), slotWidth: across(8), x: across(at + 1), width: across(6),
			middle: across(at + 4),
		}
		hover := []string{b.Label}
		var below exact.Number
		for series, v := range b.Values {
			if !v.IsZero() || len(b.Values) == 1 {
				hover = append(hover, c.Series[series]+": "+c.Value(v))
			}
			if v.Sign() > 0 { // Money that came back is in the table, not the bar.
				below = below.Add(v)
				col.segments = append(col.segments, segment{palette[series], y(below), pixels(v).Fixed(1)})
			}
		}
		col.hover = strings.Join(hover, "\n")
		switch {
		case i%(2*every) == 0:
			col.tickClass = "tick"
		case i%every == 0:
			col.tickClass = "tick wide"
		}
		columns = append(columns, col)
	}
	return grid, columns
}

// Share is one part of a whole.
type Share struct {
	Name  string
	Value exact.Number
}

type sharePlace struct {
	Share
	x, width string
}

func placeShares(shares []Share) (placed []sharePlace, whole exact.Number) {
	shares = slices.DeleteFunc(slices.Clone(shares), func(s Share) bool { return s.Value.Sign() <= 0 })
	for _, s := range shares {
		whole = whole.Add(s.Value)
	}
	percent := func(n exact.Number) string { return exact.Int(100).Share(n, whole).Fixed(2) + "%" }
	var before exact.Number
	for _, s := range shares {
		placed = append(placed, sharePlace{s, percent(before), percent(s.Value)})
		before = before.Add(s.Value)
	}
	return placed, whole
}
