package operations_test

import (
	"testing"
	"time"

	"meterbook/billing/operations"
)

func TestNumberFloor(t *testing.T) {
	dayOne := time.Date(2025, time.January, 2, 0, 0, 0, 0, time.UTC)
	for _, c := range []struct {
		name          string
		now           time.Time
		highest, want int64
	}{
		{"86,400 seconds in", dayOne, 7, 8_640_000_000},
		{"the same backup a second later", dayOne.Add(time.Second), 7, 8_640_100_000},
		{"a backup from after that", dayOne.Add(time.Minute), 8_640_100_007, 8_646_000_000},
		{"numbers from a clock that was ahead", dayOne, 9_000_000_000, 17_640_000_000},
		{"a clock that was never set", time.Unix(0, 0), 7, 0},
	} {
		got, err := operations.NumberFloor(c.now, c.highest)
		if got != c.want || (err != nil) != (c.want == 0) {
			t.Errorf("%s: got %d and %v, want %d", c.name, got, err, c.want)
		}
	}
}
