package simulation

import (
	"cmp"
	"maps"
	"slices"
)

// termRules are the keys of a product that change how subscriptions work. The zero value has none of them.
type termRules struct {
	byTerm    bool  // A change is prorated by the term's own hours.
	quarterly bool  // Three months cost two and a half.
	covers    bool  // Each resource on the large plan takes a seat.
	fallBack  bool  // At expiry, resources move to the basic plan.
	trial     span  // Of the small plan.
	mostSmall int64 // The most seats of the small plan; zero for any number.
}

// seats is some units of a plan.
type seats struct {
	plan  string
	units int64
}

// paidChange is the seats that a term was bought with, where they differ from those of the term before.
type paidChange struct {
	at instant
	seats
}

// monthlyFor returns what a seat costs for each month of a term.
func (m *model) monthlyFor(p *product, plan string, months int) number {
	monthly := p.pricesAt(m.now).monthly[plan]
	switch {
	case months == 0: // A trial.
		return zero
	case months == 3 && p.quarterly:
		return div(mul(monthly, ratio(5, 2)), whole(3))
	}
	return monthly
}

// hourly returns what some seats cost for an hour of a term, or of a part of one.
func (t term) hourly(byTerm bool, units int64) number {
	monthly := mul(t.unitPrice, whole(units))
	monthly = sub(monthly, percent(monthly, t.discount))
	if !byTerm {
		return div(monthly, whole(720))
	}
	length := t.to - t.from
	return mul(monthly, ratio((length+15*day)/(30*day), (length+hour-1)/hour))
}

func (p *product) allows(s seats) bool {
	return s.plan != "small" || p.mostSmall == 0 || s.units <= p.mostSmall
}

// last returns the seats of a subscription's last paid term, and next those that a renewal would buy.
func (s *subscription) last() seats {
	if n := len(s.changes); n > 0 {
		return s.changes[n-1].seats
	}
	return s.seats
}

func (s *subscription) next() seats {
	next := seats{cmp.Or(s.scheduled.plan, s.last().plan), cmp.Or(s.scheduled.units, s.last().units)}
	if next.plan == "small" && s.last().plan != "small" && s.product.mostSmall == 1 && s.scheduled.units == 0 {
		next.units = 1
	}
	return next
}

func (m *model) startTrial(s *subscription) bool {
	p := s.product
	if s.plan != "small" || p.trial == 0 || p.tried {
		return false
	}
	p.tried = true
	s.state, s.began, s.expires = "active", m.now+p.trial, m.now+p.trial
	s.terms = []term{{from: m.now, to: s.expires, unitPrice: zero, discount: zero, seats: s.seats}}
	m.planAttempts(s)
	return true
}

func (m *model) schedule(s *subscription, next seats) bool {
	after := *s
	after.scheduled = next
	if after.next() == after.last() {
		after.scheduled = seats{}
	}
	if s.state == "released" || !m.canBuyScheduled(&after) {
		return false
	}
	*s = after
	return true
}

func (m *model) canBuyScheduled(s *subscription) bool {
	return s.next() == s.last() || s.product.allows(s.next()) && m.keepsRoom(s.product, func(v *view) {
		own := v.of(s.id)
		own.state, own.changes = "active", append(slices.Clone(own.changes), paidChange{s.expires, s.next()})
	})
}

// view is a copy of what decides whether a product's large plan has enough seats, to try a step on.
type view struct {
	now           instant
	subscriptions []subscription // The first to expire comes first.
	resources     map[string]int64
}

func (m *model) view(p *product) *view {
	v := &view{now: m.now, resources: map[string]int64{}}
	for _, s := range m.running() {
		if s.product == p {
			v.subscriptions = append(v.subscriptions, *s)
		}
	}
	for _, r := range m.live(p) {
		v.resources[r.plan]++
	}
	return v
}

func (m *model) live(p *product) []*resource {
	return slices.DeleteFunc(slices.Clone(m.resources), func(r *resource) bool { return r.product != p || r.releasedAt != never })
}

func (v *view) of(id string) *subscription {
	return &v.subscriptions[slices.IndexFunc(v.subscriptions, func(s subscription) bool { return s.id == id })]
}

func (s *subscription) coversAt(t instant) bool { return s.state == "active" || t < s.lockedAt }

