package simulation

import (
	"cmp"
	"slices"
	"time"
)

// model is one account, kept by the rules as plainly as they can be written.
// It plans nothing ahead: at every tick it looks at everything.
type model struct {
	zone       *time.Location
	now        instant
	lastLook   instant
	downUntil  instant // While the server is down, money moves on time, but nobody is told and nothing is stopped.
	lastBilled instant

	products      []*product
	resources     []*resource
	subscriptions []*subscription
	events        []*event
	holders       map[string]*resource // The latest resource with each id.

	terms        terms
	earlierTerms []endedTerms
	creditLimit  number
	cash         number
	grants       []*grant
	debts        []*debt
	bills        int
	writeOffs    []*given
	overdueSince instant
	sales        []sale
	rounding     number // What invoices' rounding has taken and not given back.

	paymentDays              int
	invoices                 []issued
	invoicedTo               instant
	withheld                 []sale // Refunds that undid a write-off, and that no invoice holds yet.
	carried                  number // The debt that it had on leaving its payment terms.
	carriedUntil             instant
	pausedUntil, restartedAt instant

	redemptions []*redemption
	commitments []*commitment
	shortfalls  map[*period]number
}

func newModel(now instant, zone *time.Location) *model {
	return &model{
		zone: zone, now: now, lastLook: now, terms: terms{zero, zero}, creditLimit: zero, cash: zero, rounding: zero,
		shortfalls: map[*period]number{}, holders: map[string]*resource{}, carried: zero,
	}
}

type resource struct {
	id, plan             string
	product              *product
	phases               []phase
	byAdmin              bool
	forDebt, forExpiry   instant // Since when it has been suspended for each.
	announced            instant // Its release, until the last warning.
	warnedOf, releasedAt instant
	previous             *resource // It had the id before.
	foreign              bool      // It is another account's.
}

type phase struct {
	from        instant
	plan, state string
}

func (r *resource) state() string {
	switch {
	case r.releasedAt != never:
		return "released"
	case r.byAdmin || r.forDebt != never || r.forExpiry != never:
		return "suspended"
	}
	return "active"
}

func (r *resource) record(now instant) {
	if last := len(r.phases) - 1; last < 0 || r.phases[last].plan != r.plan || r.phases[last].state != r.state() {
		r.phases = append(r.phases, phase{now, r.plan, r.state()})
	}
}

func (r *resource) at(t instant) phase {
	for _, p := range slices.Backward(r.phases) {
		if p.from <= t {
			return p
		}
	}
	return phase{plan: r.phases[0].plan}
}

func isPrepaid(plan string) bool { return plan == "small" || plan == "large" }

func (m *model) mayJoin(p *product, plan string) bool {
	return !isPrepaid(plan) || slices.ContainsFunc(m.subscriptions, func(s *subscription) bool {
		return s.product == p && s.plan == plan && s.state == "active"
	})
}

func (m *model) create(id string, p *product, plan string) bool {
	if m.overdueSince != never || m.owed().Sign() > 0 || !m.mayJoin(p, plan) || !m.hasRoomFor(p, "", plan) {
		return false
	}
	m.holders[id] = &resource{id: id, product: p, plan: plan, phases: []phase{{m.now, plan, "active"}}, previous: m.holders[id]}
	m.resources = append(m.resources, m.holders[id])
	return true
}

func (m *model) move(r *resource, plan string) bool {
	if r.releasedAt != never || plan != r.plan && (!m.mayJoin(r.product, plan) || !m.hasRoomFor(r.product, r.plan, plan)) {
		return false
	}
	r.plan = plan
	return true
}

// work does all that is due: what time has brought, then each product's bills and what follows from them.
func (m *model) work() {
	m.look()
	for _, p := range m.products {
		if m.settle(p) {
			m.look()
		}
	}
}

// running returns the subscriptions that have not been released, the first to expire first.
func (m *model) running() []*subscription {
	running := slices.DeleteFunc(slices.Clone(m.subscriptions), func(s *subscription) bool { return s.state == "released" })
	slices.SortStableFunc(running, func(a, b *subscription) int { return cmp.Compare(a.expires, b.expires) })
	return running
}

