package ui

import (
	"slices"
	"strings"

	"meterbook/billing/exact"
)

// Curve is a line chart, with a line for each series. It needs at least two points.
type Curve struct {
	Title  string
	Across string // What the number is.
	Series []string
	Points []Point
	Mark   exact.Number // The place to point out.
	Value  func(exact.Number) string
	Axis   func(exact.Number) string
}

// Point is one place on a curve, with a value for every series.
type Point struct {
	At     exact.Number
	Label  string
	Values []exact.Number
	Solid  []bool // A series is dashed where it is not.
}

const curveHeight = 180

type stroke struct {
	series         int
	x1, y1, x2, y2 string
	solid          bool
}

type curveSlot struct {
	x, width, middle string
	hover, tick      string
	anchor           string // Of the tick; those at the ends must not stick out.
}

func (c Curve) percent(at exact.Number) exact.Number {
	first := c.Points[0].At
	last := c.Points[len(c.Points)-1].At
	return exact.Int(100).Share(at.Sub(first), last.Sub(first))
}

func (c Curve) x(at exact.Number) string { return c.percent(at).Fixed(2) + "%" }

func (c Curve) marked() bool {
	return c.Mark.Cmp(c.Points[0].At) >= 0 && c.Mark.Cmp(c.Points[len(c.Points)-1].At) <= 0
}

func (c Curve) strokes() (grid []gridLine, strokes []stroke) {
	var peaks Chart
	for _, p := range c.Points {
		peaks.Bars = append(peaks.Bars, Bar{Values: []exact.Number{slices.MaxFunc(p.Values, exact.Number.Cmp)}})
	}
	step, lines := peaks.step()
	y := func(n exact.Number) string {
		return exact.Int(curveHeight).Sub(exact.Int(curveHeight).Share(n, step.Mul(exact.Int(lines)))).Fixed(1)
	}
	for i := range lines + 1 {
		at := step.Mul(exact.Int(i))
		grid = append(grid, gridLine{y(at), c.Axis(at)})
	}
	for i, to := range c.Points[1:] {
		from := c.Points[i]
		for s := range c.Series {
			strokes = append(strokes, stroke{s, c.x(from.At), y(from.Values[s]), c.x(to.At), y(to.Values[s]), to.Solid[s]})
		}
	}
	return grid, strokes
}

func (c Curve) slots() (slots []curveSlot) {
	last := len(c.Points) - 1
	half := exact.Ratio(1, 2)
	for i, p := range c.Points {
		from := p.At.Add(c.Points[max(i-1, 0)].At).Mul(half)
		to := p.At.Add(c.Points[min(i+1, last)].At).Mul(half)
		hover := []string{p.Label}
		for s, v := range p.Values {
			hover = append(hover, c.Series[s]+": "+c.Value(v))
		}
		slot := curveSlot{
			x: c.x(from), width: c.percent(to).Sub(c.percent(from)).Fixed(2) + "%", middle: c.x(p.At),
			hover: strings.Join(hover, "\n"),
		}
		if anchor, ticked := (map[int]string{(last + 1) / 2: "middle", 0: "start", last: "end"})[i]; ticked {
			slot.tick = p.Label
			slot.anchor = anchor
		}
		slots = append(slots, slot)
	}
	return slots
}
