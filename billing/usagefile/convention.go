package usagefile

import (
	"fmt"
	"slices"
	"strings"
)

// readings are what a cell means under each style of a convention, or "" under
// one that cannot have written it.
type readings struct {
	under        [3]string
	firstIsUsual bool // The spelling itself points to the first style.
}

// sample is a cell that a convention has to read.
type sample struct {
	readings
	text, noun, title string
	place             place
}

// convention is a choice that a file makes once for all its cells: the order
// of a date's parts, or the decimal mark.
type convention struct {
	flag     string
	styles   []string
	told     int // The style that the flag names, or -1.
	ruledOut [3]bool
	settled  bool
	doubts   []sample // The first cell of each shape, to be tried once all are seen.
}

func newConvention(flag, told string, styles ...string) (convention, error) {
	c := convention{flag: flag, styles: styles, told: slices.Index(styles, strings.ToLower(told))}
	if told != "" && c.told < 0 {
		return c, refusef("%s must be %s, not %.20q", flag, strings.Join(styles, " or "), told)
	}
	return c, nil
}

// read learns from a cell until the convention is settled, and then decides it.
func (c *convention) read(s sample) (string, error) {
	switch {
	case s.under == [3]string{}:
		return "", fmt.Errorf("%.60q is not %s", s.text, s.noun)
	case c.told >= 0 && s.under[c.told] == "":
		return "", fmt.Errorf("%.60q is not %s under %s %s", s.text, s.noun, c.flag, c.styles[c.told])
	case c.told >= 0:
		return s.under[c.told], nil
	case c.settled:
		return c.decide(s)
	}
	for i, value := range s.under {
		c.ruledOut[i] = c.ruledOut[i] || value == ""
	}
	if !slices.ContainsFunc(c.doubts, func(other sample) bool { return other.shape() == s.shape() }) {
		c.doubts = append(c.doubts, s)
	}
	return "", nil
}

// distrust stops any cell from deciding another.
func (c *convention) distrust() { c.ruledOut = [...]bool{true, true, true} }

// shape is all that decides whether a cell is ambiguous.
func (r readings) shape() [7]bool {
	a, b, c := r.under[0], r.under[1], r.under[2]
	return [...]bool{a == "", b == "", c == "", a == b, b == c, a == c, r.firstIsUsual}
}

// settle ends the learning, and refuses a file that leaves any cell open.
func (c *convention) settle() error {
	c.settled = true
	for _, s := range c.doubts {
		if _, err := c.decide(s); err != nil {
			return refusef("%s, column %.60q: %v", s.place, s.title, err)
		}
	}
	return nil
}

func (c *convention) decide(s sample) (string, error) {
	if s.firstIsUsual && !c.ruledOut[0] && s.under[0] != "" {
		return s.under[0], nil
	}
	// In a file that mixes styles, a cell can still speak for itself.
	mixed := !slices.Contains(c.ruledOut[:], false)
	var values, flags []string
	for i, value := range s.under {
		if value != "" && (mixed || !c.ruledOut[i]) && !slices.Contains(values, value) {
			values, flags = append(values, value), append(flags, c.styles[i])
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
