package simulation

import "slices"

// slowClock is how long before its resource's start an event can be dated.
const slowClock span = 5 * 60

func (r *resource) start() instant { return r.phases[0].from }

// ownerOf returns which of the resources that have had an id gets an event.
func (m *model) ownerOf(id string, e *event) *resource {
	r := m.holders[id]
	for r.previous != nil {
		outlasts := e.started <= r.previous.releasedAt // It began in the earlier one's life.
		if outlasts && e.started >= r.start() || !outlasts && e.at >= r.start()-slowClock {
			break
		}
		r = r.previous
	}
	if e.at < r.start()-slowClock { // It is older than them all.
		return m.holders[id]
	}
	return r
}

// startEarlier fails if that reaches into the life of the account's own earlier resource with the same id.
func (m *model) startEarlier(r *resource, start instant) bool {
	for old := r.previous; old != nil; old = old.previous {
		if !old.foreign && start < old.releasedAt {
			return false
		}
	}
	plan := r.at(r.start()).plan
	if isPrepaid(plan) {
		plan = "basic"
	}
	r.phases = slices.Insert(r.phases, 0, phase{start, plan, "active"})
	r.product.touch(start, true)
	return true
}

func (m *model) isPaused() bool { return m.now < m.pausedUntil }

// deadline returns when a wait for a suspension or a release ends. It runs again in full after a pause.
func (m *model) deadline(from instant, wait span) instant {
	if from == never || m.isPaused() {
		return never
	}
	return after(max(from, m.restartedAt), wait)
}

// endPause restarts the deadlines, and gives a day more to the resources that the pause kept running after an expiry.
func (m *model) endPause(running []*subscription) {
	if m.isPaused() || m.restartedAt >= m.pausedUntil && m.restartedAt != m.now {
		return
	}
	m.restartedAt = m.now
	for i, s := range running {
		outlasted := slices.ContainsFunc(running[i+1:], func(o *subscription) bool { return o.product == s.product && o.plan == s.plan })
		spared := slices.ContainsFunc(m.live(s.product), func(r *resource) bool { return r.plan == s.plan && r.forExpiry == never })
		if s.state == "expired" && s.lockedAt <= m.pausedUntil && spared && !outlasted {
			s.lockedAt = m.now + day
		}
	}
}

// obstacles returns what keeps the account from being closed, apart from its cash.
func (m *model) obstacles(forfeitCredit bool) (codes []string) {
	if slices.ContainsFunc(m.resources, func(r *resource) bool { return r.releasedAt == never }) {
		codes = append(codes, "resources_running")
	}
	if slices.ContainsFunc(m.running(), func(s *subscription) bool { return s.expires > m.now || s.mode == "auto" }) {
		codes = append(codes, "subscriptions_running")
	}
	if !forfeitCredit && m.credit().Cmp(ratio(1, 100)) >= 0 {
		codes = append(codes, "credit_left")
	}
	return codes
}

// forfeitCredit has the credit that is left expire now.
func (m *model) forfeitCredit() {
	for _, g := range m.grants {
		if !g.expired && g.left.Sign() > 0 {
			g.expires = m.now
		}
	}
	m.expireCredit()
}

// absorbRemainder takes a closed account's cash to zero, and reports whether that was no more than rounding can leave.
func (m *model) absorbRemainder() bool {
	remainder := m.cash
	m.cash, m.debts = zero, nil
	return most(remainder, negate(remainder)).Cmp(ratio(1, 10)) < 0
}
