package pdf

import (
	"strings"

	"github.com/rivo/uniseg"
)

// line is some characters that fit a width.
type line []glyph

func (l line) width() (width float64) {
	for _, g := range l {
		width += g.width
	}
	return width
}

func (l line) trimmed() line {
	for len(l) > 0 && l[len(l)-1].char == ' ' {
		l = l[:len(l)-1]
	}
	return l
}

// wrap breaks a text into lines where Unicode allows, and breaks a word that is too long wherever it must.
func (d *Document) wrap(c Cell, width float64) (lines []line) {
	room := width / c.Style.size()
	var current line
	end := func() {
		lines = append(lines, current.trimmed())
		current = nil
	}
	for rest, state := strings.TrimSpace(c.Text), -1; rest != ""; {
		var text string
		var forced bool
		text, rest, forced, state = uniseg.FirstLineSegmentInString(rest, state)
		word := line(d.shape(text, c.Style.isBold()))
		if len(current) > 0 && current.width()+word.trimmed().width() > room {
			end()
		}
		used := current.width()
		for _, g := range word {
			used += g.width
			if used > room && g.char != ' ' && len(current) > 0 {
				end()
				used = g.width
			}
			current = append(current, g)
		}
		if forced {
			end()
		}
	}
	return lines
}

// draw writes a line from a point on its baseline, a run of one font at a time.
func (d *Document) draw(l line, style Style, x, y float64) {
	c := style.colour(d.accent)
	d.file.SetTextColor(c.r, c.g, c.b)
	l = d.leftToRight(l, style.isBold())
	for len(l) > 0 && d.err == nil {
		var run []rune
		for _, g := range l {
			if g.font != l[0].font {
				break
			}
			run = append(run, g.char)
		}
		d.setFont(l[0].font, style.size())
		d.file.SetXY(x, y)
		d.check(d.file.Text(string(run)))
		x += l[:len(run)].width() * style.size()
		l = l[len(run):]
	}
}
