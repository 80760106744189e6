package locale

import (
	"fmt"
	"time"

	"meterbook/billing/book"
	"meterbook/billing/calendar"
)

func (l Locale) format(t time.Time, layout string) string { return t.In(l.Zone).Format(layout) }

// Date is like 4 April 2018.
func (l Locale) Date(t time.Time) string { return l.format(t, l.T("layout.date")) }

// Day is a short date without its year, for an axis.
func (l Locale) Day(t time.Time) string { return l.format(t, l.T("layout.day")) }

// Month is like April 2018.
func (l Locale) Month(t time.Time) string { return l.format(t, l.T("layout.month")) }

// Clock is the time of day.
func (l Locale) Clock(t time.Time) string { return l.format(t, "15:04") }

// Stamp is a short date and time, for a column whose heading names the zone.
func (l Locale) Stamp(t time.Time) string { return l.format(t, l.T("layout.stamp")) }

// Second is Stamp to the second.
func (l Locale) Second(t time.Time) string { return l.Stamp(t) + l.format(t, ":05") }

// Time is a date and time with its zone.
func (l Locale) Time(t time.Time) string { return l.Zoned(l.format(t, l.T("layout.time")), t) }

// Zoned adds the zone's offset at a time to a text.
func (l Locale) Zoned(text string, t time.Time) string {
	_, seconds := t.In(l.Zone).Zone()
	offset, sign := "UTC", "+"
	if seconds < 0 {
		seconds, sign = -seconds, "−"
	}
	if seconds != 0 {
		offset += fmt.Sprint(sign, seconds/3600)
	}
	if minutes := seconds % 3600 / 60; minutes != 0 {
		offset += fmt.Sprintf(":%02d", minutes)
	}
	return l.T("time.zoned", "time", text, "zone", offset)
}

// In returns the locale in a zone, whatever the reader chose.
func (l Locale) In(zone *time.Location) Locale {
	l.Zone = zone
	return l
}

// Period names a billing period. That is always in its book's zone.
func (l Locale) Period(b *book.Book, p calendar.Period) string {
	switch l = l.In(b.Zone); b.Cycle {
	case calendar.Month:
		return l.Month(p.Start)
	case calendar.Day:
		return l.Date(p.Start)
	default:
		return l.format(p.Start, l.T("layout.time")) + "–" + l.Clock(p.End)
	}
}

// Left is a length of time in its largest sensible unit, rounded down.
func (l Locale) Left(d time.Duration) string {
	switch {
	case d >= 48*time.Hour:
		return l.N("count.days", int64(d/(24*time.Hour)))
	case d >= time.Hour:
		return l.N("count.hours", int64(d/time.Hour))
	}
	return l.N("count.minutes", int64(max(d, 0)/time.Minute))
}
