package notation

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"meterbook/billing/calendar"
)

// Timestamp is a time as it is written in a cell, before the date order and the zone are applied.
type Timestamp struct {
	Day   time.Time // Midnight in UTC. Zero if the date depends on the order.
	Dates Readings  // The date under each order, if Day is zero.
	Clock time.Duration
	Zone  *time.Location // Nil if the cell names none.
}

// In returns the instant, taking a zone for it if the cell names none.
func (s Timestamp) In(fallback *time.Location) time.Time {
	if s.Zone == time.UTC {
		return s.Day.Add(s.Clock).In(fallback)
	}
	year, month, day := s.Day.Date()
	return calendar.Wall(year, month, day, s.Clock, cmp.Or(s.Zone, fallback)).In(fallback)
}

// String writes the time in one way, however the cell spelled it. It takes no zone for a cell that names none.
func (s Timestamp) String() string {
	if s.Zone != nil {
		return s.In(time.UTC).Format(time.RFC3339Nano)
	}
	return s.In(time.UTC).Format("2006-01-02T15:04:05.999999999")
}

func timestampOf(t time.Time, zone *time.Location) Timestamp {
	day := t.UTC().Truncate(24 * time.Hour)
	return Timestamp{Day: day, Clock: t.Sub(day), Zone: zone}
}

var (
	chineseUnits = strings.NewReplacer(
		"年", "-", "月", "-", "日", " ", "号", " ", "时", ":", "時", ":", "点", ":", "分", ":", "秒", "",
	)
	clockPattern = regexp.MustCompile(`^(.*?)(?:T|[\s,_]+|\s*(上午|下午)\s*)` +
		`(\d{1,2}):(\d\d?)(?::(\d\d?)(?:[.,](\d{1,9}))?)?:?\s*(?:([AP])\.?M\b\.?)?\s*(.*)$`)
	zonePattern      = regexp.MustCompile(`^(?:Z|UTC|GMT|(?:UTC|GMT)?\s*([+-])(\d\d?)(?::?([0-5]\d))?(?:\s+[A-Z]{3,5})?)$`)
	unixPattern      = regexp.MustCompile(`^(1\d{9})(\d{3}|\d{6}|\d{9})?(?:\.(\d{1,20}))?$`)
	timeOfDayPattern = regexp.MustCompile(`^(?:上午|下午)?\s*\d\d?(?:$|[:：时時点])`)
)

// ReadTimestamp reads a date, with or without a time of day and a zone.
func ReadTimestamp(text string) (Timestamp, error) {
	if s, ok := readStandard(text); ok {
		return s, nil
	}
	if len(text) <= maxValueBytes {
		if s, ok := readExponent(text); ok {
			return s, nil
		}
		rest, named := cutZoneName(norm.NFKC.String(text))
		if s, ok := readFreeForm(fromServerLog(Trim(chineseUnits.Replace(strings.ToUpper(rest))))); ok {
			s.Zone = cmp.Or(s.Zone, named)
			return s, nil
		}
	}
	if _, isClock := ReadTimeOfDay(text); isClock && !AllDigits(text) {
		return Timestamp{}, fmt.Errorf("%.60q has no date; name the column that has it, like --map date=Day", text)
	}
	if whole, _, _ := strings.Cut(strings.Replace(text, ",", ".", 1), "."); len(whole) == 5 && AllDigits(whole) {
		return Timestamp{}, fmt.Errorf(
			"%.60q looks like a spreadsheet's day number; format the column as date and time, and save again", text)
	}
	return Timestamp{}, fmt.Errorf("%.60q is not a time; write it like 2026-04-01 09:30:00, "+
		"with an offset like +08:00 if it is not in the book's zone", text)
}

// ReadTimeOfDay reads a time without a date, or a whole hour, for a table that has the date in another column.
func ReadTimeOfDay(text string) (Timestamp, bool) {
	if len(text) > maxValueBytes || !timeOfDayPattern.MatchString(text) {
		return Timestamp{}, false
	}
	if AllDigits(text) {
		text += ":00"
	}
	s, err := ReadTimestamp("1 JAN 2000 " + text)
	return Timestamp{Clock: s.Clock, Zone: s.Zone}, err == nil
}

// readStandard is the fast path for the formats that programs write, which is most files.
func readStandard(text string) (Timestamp, bool) {
	layouts := []string{"2006/1/2 15:04", "20060102", "20060102150405", "20060102T150405"}
	var zone *time.Location
	switch {
	case len(text) < 8:
		return Timestamp{}, false
	case len(text) > 10 && text[10] == ' ' && text[4] == '-':
		layouts = []string{time.DateTime}
	case strings.Contains(text, "T") && (strings.ContainsAny(text, "Z+") || strings.LastIndexByte(text, '-') > 10):
		layouts = []string{time.RFC3339, "20060102T150405Z0700"}
		zone = time.UTC
	case AllDigits(text[:8]):
		if match := unixPattern.FindStringSubmatch(text); match != nil {
			return timestampOf(time.Unix(int64(atoi(match[1])), int64(fraction(match[2]+match[3]))), time.UTC), true
		}
	}
	for _, layout := range layouts {
		if t, err := time.Parse(layout, text); err == nil && t.Year() > 1 {
			return timestampOf(t, zone), true
		}
	}
	return Timestamp{}, false
}

// readFreeForm reads a date and time as people and spreadsheets write them.
func readFreeForm(text string) (s Timestamp, ok bool) {
	date := text
	if match := clockPattern.FindStringSubmatch(text); match != nil {
		date = match[1]
		s.Clock, ok = readClock(match[3], match[4], match[5], match[2]+match[7])
		if !ok {
			return s, false
		}
		s.Clock += fraction(match[6])
		s.Zone, ok = readZone(match[8])
		if !ok {
			return s, false
		}
	}
	s.Dates = readDate(date)
	return s, s.Dates.Any()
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

// LooksLikeTime reports whether a cell is a time that cannot also be read as a number.
func LooksLikeTime(text string) bool {
	return len(text) >= 6 && !AllDigits(text) && !ReadNumber(text).Any() && IsTime(text)
}

// IsTime reports whether a cell can be read as a time.
func IsTime(text string) bool {
	_, err := ReadTimestamp(text)
	return err == nil
}

// fraction reads the first nine digits after a second's decimal mark.
func fraction(digits string) time.Duration { return time.Duration(atoi((digits + "000000000")[:9])) }

// atoi reads a few digits that have already been validated. An empty text gives zero.
func atoi(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}
