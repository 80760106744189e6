package notation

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

// dateOrders has the positions of the year, month and day in dmy, mdy and ymd.
var dateOrders = [3][3]int{{2, 1, 0}, {2, 0, 1}, {0, 1, 2}}

// readDate reads an upper-case date under each order, and writes the results like 2026-04-01.
func readDate(text string) Readings {
	parts := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(" ,./-", r) })
	parts = slices.DeleteFunc(parts, func(part string) bool { return part == "AT" || nameNumber(dayNames, part) > 0 })
	var r Readings
	if len(parts) != 3 {
		return r
	}
	for i, order := range dateOrders {
		r.ByStyle[i] = isoDate(parts[order[0]], parts[order[1]], parts[order[2]])
	}
	hasName := slices.ContainsFunc(parts, func(part string) bool { return nameNumber(monthNames, part) > 0 })
	if hasName || len(parts[0]) == 4 {
		// Such a date fits a file in any order, and says nothing about the order of the others.
		own := slices.IndexFunc(r.ByStyle[:], func(date string) bool { return date != "" })
		for i, date := range r.ByStyle {
			if date == "" && own >= 0 {
				r.ByStyle[i] = r.ByStyle[own]
			}
		}
	}
	// No country writes 04.03.2026 or 04-Mar-26 with anything but the day first.
	r.FirstIsUsual = hasName || strings.Count(text, ".") >= 2 && len(parts[2]) == 4
	return r
}

func isoDate(year, month, day string) string {
	if n := nameNumber(monthNames, month); n > 0 {
		month = strconv.Itoa(n)
		day = strings.TrimRight(day, "STNDRH") // 1st, 2nd, 3rd, 4th.
	}
	if len(year) == 2 {
		year = "20" + year
	}
	if len(year) != 4 || len(month) > 2 || len(day) > 2 || !AllDigits(year+month+day) {
		return ""
	}
	t := time.Date(atoi(year), time.Month(atoi(month)), atoi(day), 0, 0, 0, 0, time.UTC)
	if int(t.Month()) != atoi(month) || t.Day() != atoi(day) {
		return ""
	}
	return t.Format(time.DateOnly)
}

// nameNumber returns the position, from 1, of the name that a word spells or abbreviates, or 0.
func nameNumber(names []string, word string) int {
	if len(word) < 3 || IsDigit(word[0]) {
		return 0
	}
	return 1 + slices.IndexFunc(names, func(name string) bool { return strings.HasPrefix(name, word) })
}