func (m *model) look() {
	m.expireCredit()
	running := m.running() // If the money is enough for only one, it goes to the one that ends first.
	for _, s := range running {
		m.attempt(s)
	}
	m.startTerms(running)
	m.lastLook = m.now
	if m.now < m.downUntil {
		return
	}
	for _, s := range running {
		m.expire(s)
		s.awaitedUntil = never
	}
	m.endCarriedDebt()
	m.overdueSince = m.since(m.overdueSince, m.owed().Sign() > 0)
	m.endPause(running)
	var seatless []*resource
	for _, p := range m.products {
		seatless = append(seatless, m.seatless(p)...)
	}
	for _, r := range m.resources {
		if r.releasedAt == never {
			m.enforce(r, running, slices.Contains(seatless, r))
			r.record(m.now)
		}
	}
	for _, s := range running {
		due := never
		if at := m.deadline(s.lockedAt, s.product.keepExpired); s.state == "expired" && at != never {
			due = max(at, s.awaitedUntil)
		}
		covered := slices.ContainsFunc(running, func(o *subscription) bool {
			return o.state == "active" && o.product == s.product && o.plan == s.plan
		})
		if covered && due != never { // It needs no last warning.
			if s.announced = max(s.announced, s.warnedOf, due); m.now >= s.announced {
				s.state = "released"
			}
		} else if m.warningHasRun(&s.warnedOf, keepPromise(&s.announced, s.warnedOf, due)) {
			s.state = "released"
		}
	}
}

// since returns from when something has been so. Nothing is backdated.
func (m *model) since(began instant, is bool) instant {
	if !is {
		return never
	}
	return cmp.Or(began, m.now)
}

func (m *model) enforce(r *resource, running []*subscription, seatless bool) {
	p, covered, paidUntil := r.product, !isPrepaid(r.plan), never
	var last *subscription
	for _, s := range running {
		if s.product == p && s.plan == r.plan {
			covered, paidUntil = covered || s.coversAt(m.now) && !seatless, max(paidUntil, s.expires)
			if !s.coversAt(m.now) {
				last = s
			}
		}
	}
	covered = covered || r.forExpiry == never && m.isPaused()
	if !covered && r.forExpiry == never && p.fallBack {
		r.plan, covered, paidUntil = "basic", true, never
		if last != nil {
			last.fellBack = append(last.fellBack, r)
		}
	}
	suspendAt := m.deadline(m.overdueSince, p.suspendAfter)
	inDebt := r.forDebt != never && m.overdueSince != never || suspendAt != never && m.now >= suspendAt
	r.forDebt, r.forExpiry = m.since(r.forDebt, inDebt), m.since(r.forExpiry, !covered)

	due := never
	if r.forDebt != never {
		due = m.deadline(max(r.forDebt, paidUntil), p.keepOverdue)
	}
	forExpiry := m.deadline(r.forExpiry, p.keepExpired)
	byExpiry := forExpiry != never && (due == never || forExpiry <= due)
	if byExpiry {
		due = forExpiry
	}
	awaitsLock := slices.ContainsFunc(running, func(s *subscription) bool {
		return s.product == p && s.plan == r.plan && s.coversAt(m.now) && s.lockedAt == m.restartedAt+day
	})
	if due != never || !m.isPaused() && !awaitsLock { // What was announced outlasts a pause.
		due = keepPromise(&r.announced, r.warnedOf, due)
	}
	if byExpiry && last != nil {
		last.awaitedUntil = max(last.awaitedUntil, due)
	}
	if m.warningHasRun(&r.warnedOf, due) {
		r.releasedAt = m.now
	}
}

// keepPromise keeps a release from moving earlier than it was announced.
func keepPromise(announced *instant, warnedOf, due instant) instant {
	if due != never && warnedOf == never {
		due = max(due, *announced)
	}
	*announced = due
	return due
}

// warningHasRun announces a release a day ahead, and reports when it has come.
// One that is put off, or that passed during downtime, is announced again.
func (m *model) warningHasRun(announced *instant, due instant) bool {
	if due == never || due > *announced || m.now > *announced+tick {
		*announced = never
	}
	if *announced == never && due != never && m.now >= due-day {
		*announced = max(due, m.now+day)
	}
	return *announced != never && m.now >= *announced
}
