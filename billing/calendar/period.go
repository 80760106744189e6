// Package calendar cuts time into the hours, days and months of a time zone.
package calendar

import (
	"time"
	_ "time/tzdata" // A book's zone must not depend on what the host has installed.
)

// Cycle is the length of a period.
type Cycle string

// The cycles, named as in a price book.
const (
	Hour  Cycle = "hour"
	Day   Cycle = "day"
	Month Cycle = "month"
)

// InMonth is the number of periods in a standard month of 30 days, which is also the month that orders use.
func (c Cycle) InMonth() int64 { return map[Cycle]int64{Hour: 720, Day: 30, Month: 1}[c] }

// Period includes its start and excludes its end.
type Period struct {
	Start time.Time `json:"start"`
	End   time.Time `json:"end"`
}

// Contains reports whether t is in the period.
func (p Period) Contains(t time.Time) bool { return !t.Before(p.Start) && t.Before(p.End) }

// Length is how long the period really lasts; a day can have 23 or 25 hours.
func (p Period) Length() time.Duration { return p.End.Sub(p.Start) }

// Overlap returns the intersection of two periods. Its length is zero if they do not overlap.
func (p Period) Overlap(q Period) Period {
	start := Later(p.Start, q.Start)
	return Period{Start: start, End: Later(start, Earlier(p.End, q.End))}
}

// At returns the period of the cycle that contains t in the zone.
func (c Cycle) At(t time.Time, zone *time.Location) Period {
	t = t.In(zone)
	year, month, day := t.Date()
	var p Period
	switch c {
	case Hour:
		return hourAt(t)
	case Day:
		p = Period{Wall(year, month, day, 0, zone), Wall(year, month, day+1, 0, zone)}
	case Month:
		p = Period{Wall(year, month, 1, 0, zone), Wall(year, month+1, 1, 0, zone)}
	}
	if !t.Before(p.End) {
		// A clock set back across midnight repeats a date whose period has ended.
		return c.At(p.End, zone)
	}
	return p
}

// hourAt works from the zone's offset, not the wall clock, so that a repeated
// hour is a period of its own. A change of offset always starts a period.
func hourAt(t time.Time) Period {
	_, offset := t.Zone()
	shift := time.Duration(offset) * time.Second
	start := t.Add(shift).Truncate(time.Hour).Add(-shift)
	p := Period{Start: start, End: start.Add(time.Hour)}
	since, until := t.ZoneBounds()
	if since.After(p.Start) && offsetChangesAt(since) {
		p.Start = since
	}
	if until.After(t) && until.Before(p.End) && offsetChangesAt(until) {
		p.End = until
	}
	return p
}

// offsetChangesAt reports whether the zone's offset really changes at t. Once a zone's table of transitions has run
// out, Go also reports a bound at each New Year.
func offsetChangesAt(t time.Time) bool {
	_, before := t.Add(-time.Second).Zone()
	_, after := t.Zone()
	return before != after
}

// Split returns the periods of the cycle that overlap the span, in order.
func (c Cycle) Split(span Period, zone *time.Location) []Period {
	var periods []Period
	for p := c.At(span.Start, zone); p.Start.Before(span.End); p = c.At(p.End, zone) {
		periods = append(periods, p)
	}
	return periods
}

// Earlier returns the earlier of two times.
func Earlier(a, b time.Time) time.Time {
	if b.Before(a) {
		return b
	}
	return a
}

// Later returns the later of two times.
func Later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}

// Soonest returns the earliest of the times that are set, or the zero time.
func Soonest(times ...time.Time) time.Time {
	var soonest time.Time
	for _, t := range times {
		if !t.IsZero() && (soonest.IsZero() || t.Before(soonest)) {
			soonest = t
		}
	}
	return soonest
}
