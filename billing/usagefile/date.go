package usagefile

import (
	"slices"
	"strconv"
	"strings"
	"time"
)

var (
	monthNames = strings.Fields("JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER")
	dayNames   = strings.Fields("MONDAY TUESDAY WEDNESDAY THURSDAY FRIDAY SATURDAY SUNDAY")
)

// orders has the places of the year, month and day in dmy, mdy and ymd.
var orders = [3][3]int{{2, 1, 0}, {2, 0, 1}, {0, 1, 2}}

// readDate reads an upper-case date in each order, as 2026-04-01.
func readDate(text string) readings {
	parts := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(" ,./-", r) })
	parts = slices.DeleteFunc(parts, func(part string) bool { return part == "AT" || named(dayNames, part) > 0 })
	var r readings
	if len(parts) != 3 {
		return r
	}
	for i, order := range orders {
		r.under[i] = isoDate(parts[order[0]], parts[order[1]], parts[order[2]])
	}
	hasName := slices.ContainsFunc(parts, func(part string) bool { return named(monthNames, part) > 0 })
	if hasName || len(parts[0]) == 4 {
		// Such a date stands beside any other, and says nothing about their order.
		own := slices.IndexFunc(r.under[:], func(date string) bool { return date != "" })
		for i, date := range r.under {
			if date == "" && own >= 0 {
				r.under[i] = r.under[own]
			}
		}
	}
	// No country writes 04.03.2026 or 04-Mar-26 with anything but the day first.
	r.firstIsUsual = hasName || strings.Count(text, ".") >= 2 && len(parts[2]) == 4
	return r
}

func isoDate(year, month, day string) string {
	if n := named(monthNames, month); n > 0 {
		month = strconv.Itoa(n)
		day = strings.TrimRight(day, "STNDRH") // 1st, 2nd, 3rd, 4th.
	}
	if len(year) == 2 {
		year = "20" + year
	}
	if len(year) != 4 || len(month) > 2 || len(day) > 2 || !allDigits(year+month+day) {
		return ""
	}
	t := time.Date(atoi(year), time.Month(atoi(month)), atoi(day), 0, 0, 0, 0, time.UTC)
	if int(t.Month()) != atoi(month) || t.Day() != atoi(day) {
		return ""
	}
	return t.Format(time.DateOnly)
}

// named returns the number, from 1, of the name that a word spells or shortens.
func named(names []string, word string) int {
	if len(word) < 3 || isDigit(word[0]) {
		return 0
	}
	return 1 + slices.IndexFunc(names, func(name string) bool { return strings.HasPrefix(name, word) })
}
