package calendar

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// maxWait is far above any real policy and far below what overflows a Duration.
const maxWait = 3650 * 24 * time.Hour

var waitPattern = regexp.MustCompile(`^(\d+)([smhd])$`)

// ParseWait reads a length of time such as 5m, 3h or 2d. A day is 24 hours.
func ParseWait(text string) (time.Duration, error) {
	match := waitPattern.FindStringSubmatch(text)
	if match == nil {
		return 0, fmt.Errorf("%q is not a duration; write it like 5m, 3h or 2d", text)
	}
	count, err := strconv.ParseInt(match[1], 10, 64)
	unit := map[string]time.Duration{"s": time.Second, "m": time.Minute, "h": time.Hour, "d": 24 * time.Hour}[match[2]]
	if err == nil && count <= int64(maxWait/unit) {
		return time.Duration(count) * unit, nil
	}
	return 0, fmt.Errorf("%s is over the limit of 3650d", text)
}

// ParseTime reads an ISO 8601 date, or date and time. Without an offset it is
// in the zone.
func ParseTime(text string, zone *time.Location) (time.Time, error) {
	iso := strings.Replace(text, " ", "T", 1)
	if t, err := time.Parse(time.RFC3339Nano, iso); err == nil {
		return t, nil
	}
	for _, layout := range []string{"2006-01-02T15:04:05.999999999", "2006-01-02T15:04", time.DateOnly} {
		if t, err := time.Parse(layout, iso); err == nil {
			return Wall(t.Year(), t.Month(), t.Day(), timeOfDay(t), zone), nil
		}
	}
	return time.Time{}, fmt.Errorf("%.60q is not a time; write it like 2026-04-01T09:30:00Z", text)
}