// lacking returns how many more resources than seats the large plan has.
func (v *view) lacking() int64 {
	lacking := v.resources["large"]
	for _, s := range v.subscriptions {
		if s.plan == "large" && s.coversAt(v.now) {
			lacking -= s.units
		}
	}
	return lacking
}

// isFollowed reports whether the resources go along if a subscription leaves its plan at a time.
func (v *view) isFollowed(s *subscription, to string, at instant) bool {
	return to != s.plan && !slices.ContainsFunc(v.subscriptions, func(o subscription) bool {
		return o.id != s.id && o.plan == s.plan && o.state == "active" && o.expires > at
	})
}

func (v *view) change(s *subscription, to seats, at instant) {
	if v.isFollowed(s, to.plan, at) {
		v.resources[to.plan] += v.resources[s.plan]
		v.resources[s.plan] = 0
	}
	s.seats = to
}

// moment is now, or when one subscription's paid change takes effect.
type moment struct {
	subscription string
	at           instant
}

// shortages returns what the large plan lacks now, and after each paid change to or from it.
func (v *view) shortages() map[moment]int64 {
	all := map[moment]int64{{}: v.lacking()}
	for {
		var first *subscription
		for i, s := range v.subscriptions {
			if len(s.changes) > 0 && (first == nil || s.changes[0].at < first.changes[0].at) {
				first = &v.subscriptions[i]
			}
		}
		if first == nil {
			return all
		}
		change, from := first.changes[0], first.plan
		first.changes = first.changes[1:]
		v.change(first, change.seats, change.at)
		if from == "large" || change.plan == "large" {
			all[moment{first.id, change.at}] = v.lacking()
		}
	}
}

// keepsRoom reports whether a step adds to no shortage of seats.
func (m *model) keepsRoom(p *product, step func(*view)) bool {
	if !p.covers {
		return true
	}
	before, v := m.view(p).shortages(), m.view(p)
	step(v)
	after := v.shortages()
	maps.DeleteFunc(after, func(when moment, lacking int64) bool { return lacking <= max(before[when], 0) })
	return len(after) == 0
}

// hasRoomFor reports whether a resource can go on a plan from another, which is empty if it is new.
func (m *model) hasRoomFor(p *product, from, to string) bool {
	return !isPrepaid(to) || m.keepsRoom(p, func(v *view) {
		v.resources[from]--
		v.resources[to]++
	})
}

// put moves resources onto a prepaid plan, from a time on, as far as there are seats.
func (m *model) put(p *product, plan string, from instant, wanted func(*resource) bool) {
	for _, r := range m.live(p) {
		if wanted(r) && (plan != "large" || !p.covers || m.view(p).lacking() < 0) {
			r.plan = plan
			r.record(max(from, r.phases[len(r.phases)-1].from))
			p.touch(from, true)
		}
	}
}

// startTerms makes the paid changes that have come, and takes back the resources of a renewed subscription.
func (m *model) startTerms(running []*subscription) {
	for _, s := range running {
		for len(s.changes) > 0 && s.changes[0].at <= m.now {
			change, left := s.changes[0], s.plan
			followed := m.view(s.product).isFollowed(s, change.plan, change.at)
			s.seats, s.changes = change.seats, s.changes[1:]
			m.put(s.product, s.plan, change.at, func(r *resource) bool { return followed && r.plan == left })
		}
	}
	for _, s := range running {
		if s.state == "active" && len(s.fellBack) > 0 && m.now >= m.downUntil {
			m.put(s.product, s.plan, m.now, func(r *resource) bool { return r.plan == "basic" && slices.Contains(s.fellBack, r) })
			s.fellBack = nil
		}
	}
}

// seatless returns the resources that an expiry has left without a seat. Those that run come first, by age.
func (m *model) seatless(p *product) (left []*resource) {
	if !p.covers {
		return nil
	}
	v := m.view(p)
	spare := v.resources["large"] - v.lacking()
	lapsed := slices.ContainsFunc(v.subscriptions, func(s subscription) bool { return s.plan == "large" && !s.coversAt(m.now) })
	for _, held := range []bool{false, true} {
		for _, r := range m.live(p) {
			switch {
			case r.plan != "large" || held != (r.forExpiry != never):
			case spare <= 0 && (held || lapsed):
				left = append(left, r)
			default:
				spare--
			}
		}
	}
	return left
}
