package rating

import (
	"slices"
	"sort"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
)

// Resource is the facts about a resource that rating needs.
type Resource struct {
	ID      billing.ResourceID
	Region  billing.RegionID
	History billing.History
}

// Sheet accumulates one account's usage in one period. It keeps totals rather than events, except for levels and
// unique keys, which it holds until Finish is called for their resource.
type Sheet struct {
	book   *book.Book
	period calendar.Period
	slots  []calendar.Period
	usage  map[billing.ResourceID]*resourceUsage

	precision precision
}

// resourceUsage is one resource's part of a sheet.
type resourceUsage struct {
	records map[billing.EventType]int64
	tallies map[tallyKey]*tally
	levels  map[*book.Meter][]step
	plans   map[*book.Charge]billing.PlanID // A plan under which its events counted toward each charge.
	parts   map[*book.Charge]part           // Set by Finish, in place of tallies, levels and plans.
}

type tallyKey struct {
	charge *book.Charge
	meter  *book.Meter
}

// Open starts a sheet for a period.
func Open(b *book.Book, period calendar.Period) *Sheet {
	return &Sheet{book: b, period: period, slots: Slots(b, period), usage: map[billing.ResourceID]*resourceUsage{}}
}

// Slots cuts a period into the bars of its chart: the days of a month, the
// hours of a day, or five minutes of an hour.
func Slots(b *book.Book, period calendar.Period) []calendar.Period {
	switch b.Cycle {
	case calendar.Month:
		return calendar.Day.Split(period, b.Zone)
	case calendar.Day:
		return calendar.Hour.Split(period, b.Zone)
	default:
		var slots []calendar.Period
		for t := period.Start; t.Before(period.End); t = t.Add(5 * time.Minute) {
			slots = append(slots, period.Overlap(calendar.Period{Start: t, End: t.Add(5 * time.Minute)}))
		}
		return slots
	}
}

func (s *Sheet) usageOf(id billing.ResourceID) *resourceUsage {
	p := s.usage[id]
	if p == nil {
		p = &resourceUsage{
			records: map[billing.EventType]int64{},
			tallies: map[tallyKey]*tally{},
			levels:  map[*book.Meter][]step{},
			plans:   map[*book.Charge]billing.PlanID{},
		}
		s.usage[id] = p
	}
	return p
}

// Add counts a resource's event. An event from before the period only sets the opening levels, and one from after
// it is ignored. Of two events at one instant, the one added later wins.
func (s *Sheet) Add(r Resource, u Usage) {
	if !u.Time.Before(s.period.End) {
		return
	}
	p := s.usageOf(r.ID)
	inside := !u.Time.Before(s.period.Start)
	if inside {
		p.records[u.Kind.Type]++
	}
	plan := planFor(s.book, r.History, u)
	slot := sort.Search(len(s.slots), func(i int) bool { return s.slots[i].End.After(u.Time) })
	for i, m := range u.Kind.Meters {
		switch in := u.inputs[i]; {
		case !in.counts:
		case m.IsLevel():
			p.levels[m] = append(p.levels[m], step{at: u.Time, earlyBy: u.earlyBy, value: in.value})
		case inside && plan != nil:
			for _, c := range m.Charges {
				if plan.Has(c) {
					s.tally(p, c, m).add(slot, u, in.value, s.book.Zone)
					// The choice is arbitrary, but must not depend on the order of events.
					p.plans[c] = max(p.plans[c], plan.ID)
				}
			}
		}
	}
}

// Finish frees the memory of a resource that will get no more events.
func (s *Sheet) Finish(r Resource) {
	p := s.usage[r.ID]
	if p == nil {
		return
	}
	parts := map[*book.Charge]part{}
	for _, c := range s.book.Charges {
		parts[c] = s.part(c, r)
	}
	*p = resourceUsage{records: p.records, parts: parts}
}

// planFor returns the plan that an event counts toward. A task can have
// started under a plan that this version of the book no longer has.
func planFor(b *book.Book, h billing.History, u Usage) *book.Plan {
	if plan := b.Plan(h.PlanAt(u.Began())); plan != nil {
		return plan
	}
	return b.Plan(h.PlanAt(u.Time))
}

func (s *Sheet) tally(p *resourceUsage, c *book.Charge, m *book.Meter) *tally {
	t := p.tallies[tallyKey{c, m}]
	if t == nil {
		t = &tally{meter: m, precision: &s.precision, slots: make([]partial, len(s.slots))}
		p.tallies[tallyKey{c, m}] = t
	}
	return t
}

// carry starts the sheet with the levels that held at the end of an earlier sheet.
func (s *Sheet) carry(from *Sheet) {
	for id, earlier := range from.usage {
		for m, steps := range earlier.levels {
			held := segments(steps, from.period)
			p := s.usageOf(id)
			p.levels[m] = slices.Insert(p.levels[m], 0, step{at: from.period.Start, value: held[len(held)-1].value})
		}
	}
}
