package calendar

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

var offsetPattern = regexp.MustCompile(`^(?i:UTC|GMT)?([+-])(0?\d|1[0-4])(?::?([0-5]\d))?$`)

// ParseZone reads a zone's name, like UTC or Europe/Paris, or an offset from UTC, like +08:00 or UTC-5.
func ParseZone(text string) (*time.Location, error) {
	if match := offsetPattern.FindStringSubmatch(text); match != nil {
		hours, _ := strconv.Atoi(match[1] + match[2]) // The pattern matches only digits, and no minutes are zero.
		minutes, _ := strconv.Atoi(match[1] + match[3])
		return time.FixedZone(text, hours*3600+minutes*60), nil
	}
	if strings.EqualFold(text, "UTC") {
		return time.UTC, nil
	}
	zone, err := time.LoadLocation(text)
	if err != nil || text == "" || strings.EqualFold(text, "local") {
		return nil, fmt.Errorf("%.60q is not a time zone; use a name like UTC or America/New_York, or an offset like +08:00", text)
	}
	return zone, nil
}
