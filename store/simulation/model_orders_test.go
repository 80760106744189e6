package simulation

import (
	"slices"
	"time"
)

type subscription struct {
	id, plan, state, mode string
	product               *product
	units                 int64
	unitPrice             number
	autoMonths            int

	began, expires instant
	months         int       // Bought since it began.
	termEnds       []instant // The first is when it began.
	attempts       []instant
	payments       []payment

	lockedAt, warnedOf, awaitedUntil instant
	announced                        instant
}

// payment is cash for a stretch of time, with its tax apart. A refund is negative.
type payment struct {
	from, to  instant
	cash, tax number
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

// pay rounds a price up, taxes it and takes it, unless the balance is short.
func (m *model) pay(s *subscription, price number, from, to instant) bool {
	price = s.product.round(price, "up")
	tax := s.product.round(percent(price, m.terms.tax), "up")
	cash, paid := m.payOrder(add(price, tax))
	if paid && cash.Sign() > 0 {
		share := div(cash, add(price, tax))
		s.payments = append(s.payments, payment{from, to, mul(price, share), mul(tax, share)})
	}
	return paid
}

// addTerm is a purchase or a renewal.
func (m *model) addTerm(s *subscription, months int) bool {
	next, p := *s, s.product
	if s.state != "active" {
		next.began, next.expires, next.months, next.termEnds, next.payments = m.now, m.now, 0, []instant{m.now}, nil
	}
	next.months, next.unitPrice = next.months+months, p.pricesAt(m.now).monthly[s.plan]
	end := m.monthsAfter(next.began, next.months)
	list := p.round(mul(next.unitPrice, whole(s.units*int64(months))), "up")
	if s.state == "released" || !m.pay(&next, sub(list, p.round(percent(list, m.terms.discount), "down")), next.expires, end) {
		return false
	}
	next.state, next.expires, next.termEnds, next.attempts = "active", end, append(next.termEnds, end), []instant{end}
	for _, days := range p.attempts {
		next.attempts = append(next.attempts, m.dayOf(&next, days))
	}
	*s = next
	return true
}

func (m *model) hourly(unitPrice number, units int64) number {
	monthly := mul(unitPrice, whole(units))
	return div(sub(monthly, percent(monthly, m.terms.discount)), whole(720))
}

func (m *model) change(s *subscription, plan string, units int64) bool {
	if s.state != "active" || plan == s.plan && units == s.units {
		return false
	}
	unitPrice := s.unitPrice
	if plan != s.plan {
		unitPrice = s.product.pricesAt(m.now).monthly[plan]
	}
	rise, hours := sub(m.hourly(unitPrice, units), m.hourly(s.unitPrice, s.units)), (s.expires-m.now+hour-1)/hour
	if rise.Sign() < 0 {
		m.refund(s, m.hourly(unitPrice, units))
	} else if !m.pay(s, mul(rise, whole(hours)), s.expires-hours*hour, s.expires) {
		return false
	}
	left := s.plan
	s.plan, s.units, s.unitPrice = plan, units, unitPrice
	for _, r := range m.resources {
		if r.releasedAt == never && r.product == s.product && r.plan == left && !m.mayJoin(s.product, left) {
			r.plan = plan
		}
	}
	return true
}

// refund works a downgrade out for each term on its own.
func (m *model) refund(s *subscription, hourly number) {
	cash, tax := zero, zero
	for i, end := range s.termEnds[1:] {
		hours := max(end-max(s.termEnds[i], m.now), 0) / hour
		from, unused, unusedTax := end-hours*hour, zero, zero
		for _, p := range s.payments {
			share := ratio(max(min(p.to, end)-max(p.from, from), 0), p.to-p.from)
			unused, unusedTax = add(unused, mul(p.cash, share)), add(unusedTax, mul(p.tax, share))
		}
		if back := sub(least(mul(m.hourly(s.unitPrice, s.units), whole(hours)), unused), mul(hourly, whole(hours))); back.Sign() > 0 {
			backTax := mul(unusedTax, div(back, unused))
			s.payments = append(s.payments, payment{from, end, negate(back), negate(backTax)})
			cash, tax = add(cash, back), add(tax, backTax)
		}
	}
	m.receive(add(s.product.round(cash, "down"), s.product.round(tax, "down")))
}

func (m *model) cancel(s *subscription) bool {
	if s.state != "active" {
		return false
	}
	m.refund(s, zero)
	s.expires, s.mode = m.now, "none"
	return true
}

func (m *model) setMode(s *subscription, mode string, months int) bool {
	if s.state == "released" || mode == "auto" && s.mode != "auto" && m.now >= m.dayOf(s, -1) {
		return false
	}
	s.mode, s.autoMonths = mode, months
	return true
}

// tend makes any attempt that has come up since the last look, and then lets the term run out.
func (m *model) tend(s *subscription) {
	cameUp := func(t instant) bool { return m.lastLook < t && t <= m.now }
	for s.mode == "auto" && slices.ContainsFunc(s.attempts, cameUp) {
		if !m.addTerm(s, s.autoMonths) {
			break
		}
	}
	if s.state == "active" && m.now >= s.expires {
		if s.state, s.lockedAt = "expired", m.now; m.now > s.expires+tick {
			s.lockedAt += day
		}
	}
}
