package calendar

import "time"

// Wall returns the first instant at which the zone's clocks show the date and
// time of day. If they skip it, that is the instant they jump. time.Date makes
// no such promise, and some zones have days without a midnight.
func Wall(year int, month time.Month, day int, clock time.Duration, zone *time.Location) time.Time {
	wanted := time.Date(year, month, day, 0, 0, 0, 0, time.UTC).Add(clock)
	// No zone is a day from UTC, so the search starts before the answer.
	for from := wanted.Add(-24 * time.Hour).In(zone); ; {
		_, offset := from.Zone()
		_, until := from.ZoneBounds()
		t := wanted.Add(-time.Duration(offset) * time.Second).In(zone)
		switch {
		case t.Before(from):
			return from
		// Past a zone's table of transitions, Go reports no later bound on the last day of a leap year.
		case !until.After(from) || t.Before(until):
			return t
		}
		from = until
	}
}

// AddMonths returns the same local time and day of the month some months later, or the last day of a shorter month:
// 31 January gives 28 February, and with two months 31 March.
func AddMonths(t time.Time, months int, zone *time.Location) time.Time {
	t = t.In(zone)
	year, month, day := t.Date()
	month += time.Month(months)
	lastDay := time.Date(year, month+1, 0, 0, 0, 0, 0, time.UTC).Day()
	return Wall(year, month, min(day, lastDay), timeOfDay(t), zone)
}

// DaysFrom returns the given local time of day, on the date that is some days after t's.
func DaysFrom(t time.Time, days int, clock time.Duration, zone *time.Location) time.Time {
	year, month, day := t.In(zone).Date()
	return Wall(year, month, day+days, clock, zone)
}

func timeOfDay(t time.Time) time.Duration {
	hour, minute, second := t.Clock()
	return time.Duration(hour*3600+minute*60+second)*time.Second + time.Duration(t.Nanosecond())
}
