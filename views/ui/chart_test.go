package ui

import (
	"strings"
	"testing"
)

func TestASeriesKeepsItsColourAndSharesItOnlyWhenNoneIsSpare(t *testing.T) {
	for want, c := range map[string]Chart{
		"c0 c1 c2":                   {Series: make([]string, 3)},
		"c2 c1 c0":                   {Series: make([]string, 3), Colours: map[int]int{0: 2, 2: 0}},
		"c1 c0":                      {Series: make([]string, 2), Colours: map[int]int{0: 1, 1: 9}},
		"c7 c0 c1 c2 c3 c4 c5 c6 c0": {Series: make([]string, 9), Colours: map[int]int{0: 7}},
	} {
		if got := strings.Join(c.palette(), " "); got != want {
			t.Errorf("colours %v gave %s, want %s", c.Colours, got, want)
		}
	}
}
