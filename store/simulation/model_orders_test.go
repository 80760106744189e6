package simulation

import (
	"cmp"
	"slices"
	"time"
)

type subscription struct {
	id, state, mode string
	product         *product
	seats
	scheduled  seats // What is zero stays.
	changes    []paidChange
	fellBack   []*resource
	autoMonths int

	began, expires instant
	months         int // Bought since it began.
	terms          []term
	attempts       []instant
	payments       []payment
	orders         []*sold
	moves          []move

	lockedAt, warnedOf, awaitedUntil instant
	announced                        instant
}

// term keeps the price and discount that it was bought at.
type term struct {
	from, to            instant
	unitPrice, discount number
	months              int // Of the whole term; zero for a trial.
	seats
}

// payment is cash for a stretch of time, with its tax apart. A refund is negative.
type payment struct {
	from, to  instant
	cash, tax number
	rate      number // The tax rate that it was paid at.
	of        *sold
}

// dayOf returns the time of the book's attempts, so many days from the expiry date.
func (m *model) dayOf(s *subscription, days int) instant {
	year, month, date := face(s.expires, m.zone).Date()
	return reaches(time.Date(year, month, date+days, 0, 0, int(s.product.attemptAt), 0, time.UTC), m.zone)
}

func (m *model) monthsAfter(t instant, months int) instant {
	began := face(t, m.zone)
	end := began.AddDate(0, months, 0)
	if end.Day() != began.Day() { // It has spilled out of a shorter month.
		end = end.AddDate(0, 0, -end.Day())
	}
	return reaches(end, m.zone)
}

// order pays for some stretches of time, each given with its price before tax, less some refunds.
// It fails if the balance is short. A refund goes toward the price first, and is cash.
func (m *model) order(s *subscription, charges, refunds []payment) bool {
	sum := func(all []payment) (cash, tax number) {
		cash, tax = zero, zero
		for _, p := range all {
			cash, tax = add(cash, p.cash), add(tax, p.tax)
		}
		return cash, tax
	}
	exactly, _ := sum(charges)
	price := s.product.round(exactly, "up")
	tax := s.product.round(percent(price, m.terms.tax), "up")
	back, backTax := sum(refunds)
	refund := negate(add(s.product.round(back, "down"), s.product.round(backTax, "down")))
	total := add(price, tax)
	o := &sold{at: m.now, writeOffs: len(m.writeOffs), net: price, tax: tax, rate: m.terms.tax, refunded: zero,
		paidLater: map[*grant]number{}}
	cash, paid := m.payOrder(o, most(sub(total, refund), zero))
	if !paid {
		return false
	}
	returned := most(sub(refund, total), zero)
	m.refundOrders(s.orders, returned, func() { m.withhold(returned, s.moves) })
	s.moves = append(s.moves, move{len(m.writeOffs), sub(cash, returned)})
	cash = add(cash, least(refund, total))
	o.cash, o.credit = cash, sub(total, cash)
	if price.Sign() > 0 {
		o.share = div(price, total)
		s.orders = append(s.orders, o)
	}
	m.sell(m.terms.tax, price, tax)
	m.sell(zero, zero, s.product.round(backTax, "down"))
	for _, r := range refunds {
		m.sell(r.rate, mul(s.product.round(back, "down"), div(r.cash, back)), zero)
		r.of.refunded = sub(r.of.refunded, r.cash)
	}
	s.payments = slices.Concat(s.payments, refunds)
	for _, c := range charges {
		if c.cash.Sign() > 0 {
			share := mul(div(cash, total), div(c.cash, exactly))
			o.payments = append(o.payments, payment{c.from, c.to, mul(price, share), mul(tax, share), m.terms.tax, o})
		}
	}
	s.payments = append(s.payments, o.payments...)
	return true
}

func (m *model) purchase(s *subscription, months int, trial bool, moving []*resource) bool {
	p, v := s.product, m.view(s.product)
	for _, r := range moving {
		v.resources[r.plan]--
		v.resources[s.plan]++
	}
	if !p.allows(s.seats) || p.covers && s.plan == "large" && v.lacking() > s.units {
		return false
	}
	s.moves = []move{{len(m.writeOffs), zero}}
	if trial && !m.startTrial(s) || !trial && !m.addTerm(s, months) {
		return false
	}
	m.subscriptions = append(m.subscriptions, s)
	for _, r := range moving {
		r.plan = s.plan
	}
	return true
}

// addTerm is a purchase or a renewal.
func (m *model) addTerm(s *subscription, months int) bool {
	if s.state == "released" || !m.canBuyScheduled(s) {
		return false
	}
	next, p, bought := *s, s.product, s.next()
	if s.state != "active" {
		start := max(m.now, m.downUntil) // Nothing resumes while the server is down.
		next.began, next.expires, next.months, next.terms, next.payments = start, start, 0, nil, nil
	}
	next.months += months
	t := term{next.expires, m.monthsAfter(next.began, next.months), m.monthlyFor(p, bought.plan, months), m.terms.discount, months, bought}
	list := p.round(mul(t.unitPrice, whole(t.units*int64(months))), "up")
	parts, charges := m.byMonth(&next, t, months, list)
	if !m.order(&next, charges, nil) {
		return false
	}
	next.state, next.expires, next.terms, next.scheduled = "active", t.to, slices.Concat(next.terms, parts), seats{}
	if bought != s.last() {
		next.changes = append(slices.Clone(s.changes), paidChange{t.from, bought})
	}
	m.planAttempts(&next)
	*s = next
	return true
}

