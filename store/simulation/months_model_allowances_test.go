package simulation

import (
	"slices"
)

// termRun is a subscription from its purchase, or a renewal after expiry, for as long as it has no gap.
type termRun struct {
	id             string
	began, expires instant
	paidFrom       instant // The end of its trial, or else when it began.
	paidMonths     int
	auto           bool
	states         []runState
	next           runState // What is scheduled for the next term, if it has a plan.
}

// runState is what a subscription holds from some time.
type runState struct {
	at    instant
	plan  string
	units int64
}

// allowanceSpan is a billing month or a period. A month can be shorter than the full one that it lies in.
// A bill sees it with what was known before its period's end.
type allowanceSpan struct{ from, to, fullStart, fullEnd, known instant }

// monthOf returns the month of a subscription's own term around a time.
func (m *monthsModel) monthOf(r *termRun, t instant) (from, to instant) {
	from, to = r.began, r.paidFrom
	for n := 1; to <= t; n++ {
		from, to = to, m.monthsAfter(r.paidFrom, n)
	}
	return from, to
}

func (m *monthsModel) months() (all []allowanceSpan) {
	for t := m.calendar[0].start; t <= m.now; {
		var oldest *termRun
		full := m.calendar[slices.IndexFunc(m.calendar, func(p *period) bool { return t < p.end })]
		month := allowanceSpan{from: t, to: full.end, fullStart: full.start, fullEnd: full.end}
		for _, r := range slices.Backward(m.runs) {
			if r.began <= t && t < r.expires {
				oldest = r
			}
		}
		if oldest != nil {
			month.fullStart, month.fullEnd = m.monthOf(oldest, t)
			month.to = min(month.fullEnd, oldest.expires)
			if t < oldest.paidFrom { // Other plans earn no faster during a trial.
				month.fullStart = month.fullEnd - (m.monthsAfter(oldest.began, 1) - oldest.began)
			}
		}
		for _, r := range m.runs {
			if oldest == nil && t < r.began && r.began < r.expires {
				month.to = min(month.to, r.began)
			}
		}
		all, t = append(all, month), month.to
	}
	return all
}

// earned returns how many of a plan's allowances the subscriptions earn in a span. By months, a unit earns one over
// each month of its own term, and otherwise over the span.
func (m *monthsModel) earned(plan string, s allowanceSpan, byMonths bool) number {
	sum := zero
	for _, r := range m.runs {
		states := slices.DeleteFunc(slices.Clone(r.states), func(state runState) bool { return state.at >= s.known })
		for i, state := range states {
			end := s.to // The time still to come counts as it is now, unless the subscription has ended.
			if i+1 < len(states) {
				end = min(end, states[i+1].at)
			}
			if r.expires < s.known {
				end = min(end, r.expires)
			}
			for t := max(s.from, state.at); t < end && state.plan == plan; {
				from, to := s.fullStart, s.fullEnd
				if byMonths {
					from, to = m.monthOf(r, t)
				}
				next := min(to, end)
				if to >= s.known {
					next = end
				}
				sum, t = add(sum, ratio(state.units*(next-t), to-from)), next
			}
		}
	}
	return sum
}

// shareOn returns the part of a full span for which any of some resources is on a plan.
func shareOn(plan string, resources []*resource, s allowanceSpan) number {
	cuts := []instant{s.from, s.to}
	for _, r := range resources {
		for _, p := range r.phases {
			cuts = append(cuts, min(max(p.from, s.from), s.to))
		}
	}
	slices.Sort(cuts)
	var length span
	for i, t := range cuts[:len(cuts)-1] {
		if slices.ContainsFunc(resources, func(r *resource) bool {
			p := r.at(min(t, s.known-1))
			return p.plan == plan && (p.state == "active" || p.state == "suspended")
		}) {
			length += cuts[i+1] - t
		}
	}
	return ratio(length, s.fullEnd-s.fullStart)
}

// included is what a resource gets of a charge, or with no id, what the account does. It counts hours up to a time.
func (m *monthsModel) included(e edition, charge, id string, s allowanceSpan, until instant) number {
	sum := zero
	for name, plan := range e.plans {
		amount := whole(plan.included[charge])
		sum = add(sum, mul(amount, m.earned(name, s, e.charges[charge].accumulates)))
		for _, r := range m.resources {
			if isPrepaid(name) || id != "" && id != r.id {
				continue
			}
			share := shareOn(name, []*resource{r}, s)
			if plan.hourly[charge] {
				share = activeHours(r, s.from, min(s.to, until), func(p phase) bool { return p.plan == name })
			}
			sum = add(sum, mul(amount, share))
		}
	}
	return sum
}

func (m *monthsModel) credit(e edition, s allowanceSpan) number {
	sum := zero
	for name, plan := range e.plans {
		share := shareOn(name, m.resources, s)
		if isPrepaid(name) {
			share = m.earned(name, s, true)
		}
		sum = add(sum, m.book.round(mul(plan.credit, share), m.book.rounding))
	}
	return sum
}
