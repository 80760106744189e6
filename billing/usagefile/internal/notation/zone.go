package notation

import (
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/text/unicode/norm"

	"meterbook/billing/calendar"
)

var (
	zoneName      = regexp.MustCompile(`[A-Z][a-z]+(?:/[A-Z][\w-]+){1,2}`)
	trailingZone  = regexp.MustCompile(`^(.*?)\s*[ \[](` + zoneName.String() + `)\]?$`)
	offsetInTitle = regexp.MustCompile(`(?i)(?:(?:UTC|GMT) ?|\()([+-]\d\d?(?::?\d\d)?)`)

	// localZones are the words for a zone that do not settle its offset: CST is used in China, Cuba and Chicago, and
	// many an export says PST all summer.
	localZones = strings.Fields(`pst pdt pt mst mdt mt cst cdt ct est edt et akst hst ast nst brt cet cest mez mesz eet eest
		wet west bst ist msk jst kst hkt sgt ict wib pht aest aedt awst nzst nzdt sast pacific mountain central eastern`)

	loadedZones sync.Map // By name. Loading one takes longer than reading a row.
)

func loadZone(name string) *time.Location {
	if zone, ok := loadedZones.Load(name); ok {
		return zone.(*time.Location)
	}
	zone, err := calendar.ParseZone(name)
	if err != nil {
		return nil
	}
	loadedZones.Store(name, zone)
	return zone
}

// cutZoneName splits a time like 2026-04-01 09:30 Europe/Paris. The zone is nil if the text ends in none.
func cutZoneName(text string) (string, *time.Location) {
	if match := trailingZone.FindStringSubmatch(text); match != nil {
		if zone := loadZone(match[2]); zone != nil {
			return match[1], zone
		}
	}
	return text, nil
}

// TitleZone returns the zone that a column's header names, like "Created (UTC)" or time_utc. If the header names one
// in a way that does not settle the offset, it returns that word instead.
func TitleZone(title string) (zone *time.Location, unclear string) {
	title = norm.NFKC.String(title)
	if match := offsetInTitle.FindStringSubmatch(title); match != nil {
		if zone = loadZone(match[1]); zone == nil {
			return nil, match[1]
		}
		return zone, ""
	}
	if zone = loadZone(zoneName.FindString(title)); zone != nil {
		return zone, ""
	}
	if strings.Contains(title, "北京时间") {
		return loadZone("Asia/Shanghai"), ""
	}
	for _, word := range Words(title) {
		switch {
		case word == "utc" || word == "gmt" || word == "z" || word == "zulu":
			return time.UTC, ""
		case slices.Contains(localZones, word):
			return nil, strings.ToUpper(word)
		}
	}
	return nil, ""
}
