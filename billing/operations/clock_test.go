package operations_test

import (
	"testing"
	"time"

	"meterbook/billing/operations"
)

func TestClockWatch(t *testing.T) {
	const day, year = 24 * time.Hour, 365 * 24 * time.Hour
	start := time.Date(2026, 4, 1, 0, 0, 0, 0, time.UTC)
	settled := operations.ClockRecord{SettledThrough: start}
	jumped := operations.ClockRecord{SettledThrough: start, Jump: operations.ClockJump{Expected: start, Found: start.Add(year)}}
	type reading struct{ uptime, wall, want time.Duration } // The last two count from start.
	for name, c := range map[string]struct {
		record   operations.ClockRecord
		readings []reading
	}{
		"a long run":               {settled, []reading{{0, 0, 0}, {year, year, year}}},
		"weeks of downtime":        {settled, []reading{{0, 21 * day, 21 * day}}},
		"steps of a day":           {settled, []reading{{0, 0, 0}, {0, day, day}, {0, 2 * day, 2 * day}, {0, day, day}}},
		"ahead and back":           {settled, []reading{{0, 0, 0}, {1, year, 1}, {day, year + day - 1, day}, {day, day + 5, day + 5}}},
		"behind and back":          {settled, []reading{{0, 0, 0}, {1, -year, 1}, {2, 2, 2}}},
		"started ahead, put right": {settled, []reading{{0, 3 * day, 3 * day}, {5, 5, 5}}},
		"restarted while ahead":    {jumped, []reading{{0, year + day, day}, {0, day, day}}},
		"restarted once put right": {jumped, []reading{{0, 21 * day, 21 * day}}},
		"confirmed": {operations.ClockRecord{Confirmed: start.Add(year)}, []reading{
			{0, 0, 0}, {1, year, year}, {3*day + 1, year + 3*day, year + 3*day}, {3*day + 1, 2 * year, year + 3*day},
		}},
	} {
		var watch operations.ClockWatch
		for i, r := range c.readings {
			now, jump := watch.Read(start.Add(r.wall), r.uptime, c.record)
			if !now.Equal(start.Add(r.want)) || jump.IsZero() != (r.wall == r.want) {
				t.Errorf("%s, reading %d: got %s with %+v, want %s", name, i, now, jump, start.Add(r.want))
			}
		}
	}
}
