package words

import (
	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/views/locale"
)

// Dates names the first and the last day of a span, as a document prints them.
func Dates(l locale.Locale, span calendar.Period) string { return dayRange(l, "invoice.dates", span) }

// DayRange names the first and the last day of a span, in words.
func DayRange(l locale.Locale, span calendar.Period) string {
	return dayRange(l, "explorer.range", span)
}

func dayRange(l locale.Locale, message string, span calendar.Period) string {
	first, last := l.Date(span.Start), l.Date(span.End.Add(-billing.Precision))
	if first == last || !span.End.After(span.Start) {
		return first
	}
	return l.T(message, "first", first, "last", last)
}
