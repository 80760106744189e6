package simulation

import (
	"cmp"
	"maps"
	"slices"
)

// given is a top-up, a credit or a write-off, which staff can take back.
type given struct {
	left  number
	grant *grant
}

// move is cash that a bill or an order took, or returned if negative, after so many write-offs.
type move struct {
	writeOffs int
	cash      number
}

// sold is an order that charged something.
type sold struct {
	at             instant
	writeOffs      int
	net, tax, rate number // The first two fall with each correction, as do the next two.
	cash, credit   number
	refunded       number // By downgrades, before tax.
	payments       []payment
	paidLater      map[*grant]number // After it went on account.
	share          number            // Of what it charged, the part that is not tax.
}

func (m *model) reverse(e *given, sum number) bool {
	if sum.Cmp(e.left) > 0 {
		return false
	}
	e.left = sub(e.left, sum)
	if e.grant != nil {
		m.revoke(e.grant, sum)
	} else {
		m.cash = sub(m.cash, sum)
	}
	m.payDebtsWithCredit()
	return true
}

// revoke takes what is left of a grant, and has the latest things that it paid for paid again without it.
func (m *model) revoke(g *grant, sum number) {
	g.amount = sub(g.amount, sum)
	sum = sub(sum, g.spend(sum, billOf{}))
	payAgain := func(sum number, b billOf) (short number) {
		for _, other := range m.grants {
			if !other.expired && other != g {
				sum = sub(sum, other.spend(sum, b))
			}
		}
		short = sub(sum, most(m.cash, zero))
		m.cash = sub(m.cash, sum)
		return short
	}
	refunded := map[*period]number{}
	for _, b := range slices.SortedFunc(maps.Keys(g.paid), func(a, b billOf) int { return b.number - a.number }) {
		paid := sub(g.paid[b], cmp.Or(refunded[b.period], zero))
		refunded[b.period] = most(negate(paid), zero)
		part := least(sum, most(paid, zero))
		sum = sub(sum, part)
		g.record(negate(part), b)
		if short := payAgain(part, b); short.Sign() > 0 {
			at := slices.IndexFunc(m.debts, func(d *debt) bool { return d.number >= b.number })
			if at < 0 {
				at = len(m.debts)
			}
			m.debts = slices.Insert(m.debts, at, &debt{b, short, nil})
		}
	}
	payAgain(sum, billOf{})
}

func (m *model) writeOff() *given {
	if m.cash.Sign() >= 0 {
		return nil
	}
	e := &given{left: negate(m.cash)}
	m.receive(e.left)
	m.writeOffs = append(m.writeOffs, e)
	return e
}

// withhold puts back as much written-off debt as a refund of some earlier moves has to pay.
func (m *model) withhold(refund number, earlier []move) {
	since := zero
	for _, e := range earlier {
		if e.writeOffs == len(m.writeOffs) {
			since = most(add(since, e.cash), zero)
		}
	}
	refund = sub(refund, since)
	for i, w := range slices.Backward(m.writeOffs) {
		if refund.Sign() > 0 && earlier[0].writeOffs <= i {
			kept := least(refund, w.left)
			refund, w.left, m.cash = sub(refund, kept), sub(w.left, kept), sub(m.cash, kept)
			m.withheld = append(m.withheld, sale{at: max(m.now, m.downUntil), net: kept, tax: zero})
		}
	}
}

// correctOrder gives back a sum before tax.
func (m *model) correctOrder(s *subscription, o *sold, sum number) {
	o.net = sub(o.net, sum)
	tax := sub(o.tax, s.product.round(percent(o.net, o.rate), "up"))
	o.tax = sub(o.tax, tax)
	total := add(sum, tax)
	m.sell(o.rate, negate(sum), negate(tax))

	credit := least(most(sub(total, o.cash), zero), o.credit)
	m.lower(s, o, mul(sum, div(sub(total, credit), total)))
	cash := total
	// First to the grants that paid it later, then to those that were valid when it was placed, then to newer ones.
	for _, limit := range []func(*grant) number{
		func(g *grant) number { return cmp.Or(o.paidLater[g], zero) },
		func(g *grant) number { return allIf(g.given <= o.at && o.at < g.expires, total) },
		func(g *grant) number { return allIf(g.given > o.at, total) },
	} {
		for _, g := range slices.Backward(m.grants) {
			onOrders := sub(g.amount, g.left)
			for _, paid := range g.paid {
				onOrders = sub(onOrders, paid)
			}
			back := least(least(credit, limit(g)), most(onOrders, zero))
			g.left, credit, cash = add(g.left, back), sub(credit, back), sub(cash, back)
		}
	}
	o.cash, o.credit = sub(o.cash, cash), sub(o.credit, sub(total, cash))
	m.refundOrders([]*sold{o}, cash, func() {
		if o.writeOffs < len(m.writeOffs) {
			m.withhold(cash, []move{{o.writeOffs, zero}})
		}
	})
	s.moves = append(s.moves, move{o.writeOffs, negate(cash)})
	m.payDebtsWithCredit()
}

func allIf(applies bool, all number) number {
	if applies {
		return all
	}
	return zero
}

// refundOrders takes in a refund. What is not withheld first cancels the debts of its own orders, the latest first.
func (m *model) refundOrders(own []*sold, refund number, withhold func()) {
	before := m.cash
	withhold()
	free := sub(refund, sub(before, m.cash))
	for _, d := range slices.Backward(m.debts) {
		if slices.Contains(own, d.order) {
			less := least(free, d.left)
			d.left, free, refund, m.cash = sub(d.left, less), sub(free, less), sub(refund, less), add(m.cash, less)
		}
	}
	m.receive(refund)
}

// payOrderWithCredit keeps credit that pays for an order on account from being refunded as cash.
func (m *model) payOrderWithCredit(o *sold, g *grant, credit number) {
	o.cash, o.credit, o.paidLater[g] = sub(o.cash, credit), add(o.credit, credit), add(cmp.Or(o.paidLater[g], zero), credit)
	for _, s := range m.subscriptions {
		if slices.Contains(s.orders, o) {
			m.lower(s, o, mul(credit, o.share))
		}
	}
}

// lower takes some cash evenly off an order's payments, as far as their coming hours still have any.
func (m *model) lower(s *subscription, o *sold, cash number) {
	paid := zero
	for _, p := range o.payments {
		paid = add(paid, p.cash)
	}
	for _, p := range o.payments {
		at, from := slices.Index(s.payments, p), max(p.from, m.now)
		if at < 0 || from >= p.to || p.cash.Sign() == 0 {
			continue
		}
		unused, _ := s.unwind(from, p.to, zero)
		_, parts := s.unwind(from, p.to, unused)
		left := zero
		for _, part := range parts {
			if part.of == o {
				left = sub(left, part.cash)
			}
		}
		less := least(mul(mul(cash, div(p.cash, paid)), ratio(p.to-from, p.to-p.from)), left)
		s.payments = slices.Insert(s.payments, at+1, payment{from: from, to: p.to, cash: negate(less), tax: zero})
	}
}
