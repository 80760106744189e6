package locale

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"meterbook/billing/book"
	"meterbook/billing/calendar"
)

// layoutPlaceholders are what any of the layout.* messages may use.
var layoutPlaceholders = []string{"Year", "Month", "MM", "MonthName", "MonthShort", "Day", "DD", "Time"}

func isLayout(id string) bool { return strings.HasPrefix(id, "layout.") }

const clockLayout = "15:04"

// format writes a time by a layout.* message, with the time of day in a layout of package time.
func (l Locale) format(t time.Time, id, clock string) string {
	t = t.In(l.Zone)
	month := t.Format("01")
	return l.T(id,
		"Year", t.Format("2006"), "Month", strconv.Itoa(int(t.Month())), "MM", month,
		"MonthName", l.T("month."+month), "MonthShort", l.T("month_short."+month),
		"Day", strconv.Itoa(t.Day()), "DD", t.Format("02"), "Time", t.Format(clock))
}

// Date is like 4 April 2018.
func (l Locale) Date(t time.Time) string { return l.format(t, "layout.date", clockLayout) }

// Day is a short date without its year, for an axis.
func (l Locale) Day(t time.Time) string { return l.format(t, "layout.day", clockLayout) }

// Month is like April 2018.
func (l Locale) Month(t time.Time) string { return l.format(t, "layout.month", clockLayout) }

// ShortMonth is like Apr, for an axis.
func (l Locale) ShortMonth(t time.Time) string {
	return l.T("month_short." + t.In(l.Zone).Format("01"))
}

// Clock is the time of day.
func (l Locale) Clock(t time.Time) string { return t.In(l.Zone).Format(clockLayout) }

// Stamp is a short date and time, for a column whose heading names the zone.
func (l Locale) Stamp(t time.Time) string { return l.format(t, "layout.stamp", clockLayout) }

// Second is Stamp to the second.
func (l Locale) Second(t time.Time) string { return l.format(t, "layout.stamp", time.TimeOnly) }

// Time is a date and time with its zone.
func (l Locale) Time(t time.Time) string { return l.Zoned(l.format(t, "layout.time", clockLayout), t) }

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
		return l.format(p.Start, "layout.time", clockLayout) + "–" + l.Clock(p.End)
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
