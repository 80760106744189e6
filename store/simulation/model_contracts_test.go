package simulation

import (
	"cmp"
	"math"
	"slices"
)

// redemption is a percentage off one product, or off all if that is nil.
type redemption struct {
	code        string
	from, until instant
	percent     number
	product     *product
}

// bestAt returns the discount that applies at a time, and the redemption that gives it if the account's own does not.
func (m *model) bestAt(p *product, t instant, own number) (discount number, best *redemption) {
	discount = own
	for _, r := range m.redemptions {
		if r.from <= t && t < r.until && cmp.Or(r.product, p) == p && r.percent.Cmp(discount) > 0 {
			discount, best = r.percent, r
		}
	}
	return discount, best
}

// termsWithCoupons returns the terms of a period's last second.
func (m *model) termsWithCoupons(p *product, period *period) *terms {
	own := m.termsOf(period)
	discount, _ := m.bestAt(p, period.end-1, own.discount)
	return &terms{discount, own.tax}
}

// byMonth discounts each of a new term's months, which are the subscription's last, as it begins. It returns the term
// in parts that have one discount, and the share of its price that each costs.
func (m *model) byMonth(s *subscription, t term, months int, list number) (parts []term, charges []payment) {
	var last *redemption
	full, from := zero, t.from
	for i := range months {
		part := t
		part.from, part.to = from, m.monthsAfter(s.began, s.months-months+i+1)
		discount, best := m.bestAt(s.product, from, t.discount)
		if part.discount = discount; i == 0 || best != last {
			parts, charges = append(parts, part), append(charges, payment{from: from, to: from, cash: zero, tax: zero})
		}
		month := div(sub(list, percent(list, discount)), whole(int64(months)))
		n := len(parts) - 1
		parts[n].to, charges[n].to, charges[n].cash = part.to, part.to, add(charges[n].cash, month)
		full, from, last = add(full, month), part.to, best
	}
	price := sub(list, s.product.round(sub(list, full), "down"))
	for i, c := range charges {
		if c.cash.Sign() > 0 {
			charges[i].cash = mul(price, div(c.cash, full))
		}
	}
	return parts, charges
}

type commitment struct {
	id          string
	product     *product
	amount      number
	months      int
	start, stop instant
	bounds      []instant // Of its spans, as far as a life goes, whether or not it stops first.
}

func (m *model) newCommitment(id string, p *product, amount number, months int, start instant, repeat bool) *commitment {
	c := &commitment{id, p, amount, months, start, math.MaxInt64, []instant{start}}
	for n := 1; c.bounds[n-1] < m.now+500*day; n++ {
		t := m.monthsAfter(start, n*months)
		if i := p.index(t); i < len(p.periods) && p.periods[i].start <= t {
			t = p.periods[i].start
		}
		c.bounds = append(c.bounds, t)
	}
	if !repeat {
		c.stop = c.bounds[1]
	}
	return c
}

func (m *model) commit(c *commitment) bool {
	if slices.ContainsFunc(m.commitments, func(o *commitment) bool {
		return o.product == c.product && max(o.start, c.start) < min(o.stop, c.stop)
	}) {
		return false
	}
	m.commitments = append(m.commitments, c)
	return true
}

// shortfall returns what a period must add to its span, if it ends one, once its own usage has changed by some sum.
func (m *model) shortfall(p *product, last *period, change number) number {
	for _, c := range m.commitments {
		i := slices.Index(c.bounds, last.end)
		if c.product != p || i < 1 || last.end > c.stop {
			continue
		}
		lacking := c.amount
		for _, period := range p.periods[p.index(c.bounds[i-1]):p.index(last.start)] {
			lacking = sub(lacking, period.net)
		}
		if lacking.Sign() > 0 {
			return most(sub(lacking, add(change, sub(last.net, cmp.Or(m.shortfalls[last], zero)))), zero)
		}
	}
	return zero
}

// withShortfall adds to a change in a period's usage the change in its shortfall.
func (m *model) withShortfall(p *product, period *period, change number) number {
	before := cmp.Or(m.shortfalls[period], zero)
	m.shortfalls[period] = m.shortfall(p, period, change)
	return add(change, sub(m.shortfalls[period], before))
}

// adjustShortfalls brings every span that has been settled up to date.
func (m *model) adjustShortfalls(p *product) {
	for _, period := range p.periods[:p.settled] {
		m.adjustShortfall(p, period)
	}
}

func (m *model) adjustShortfall(p *product, period *period) {
	if !slices.ContainsFunc(m.commitments, func(c *commitment) bool { return slices.Contains(c.bounds, period.end) }) {
		return
	}
	if change := m.withShortfall(p, period, zero); change.Sign() != 0 {
		period.terms = cmp.Or(period.terms, m.termsWithCoupons(p, period))
		m.adjust(p, period, change, nil, never)
	}
}
