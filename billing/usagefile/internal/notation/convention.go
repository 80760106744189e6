package notation

import (
	"fmt"
	"slices"
	"strings"

	"meterbook/billing"
)

// Readings are a cell's value under each style of a convention. The value is "" under a style that does not fit the
// cell.
type Readings struct {
	ByStyle      [3]string
	FirstIsUsual bool // Written this way, the cell usually has the first style.
}

// Any reports whether the cell has a value under some style.
func (r Readings) Any() bool { return r.ByStyle != [3]string{} }

// sample is a cell that may be ambiguous, with its place for the error message.
type sample struct {
	Readings
	text, place string
}

// Convention is a choice that a file makes once for all its cells: the order
// of a date's parts, or the decimal mark.
type Convention struct {
	flag, noun string
	styles     []string
	chosen     int // The index of the style that the flag names, or -1.
	ruledOut   [3]bool
	resolved   bool
	samples    []sample // The first cell of each pattern, to be checked once all rows are seen.
}

// DateOrder returns the convention for dates. It is left to the file if none is chosen.
func DateOrder(chosen string) (Convention, error) {
	return newConvention("--dates", "a date", chosen, "dmy", "mdy", "ymd")
}

// DecimalMark returns the convention for numbers. It is left to the file if none is chosen.
func DecimalMark(chosen string) (Convention, error) {
	return newConvention("--decimal", "a number", chosen, "point", "comma")
}

func newConvention(flag, noun, chosen string, styles ...string) (Convention, error) {
	c := Convention{flag: flag, noun: noun, styles: styles, chosen: slices.Index(styles, strings.ToLower(chosen))}
	if chosen != "" && c.chosen < 0 {
		return c, billing.Invalidf("", "%s must be %s, not %.20q", flag, strings.Join(styles, " or "), chosen)
	}
	return c, nil
}

// Read returns a cell's value. Until the convention is resolved it returns "", and only rules out the styles that
// do not fit the cell.
func (c *Convention) Read(text string, r Readings, place func() string) (string, error) {
	s := sample{Readings: r, text: text}
	switch {
	case !r.Any():
		return "", fmt.Errorf("%.60q is not %s", text, c.noun)
	case c.chosen >= 0 && r.ByStyle[c.chosen] == "":
		return "", fmt.Errorf("%.60q is not %s under %s %s", text, c.noun, c.flag, c.styles[c.chosen])
	case c.chosen >= 0:
		return r.ByStyle[c.chosen], nil
	case c.resolved:
		return c.decide(s)
	}
	for i, value := range r.ByStyle {
		c.ruledOut[i] = c.ruledOut[i] || value == ""
	}
	if !slices.ContainsFunc(c.samples, func(other sample) bool { return other.pattern() == r.pattern() }) {
		s.place = place()
		c.samples = append(c.samples, s)
	}
	return "", nil
}

// MarkMixed records that the file mixes styles, so that no cell decides how another is read.
func (c *Convention) MarkMixed() { c.ruledOut = [...]bool{true, true, true} }

// pattern summarises which styles fit a cell and which agree. Cells with the same pattern are equally ambiguous.
func (r Readings) pattern() [7]bool {
	a, b, c := r.ByStyle[0], r.ByStyle[1], r.ByStyle[2]
	return [...]bool{a == "", b == "", c == "", a == b, b == c, a == c, r.FirstIsUsual}
}

// Resolve ends the first pass, and refuses a file in which any cell is still ambiguous.
func (c *Convention) Resolve() error {
	c.resolved = true
	for _, s := range c.samples {
		if _, err := c.decide(s); err != nil {
			return billing.Invalidf("", "%s: %v", s.place, err)
		}
	}
	return nil
}

func (c *Convention) decide(s sample) (string, error) {
	if s.FirstIsUsual && !c.ruledOut[0] && s.ByStyle[0] != "" {
		return s.ByStyle[0], nil
	}
	// In a file that mixes styles, a cell is accepted only if it is unambiguous on its own.
	mixed := !slices.Contains(c.ruledOut[:], false)
	var values, flags []string
	for i, value := range s.ByStyle {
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
