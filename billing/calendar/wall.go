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
		// Past its table of changes, Go has no bound ahead on a leap year's last day.
		case !until.After(from) || t.Before(until):
			return t
		}
		from = until
	}
}

// AddMonths keeps the local time of day and the day of the month, or takes the
// month's last day: 31 January gives 28 February, and with two months 31 March.
func AddMonths(t time.Time, months int, zone *time.Location) time.Time {
	t = t.In(zone)
	year, month, day := t.Date()
	month += time.Month(months)
	lastDay := time.Date(year, month+1, 0, 0, 0, 0, 0, time.UTC).Day()
	return Wall(year, month, min(day, lastDay), timeOfDay(t), zone)
}

// DaysFrom returns the time of day on the date so many days from t's.
func DaysFrom(t time.Time, days int, clock time.Duration, zone *time.Location) time.Time {
	year, month, day := t.In(zone).Date()
	return Wall(year, month, day+days, clock, zone)
}

func timeOfDay(t time.Time) time.Duration {
	hour, minute, second := t.Clock()
	return time.Duration(hour*3600+minute*60+second)*time.Second + time.Duration(t.Nanosecond())
}
