package rating

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"meterbook/billing"
)

// Readings is what a sheet has counted of one resource's events, so that another sheet of the same period can go on
// from there instead of reading them again. It is never changed once made. It is stored as JSON, so the names are fixed.
type Readings struct {
	// Depends describes the facts that decided how the events were counted. Other facts make the readings useless.
	Depends string                      `json:"depends"`
	Latest  time.Time                   `json:"latest"` // The time of the latest event.
	Rounded bool                        `json:"rounded,omitempty"`
	Records map[billing.EventType]int64 `json:"records"`
	Tallies []savedTally                `json:"tallies,omitempty"`
	Levels  []savedLevel                `json:"levels,omitempty"`
}

type savedTally struct {
	Charge billing.ChargeID       `json:"charge"`
	By     billing.DimensionValue `json:"by,omitempty"`
	Month  int                    `json:"month,omitempty"`
	Meter  billing.MeterID        `json:"meter"`
	Plan   billing.PlanID         `json:"plan"`
	Counts counts                 `json:"counts"`
}

type savedLevel struct {
	Meter billing.MeterID        `json:"meter"`
	Field string                 `json:"field,omitempty"`
	By    billing.DimensionValue `json:"by,omitempty"`
	Other string                 `json:"other,omitempty"`
	Track track                  `json:"track"`
}

// Size returns roughly how many numbers the readings hold.
func (r *Readings) Size() (size int) {
	for _, t := range r.Tallies {
		size += len(t.Counts.Slots) + len(t.Counts.First)
		for _, samples := range t.Counts.Samples {
			size += len(samples)
		}
	}
	for _, l := range r.Levels {
		size += len(l.Track.Steps)
	}
	return size
}

// Save returns what the sheet has counted of a resource. Call it after adding the period's own events, and before the
// opening levels, which late events of earlier periods can change.
func (s *Sheet) Save(r Resource, now time.Time) *Readings {
	own := s.usageOf(r.ID)
	saved := &Readings{
		Depends: s.depends(r, own.latest), Latest: own.latest, Rounded: s.precision.rounded, Records: maps.Clone(own.records),
	}
	for key, t := range own.tallies {
		saved.Tallies = append(saved.Tallies, savedTally{
			Charge: key.charge.ID, By: keyOf(key.value), Month: max(slices.Index(s.months, key.month), 0),
			Meter: key.meter.ID, Plan: own.plans[key.lineKey], Counts: t.clone(),
		})
	}
	for level, t := range own.levels {
		l := savedLevel{
			Meter: level.Meter.ID, By: keyOf(level.Value), Other: level.Other, Track: s.compact(t, level.Meter, r.History, now),
		}
		for _, d := range level.Meter.Dimensions {
			if level.Value != nil && d.Value(level.Value.Key) == level.Value {
				l.Field = d.Field
			}
		}
		saved.Levels = append(saved.Levels, l)
	}
	return saved
}

// Restore starts a resource from readings that were saved under the same version of the book. It reports false, and
// does nothing, if they were counted under other plans or billing months.
func (s *Sheet) Restore(r Resource, saved *Readings) bool {
	if saved.Depends != s.depends(r, saved.Latest) {
		return false
	}
	own := s.usageOf(r.ID)
	own.latest = saved.Latest
	maps.Copy(own.records, saved.Records)
	s.precision.rounded = s.precision.rounded || saved.Rounded
	for _, t := range saved.Tallies {
		c := s.book.ChargeOrCounter(t.Charge)
		key := lineKey{charge: c, value: c.By.Value(t.By)}
		if c.Accumulate {
			key.month = s.months[t.Month]
		}
		s.tally(own, tallyKey{key, s.book.Meter(t.Meter)}, r.Region).counts = t.Counts.clone()
		own.plans[key] = t.Plan
	}
	for _, l := range saved.Levels {
		t := l.Track
		t.Steps = slices.Clone(t.Steps)
		own.levels[Level{s.book.Meter(l.Meter), s.book.Dimension(l.Field).Value(l.By), l.Other}] = t
	}
	return true
}

// IsOutdated reports whether one of a resource's events has set a level at a time that its restored readings had only
// summed up. They must then be forgotten, and all its events added again.
func (s *Sheet) IsOutdated(r Resource) bool {
	own := s.usage[r.ID]
	return own != nil && own.outdated
}

// Forget drops all that the sheet has counted of a resource.
func (s *Sheet) Forget(r Resource) { delete(s.usage, r.ID) }

// depends describes the billing months, and a resource's phases up to the time of its latest event.
func (s *Sheet) depends(r Resource, latest time.Time) string {
	var text strings.Builder
	for _, m := range s.months {
		fmt.Fprintf(&text, "%d-%d ", m.month.Start.UnixMicro(), m.span.End.UnixMicro())
	}
	// Phases are only ever added, so their number identifies them. The first may be moved back.
	phases := slices.IndexFunc(r.History, func(p billing.Phase) bool { return p.From.After(latest) })
	if phases < 0 {
		phases = len(r.History)
	}
	last := r.History[max(phases-1, 0)]
	fmt.Fprintf(&text, "%d %d %d %s %s", r.History[0].From.UnixMicro(), phases, last.From.UnixMicro(), last.Plan, last.State)
	return text.String()
}
