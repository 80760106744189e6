package rating

import (
	"slices"
	"sort"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
)

// Resource is the facts about a resource that rating needs.
type Resource struct {
	ID      billing.ResourceID
	Region  billing.RegionID
	History billing.History
}

// Sheet accumulates one account's usage in one period. It keeps totals rather than events, except for levels,
// unique keys and a percentile's samples, which it holds until Finish is called for their resource.
type Sheet struct {
	book   *book.Book
	period calendar.Period
	slots  []calendar.Period
	usage  map[billing.ResourceID]*resourceUsage

	tenures []Tenure
	months  []*monthPart // Empty unless the book uses billing months.
	opening Totals
	until   time.Time // See StopAt.

	precision precision
}

// resourceUsage is one resource's part of a sheet.
type resourceUsage struct {
	records  map[billing.EventType]int64
	tallies  map[tallyKey]*tally
	levels   map[Level]track
	plans    map[lineKey]billing.PlanID // A plan under which its events counted toward each line.
	latest   time.Time                  // The time of its latest event in the period.
	outdated bool                       // See IsOutdated.

	finished bool
	parts    []part // Set by Finish, in place of tallies, levels and plans.
}

type tallyKey struct {
	lineKey
	meter *book.Meter
}

// Open starts a sheet for a period. Its billing months are the calendar's, unless Subscribe is called.
func Open(b *book.Book, period calendar.Period) *Sheet {
	s := &Sheet{book: b, period: period, slots: Slots(b, period), usage: map[billing.ResourceID]*resourceUsage{}}
	s.Subscribe(nil)
	return s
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
			levels:  map[Level]track{},
			plans:   map[lineKey]billing.PlanID{},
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
		p.latest = calendar.Later(p.latest, u.Time)
	}
	plan := planFor(s.book, r.History, u)
	slot := sort.Search(len(s.slots), func(i int) bool { return s.slots[i].End.After(u.Time) })
	for i, m := range u.Kind.Meters {
		switch in := u.inputs[i]; {
		case !in.counts:
		case m.IsLevel():
			for level := range u.levelsOf(m) {
				p.setLevel(level, step{At: u.Time, EarlyBy: u.earlyBy, Value: in.value}, inside)
			}
		case inside && plan != nil:
			for _, charges := range [][]*book.Charge{m.Charges, m.Counters} {
				for _, c := range charges {
					if plan.Has(c) {
						key := lineKey{c, u.ValueIn(c.By), s.monthOf(c, u.Time)}
						s.count(s.tally(p, tallyKey{key, m}, r.Region), slot, u, in.value)
						// The choice is arbitrary, but must not depend on the order of events.
						p.plans[key] = max(p.plans[key], plan.ID)
					}
				}
			}
		}
	}
}

func (p *resourceUsage) setLevel(level Level, to step, inside bool) {
	t := p.levels[level]
	t.Steps = append(t.Steps, to)
	if inside {
		t.Records++
		p.outdated = p.outdated || to.At.Before(t.Summed)
	}
	p.levels[level] = t
}

// Finish frees the memory of a resource that will get no more events.
func (s *Sheet) Finish(r Resource) {
	if p := s.usage[r.ID]; p != nil {
		*p = resourceUsage{records: p.records, parts: s.parts(r), finished: true}
	}
}

// planFor returns the plan that an event counts toward. A task can have
// started under a plan that this version of the book no longer has.
func planFor(b *book.Book, h billing.History, u Usage) *book.Plan {
	if plan := b.Plan(h.PlanAt(u.Began())); plan != nil {
		return plan
	}
	return b.Plan(h.PlanAt(u.Time))
}

func (s *Sheet) tally(p *resourceUsage, key tallyKey, region billing.RegionID) *tally {
	t := p.tallies[key]
	if t != nil {
		return t
	}
	t = &tally{meter: key.meter, counts: counts{Slots: make([]partial, len(s.slots))}}
	if key.charge.Fee != nil {
		prices, charge := s.pricesOf(key.lineKey, region)
		t.fee = func(value exact.Number) exact.Number { return Fee(prices, charge, prices.Region(region), value) }
	}
	if len(s.months) > 1 && key.month == nil {
		t.ByMonth = make([]exact.Number, len(s.months))
	}
	p.tallies[key] = t
	return t
}

func (s *Sheet) count(t *tally, slot int, u Usage, value exact.Number) {
	t.add(slot, u, value, s.book.Zone, &s.precision)
	if t.ByMonth != nil {
		i := s.monthIndex(u.Time)
		t.ByMonth[i] = s.precision.add(t.ByMonth[i], value)
	}
}

// carry starts the sheet with the levels that held at the end of an earlier sheet.
func (s *Sheet) carry(from *Sheet) {
	for id, earlier := range from.usage {
		for level, t := range earlier.levels {
			held := segments(t.Steps, from.period)
			own := s.usageOf(id).levels
			carried := own[level]
			carried.Steps = slices.Insert(carried.Steps, 0, step{At: from.period.Start, Value: held[len(held)-1].value})
			own[level] = carried
		}
	}
}