func (m *model) planAttempts(s *subscription) {
	s.attempts = []instant{s.expires}
	for _, days := range s.product.attempts {
		s.attempts = append(s.attempts, m.dayOf(s, days))
	}
}

func (m *model) change(s *subscription, plan string, units int64) bool {
	to := seats{plan, units}
	fits := func(v *view) {
		own := v.of(s.id)
		own.changes = nil
		v.change(own, to, m.now)
	}
	if s.state != "active" || to == s.seats && len(s.changes) == 0 || !s.product.allows(to) ||
		!m.keepsRoom(s.product, fits) || !m.reprice(s, plan, units) {
		return false
	}
	left := s.plan
	s.seats, s.changes = to, nil
	if s.next() == to {
		s.scheduled = seats{}
	}
	for _, r := range m.resources {
		if r.releasedAt == never && r.product == s.product && r.plan == left && !m.mayJoin(s.product, left) {
			r.plan = plan
		}
	}
	return true
}

// reprice works a change out for each term on its own.
func (m *model) reprice(s *subscription, plan string, units int64) bool {
	var charges, refunds []payment
	terms := slices.Clone(s.terms)
	for i, old := range s.terms {
		if plan != old.plan {
			terms[i].unitPrice = m.monthlyFor(s.product, plan, old.months)
		}
		terms[i].seats = seats{plan, units}
		left, before, after := max(old.to-max(old.from, m.now), 0), old.hourly(s.product.byTerm, old.units), terms[i].hourly(s.product.byTerm, units)
		if after.Cmp(before) >= 0 {
			hours := (left + hour - 1) / hour
			charges = append(charges, payment{max(old.to-hours*hour, old.from), old.to, mul(sub(after, before), whole(hours)), zero, nil, nil})
			continue
		}
		hours := left / hour
		from := old.to - hours*hour
		unused, _ := s.unwind(from, old.to, zero)
		if back := sub(least(mul(before, whole(hours)), unused), mul(after, whole(hours))); back.Sign() > 0 {
			_, parts := s.unwind(from, old.to, back)
			refunds = append(refunds, parts...)
		}
	}
	if !m.order(s, charges, refunds) {
		return false
	}
	s.terms = terms
	return true
}

// unwind returns the cash that falls in some hours, and what a refund of some of it takes from each payment. Going
// back in time, each payment first makes up for the refunds that came after it.
func (s *subscription) unwind(from, to instant, refund number) (unused number, parts []payment) {
	unused = zero
	refunded := zero
	for _, p := range slices.Backward(s.payments) {
		cash := mul(p.cash, ratio(max(min(p.to, to)-max(p.from, from), 0), p.to-p.from))
		left := most(sub(cash, refunded), zero)
		refunded = most(sub(refunded, cash), zero)
		if taken := least(refund, left); taken.Sign() > 0 {
			refund = sub(refund, taken)
			parts = append(parts, payment{from, to, negate(taken), negate(mul(taken, div(p.tax, p.cash))), p.rate, p.of})
		}
		unused = add(unused, left)
	}
	return unused, parts
}

func (m *model) cancel(s *subscription) bool {
	if s.state != "active" {
		return false
	}
	m.reprice(s, s.plan, 0)
	s.expires, s.mode, s.changes, s.scheduled = m.now, "none", nil, seats{}
	return true
}

func (m *model) setMode(s *subscription, mode string, months int) bool {
	if s.state == "released" || mode == "auto" && s.mode != "auto" && m.now >= m.dayOf(s, -1) {
		return false
	}
	s.mode, s.autoMonths = mode, months
	return true
}

// attempt makes any attempt that has come up since the last look.
func (m *model) attempt(s *subscription) {
	cameUp := func(t instant) bool { return m.lastLook < t && t <= m.now }
	for s.mode == "auto" && slices.ContainsFunc(s.attempts, cameUp) {
		var postponed seats
		if m.now >= s.expires && !m.canBuyScheduled(s) {
			postponed, s.scheduled = s.scheduled, seats{}
		}
		renewed := m.addTerm(s, s.autoMonths)
		s.scheduled = cmp.Or(postponed, s.scheduled)
		if !renewed {
			break
		}
	}
}

// expire lets a term run out.
func (m *model) expire(s *subscription) {
	if s.state == "active" && m.now >= s.expires {
		if s.state, s.lockedAt = "expired", m.now; m.now > s.expires+tick {
			s.lockedAt += day
		}
	}
}
