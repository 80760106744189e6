package usagefile

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"meterbook/billing/calendar"
)

// timestamp is a time as it is written in a cell, before the date order and the zone are applied.
type timestamp struct {
	day   time.Time // Midnight in UTC. Zero if the date depends on the order.
	dates readings  // The date under each order, if day is zero.
	clock time.Duration
	zone  *time.Location // Nil if the cell names none.
}

func (s timestamp) in(fallback *time.Location) time.Time {
	year, month, day := s.day.Date()
	if s.zone != nil {
		return time.Date(year, month, day, 0, 0, 0, 0, s.zone).Add(s.clock).In(fallback)
	}
	return calendar.Wall(year, month, day, s.clock, fallback)
}

func timestampOf(t time.Time, zone *time.Location) timestamp {
	day := t.UTC().Truncate(24 * time.Hour)
	return timestamp{day: day, clock: t.Sub(day), zone: zone}
}

var (
	chineseUnits = strings.NewReplacer(
		"年", "-", "月", "-", "日", " ", "号", " ", "时", ":", "時", ":", "点", ":", "分", ":", "秒", "",
	)
	clockPattern = regexp.MustCompile(`^(.*?)(?:T|[\s,_]+|\s*(上午|下午)\s*)` +
		`(\d{1,2}):(\d\d?)(?::(\d\d?)(?:[.,](\d{1,9}))?)?:?\s*(?:([AP])\.?M\b\.?)?\s*(.*)$`)
	zonePattern = regexp.MustCompile(`^(?:Z|UTC|GMT|(?:UTC|GMT)?\s*([+-])(\d\d?)(?::?([0-5]\d))?(?:\s+[A-Z]{3,5})?)$`)
	unixPattern = regexp.MustCompile(`^(1\d{9})(?:\.(\d{1,9})|(\d{3}|\d{6}|\d{9}))?$`)
)

func readTimestamp(text string) (timestamp, error) {
	if s, ok := readStandard(text); ok {
		return s, nil
	}
	if len(text) <= maxValueBytes {
		if s, ok := readFreeForm(trim(chineseUnits.Replace(strings.ToUpper(norm.NFKC.String(text))))); ok {
			return s, nil
		}
	}
	if whole, _, _ := strings.Cut(strings.Replace(text, ",", ".", 1), "."); len(whole) == 5 && allDigits(whole) {
		return timestamp{}, fmt.Errorf(
			"%.60q looks like a spreadsheet's day number; format the column as date and time, and save again", text)
	}
	return timestamp{}, fmt.Errorf("%.60q is not a time; write it like 2026-04-01 09:30:00, "+
		"with an offset like +08:00 if it is not in the book's zone", text)
}

// readStandard is the fast path for the formats that programs write, which is most files.
func readStandard(text string) (timestamp, bool) {
	layouts := []string{"2006/1/2 15:04", "20060102", "20060102150405", "20060102T150405"}
	var zone *time.Location
	switch {
	case len(text) < 8:
		return timestamp{}, false
	case len(text) > 10 && text[10] == ' ' && text[4] == '-':
		layouts = []string{time.DateTime}
	case strings.Contains(text, "T") && (strings.ContainsAny(text, "Z+") || strings.LastIndexByte(text, '-') > 10):
		layouts = []string{time.RFC3339, "20060102T150405Z0700"}
		zone = time.UTC
	case allDigits(text[:8]):
		if match := unixPattern.FindStringSubmatch(text); match != nil {
			return timestampOf(time.Unix(int64(atoi(match[1])), int64(fraction(match[2]+match[3]))), time.UTC), true
		}
	}
	for _, layout := range layouts {
		if t, err := time.Parse(layout, text); err == nil && t.Year() > 1 {
			return timestampOf(t, zone), true
		}
	}
	return timestamp{}, false
}

// readFreeForm reads a date and time as people and spreadsheets write them.
func readFreeForm(text string) (s timestamp, ok bool) {
	date := text
	if match := clockPattern.FindStringSubmatch(text); match != nil {
		date = match[1]
		s.clock, ok = readClock(match[3], match[4], match[5], match[2]+match[7])
		if !ok {
			return s, false
		}
		s.clock += fraction(match[6])
		s.zone, ok = readZone(match[8])
		if !ok {
			return s, false
		}
	}
	s.dates = readDate(date)
	return s, s.dates.byStyle != [3]string{}
}

func readClock(hours, minutes, seconds, half string) (time.Duration, bool) {
	h, m, s := atoi(hours), atoi(minutes), atoi(seconds)
	ok := m < 60 && s < 60 && (h < 24 || h == 24 && m+s == 0) && (half == "" || h <= 12)
	switch half {
	case "A", "上午":
		h %= 12
	case "P", "下午":
		h = h%12 + 12
	}
	return time.Duration(h*3600+m*60+s) * time.Second, ok
}

// readZone reads an offset from UTC. It refuses names like CST, which is used in China, Cuba and Chicago.
func readZone(text string) (*time.Location, bool) {
	match := zonePattern.FindStringSubmatch(text)
	if match == nil {
		return nil, text == ""
	}
	offset := atoi(match[2])*3600 + atoi(match[3])*60
	if match[1] == "-" {
		offset = -offset
	}
	return time.FixedZone("", offset), atoi(match[2]) <= 14
}

// looksLikeTime reports whether a cell is a time that cannot also be read as a number.
func looksLikeTime(c cell) bool {
	if len(c.text) < 6 || allDigits(c.text) || readNumber(c.text).byStyle != [3]string{} {
		return false
	}
	_, err := readTimestamp(c.text)
	return err == nil
}

// fraction reads up to nine digits after a second's decimal mark.
func fraction(digits string) time.Duration { return time.Duration(atoi((digits + "000000000")[:9])) }

// atoi reads a few digits that have already been validated. An empty text gives zero.
func atoi(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}
