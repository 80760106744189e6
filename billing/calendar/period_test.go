package calendar_test

import (
	"testing"
	"time"

	"meterbook/billing/calendar"
)

func zone(t *testing.T, name string) *time.Location {
	t.Helper()
	z, err := time.LoadLocation(name)
	if err != nil {
		t.Fatal(err)
	}
	return z
}

func at(t *testing.T, text string, z *time.Location) time.Time {
	t.Helper()
	parsed, err := calendar.ParseTime(text, z)
	if err != nil {
		t.Fatal(err)
	}
	return parsed
}

func TestDaysFollowTheZone(t *testing.T) {
	for _, c := range []struct {
		zone, date, start string
		hours             int
	}{
		{"America/New_York", "2026-03-08", "2026-03-08T00:00:00-05:00", 23},
		{"America/New_York", "2026-11-01", "2026-11-01T00:00:00-04:00", 25},
		{"America/New_York", "2060-03-14", "2060-03-14T00:00:00-05:00", 23},
		{"America/Sao_Paulo", "2018-11-04", "2018-11-04T01:00:00-02:00", 23}, // No midnight.
		{"America/Havana", "2026-11-01", "2026-11-01T00:00:00-04:00", 25},    // Two midnights.
		{"America/New_York", "2040-12-31", "2040-12-31T00:00:00-05:00", 24},
		{"Australia/Adelaide", "2041-01-01", "2041-01-01T00:00:00+10:30", 24},
		{"Asia/Kathmandu", "2026-01-01", "2026-01-01T00:00:00+05:45", 24},
	} {
		z := zone(t, c.zone)
		day := calendar.Day.At(at(t, c.date+" 12:00", z), z)
		if start, hours := day.Start.Format(time.RFC3339), len(calendar.Hour.Split(day, z)); start != c.start || hours != c.hours {
			t.Errorf("%s %s starts at %s and has %d hours", c.zone, c.date, start, hours)
		}
	}
}

func TestPeriodsLeaveNoGapAndNeverOverlap(t *testing.T) {
	for name, year := range map[string]int{
		"America/New_York": 2040, "America/Santiago": 2026, "Australia/Lord_Howe": 2026, "Pacific/Apia": 2011, "America/St_Johns": 2006,
		"Australia/Adelaide": 2040,
	} {
		z := zone(t, name)
		for _, cycle := range []calendar.Cycle{calendar.Hour, calendar.Day, calendar.Month} {
			p := cycle.At(time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC), z)
			for end := p.End.AddDate(1, 0, 5); p.End.Before(end); {
				next, last := cycle.At(p.End, z), cycle.At(p.End.Add(-time.Microsecond), z)
				if !next.Start.Equal(p.End) || next.Length() <= 0 || !last.Start.Equal(p.Start) {
					t.Fatalf("%s, %s: %v ends as %v and is followed by %v", name, cycle, p, last, next)
				}
				p = next
			}
		}
	}
}

func TestAddMonths(t *testing.T) {
	z := zone(t, "America/New_York")
	for _, c := range []struct {
		from   string
		months int
		want   string
	}{
		{"2026-01-31 09:30", 1, "2026-02-28T09:30:00-05:00"},
		{"2026-01-31 09:30", 2, "2026-03-31T09:30:00-04:00"},
		{"2026-01-31 09:30", 25, "2028-02-29T09:30:00-05:00"},
		{"2026-02-08 02:30", 1, "2026-03-08T03:00:00-04:00"}, // Skipped.
		{"2026-10-01 01:30", 1, "2026-11-01T01:30:00-04:00"}, // Repeated.
	} {
		if got := calendar.AddMonths(at(t, c.from, z), c.months, z).Format(time.RFC3339); got != c.want {
			t.Errorf("%s + %d: got %s, want %s", c.from, c.months, got, c.want)
		}
	}
}

func TestParseTime(t *testing.T) {
	z := zone(t, "Asia/Shanghai")
	for _, text := range []string{"2026-04-01", "2026-04-01 00:00", "2026-04-01T00:00:00.000", "2026-03-31T16:00:00Z", "2026-03-31 17:00:00+01:00"} {
		if got := at(t, text, z); !got.Equal(time.Date(2026, 3, 31, 16, 0, 0, 0, time.UTC)) {
			t.Errorf("%s: got %s", text, got)
		}
	}
	for _, text := range []string{"", "01/04/2026", "2026-02-30"} {
		if _, err := calendar.ParseTime(text, z); err == nil {
			t.Errorf("%q was taken for a time", text)
		}
	}
}

func TestParseWait(t *testing.T) {
	for text, want := range map[string]time.Duration{"0h": 0, "5m": 5 * time.Minute, "2d": 48 * time.Hour, "604800s": 168 * time.Hour} {
		if got, err := calendar.ParseWait(text); err != nil || got != want {
			t.Errorf("%s: got %s, %v", text, got, err)
		}
	}
	for _, text := range []string{"5", "-1h", "1.5h", "3651d", "999999999999d", "99999999999999999999s"} {
		if _, err := calendar.ParseWait(text); err == nil {
			t.Errorf("%q was taken for a wait", text)
		}
	}
}
