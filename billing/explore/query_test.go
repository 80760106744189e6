package explore_test

import (
	"testing"
	"time"
	_ "time/tzdata"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/explore"
)

// newYork has a day of 23 hours on 8 March 2026, and one of 25 on 1 November.
var newYork = must(time.LoadLocation("America/New_York"))

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// at reads a time in New York. An empty text is the zero time.
func at(text string) time.Time {
	if text == "" {
		return time.Time{}
	}
	return must(calendar.ParseTime(text, newYork))
}

func span(start, end string) calendar.Period { return calendar.Period{Start: at(start), End: at(end)} }

func isSame(a, b calendar.Period) bool { return a.Start.Equal(b.Start) && a.End.Equal(b.End) }

func TestARangeDefaultsToSuitItsStep(t *testing.T) {
	now := at("2026-03-20 23:30")
	for name, c := range map[string]struct {
		step        calendar.Cycle
		given, want calendar.Period
	}{
		"2 days of hours":       {calendar.Hour, span("", ""), span("2026-03-19", "2026-03-21")},
		"30 days":               {calendar.Day, span("", ""), span("2026-02-19", "2026-03-21")},
		"6 months":              {calendar.Month, span("", ""), span("2025-10-01", "2026-03-21")},
		"a start runs to today": {calendar.Day, span("2026-03-01", ""), span("2026-03-01", "2026-03-21")},
		"a start in the future": {calendar.Day, span("2026-05-01", ""), span("2026-05-01", "2026-05-02")},
		"30 days up to an end":  {calendar.Day, span("", "2026-02-01"), span("2026-01-02", "2026-02-01")},
		"6 months up to an end": {calendar.Month, span("", "2026-01-01"), span("2025-07-01", "2026-01-01")},
		"both ends stay":        {calendar.Hour, span("2026-01-05", "2026-01-09"), span("2026-01-05", "2026-01-09")},
	} {
		q := explore.Query{Span: c.given, Zone: newYork, Step: c.step}.WithDefaults(now)
		if !isSame(q.Span, c.want) {
			t.Errorf("%s: got %v, want %v", name, q.Span, c.want)
		}
	}
}

func TestEachStepHasALongestRange(t *testing.T) {
	for _, c := range []struct {
		step       calendar.Cycle
		start, end string
		badField   string
	}{
		{calendar.Hour, "2026-03-08", "2026-03-09", ""}, // 23 hours are a day.
		{calendar.Hour, "2026-11-01", "2026-11-15", ""}, // 14 days and an hour.
		{calendar.Hour, "2026-03-01", "2026-03-16", "from"},
		{calendar.Day, "2026-01-01", "2027-01-02", ""},
		{calendar.Day, "2026-01-01", "2027-01-03", "from"},
		{calendar.Month, "2026-01-01", "2028-01-02", ""},
		{calendar.Month, "2026-01-01", "2028-01-03", "from"},
		{calendar.Month, "0001-01-02", "9999-01-01", "from"},
		{calendar.Day, "2026-01-02", "2026-01-02", "to"},
		{calendar.Day, "2026-01-05", "2026-01-02", "to"},
	} {
		err := explore.Query{Span: span(c.start, c.end), Zone: newYork, Step: c.step}.Check()
		if billing.FieldOf(err) != c.badField {
			t.Errorf("%+v: %v", c, err)
		}
	}
}

func TestARangeIsComparedWithAsManyMonthsOrDays(t *testing.T) {
	for _, c := range []struct{ start, end, previousStart string }{
		{"2026-03-01", "2026-04-01", "2026-02-01"},
		{"2026-02-01", "2026-05-01", "2025-11-01"},
		{"2026-03-01", "2026-03-31", "2026-01-30"},
		{"2026-03-08", "2026-03-09", "2026-03-07"},
		{"2026-03-10", "2026-03-17", "2026-03-03"},
	} {
		got := explore.Query{Span: span(c.start, c.end), Zone: newYork}.Previous()
		if !isSame(got, span(c.previousStart, c.start)) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}
