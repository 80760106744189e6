package usagefile

import (
	"fmt"
	"slices"
	"strings"
)

// readings are a cell's value under each style of a convention. The value is "" under a style that does not fit the
// cell.
type readings struct {
	byStyle      [3]string
	firstIsUsual bool // Written this way, the cell usually has the first style.
}

// sample is a cell for a convention to read, with its position for error messages.
type sample struct {
	readings
	text, noun, title string
	position          position
}

// convention is a choice that a file makes once for all its cells: the order
// of a date's parts, or the decimal mark.
type convention struct {
	flag     string
	styles   []string
	chosen   int // The index of the style that the flag names, or -1.
	ruledOut [3]bool
	resolved bool
	samples  []sample // The first cell of each pattern, to be checked once all rows are seen.
}

func newConvention(flag, chosen string, styles ...string) (convention, error) {
	c := convention{flag: flag, styles: styles, chosen: slices.Index(styles, strings.ToLower(chosen))}
	if chosen != "" && c.chosen < 0 {
		return c, refusef("%s must be %s, not %.20q", flag, strings.Join(styles, " or "), chosen)
	}
	return c, nil
}

// read returns a cell's value. Until the convention is resolved it returns "", and only rules out the styles that
// do not fit the cell.
func (c *convention) read(s sample) (string, error) {
	switch {
	case s.byStyle == [3]string{}:
		return "", fmt.Errorf("%.60q is not %s", s.text, s.noun)
	case c.chosen >= 0 && s.byStyle[c.chosen] == "":
		return "", fmt.Errorf("%.60q is not %s under %s %s", s.text, s.noun, c.flag, c.styles[c.chosen])
	case c.chosen >= 0:
		return s.byStyle[c.chosen], nil
	case c.resolved:
		return c.decide(s)
	}
	for i, value := range s.byStyle {
		c.ruledOut[i] = c.ruledOut[i] || value == ""
	}
	if !slices.ContainsFunc(c.samples, func(other sample) bool { return other.pattern() == s.pattern() }) {
		c.samples = append(c.samples, s)
	}
	return "", nil
}

// markMixed records that the file mixes styles, so that no cell decides how another is read.
func (c *convention) markMixed() { c.ruledOut = [...]bool{true, true, true} }

// pattern summarises which styles fit a cell and which agree. Cells with the same pattern are equally ambiguous.
func (r readings) pattern() [7]bool {
	a, b, c := r.byStyle[0], r.byStyle[1], r.byStyle[2]
	return [...]bool{a == "", b == "", c == "", a == b, b == c, a == c, r.firstIsUsual}
}

// resolve ends the first pass, and refuses a file in which any cell is still ambiguous.
func (c *convention) resolve() error {
	c.resolved = true
	for _, s := range c.samples {
		if _, err := c.decide(s); err != nil {
			return refusef("%s, column %.60q: %v", s.position, s.title, err)
		}
	}
	return nil
}

func (c *convention) decide(s sample) (string, error) {
	if s.firstIsUsual && !c.ruledOut[0] && s.byStyle[0] != "" {
		return s.byStyle[0], nil
	}
	// In a file that mixes styles, a cell is accepted only if it is unambiguous on its own.
	mixed := !slices.Contains(c.ruledOut[:], false)
	var values, flags []string
	for i, value := range s.byStyle {
		if value != "" && (mixed || !c.ruledOut[i]) && !slices.Contains(values, value) {
			values = append(values, value)
			flags = append(flags, c.styles[i])
		}
	}
	cause := "nothing else in the file says which"
	switch {
	case len(values) == 1:
		return values[0], nil
	case len(values) == 0:
		return "", fmt.Errorf("%.60q is not written like the rest of the file", s.text)
	case mixed:
		cause = "the file mixes styles"
	}
	return "", fmt.Errorf("%.60q can mean %s, and %s; give %s %s", s.text, strings.Join(values, " or "), cause,
		c.flag, strings.Join(flags, " or "+c.flag+" "))
}
