package simulation

import (
	"cmp"
	"math"
	"slices"
)

type grant struct {
	given, expires instant
	amount         number
	left           number // After it expires, only bills for earlier periods can use this.
	expired        bool
	paid           map[billOf]number
}

// billOf is one of a period's bills. They are numbered through the account. The zero value is anything else.
type billOf struct {
	period *period
	number int
}

// debt is what is unpaid of one bill, or of an order that went on account.
type debt struct {
	billOf
	left  number
	order *sold
}

func (m *model) credit() number {
	sum := zero
	for _, g := range m.grants {
		if !g.expired {
			sum = add(sum, g.left)
		}
	}
	return sum
}

func (m *model) unpaid(p *period) number {
	sum := zero
	for _, d := range m.debts {
		if d.period == p {
			sum = add(sum, d.left)
		}
	}
	return sum
}

func (m *model) expireCredit() {
	for _, g := range m.grants {
		g.expired = m.now >= g.expires
	}
}

func (m *model) grant(sum number, expires instant) *grant {
	g := &grant{given: m.now, expires: cmp.Or(expires, math.MaxInt64), amount: sum, left: sum, paid: map[billOf]number{}}
	m.grants = append(m.grants, g)
	slices.SortStableFunc(m.grants, func(a, b *grant) int { return cmp.Compare(a.expires, b.expires) })
	m.payDebtsWithCredit()
	return g
}

func (g *grant) spend(wanted number, on billOf) number {
	spent := least(wanted, g.left)
	g.left = sub(g.left, spent)
	g.record(spent, on)
	return spent
}

func (g *grant) record(spent number, on billOf) {
	if on.period != nil && spent.Sign() != 0 {
		on.period.byCredit[g] = add(cmp.Or(on.period.byCredit[g], zero), spent)
		g.paid[on] = add(cmp.Or(g.paid[on], zero), spent)
	}
}

func (m *model) payDebtsWithCredit() {
	for _, g := range m.grants {
		if !g.expired {
			m.cash = add(m.cash, g.spend(m.owedWithoutBill(), billOf{}))
		}
		for _, d := range m.debts {
			if !g.expired && g.left.Sign() > 0 {
				paid := g.spend(d.left, d.billOf)
				d.left, m.cash = sub(d.left, paid), add(m.cash, paid)
				if d.order != nil && paid.Sign() > 0 {
					m.payOrderWithCredit(d.order, g, paid)
				}
			}
		}
	}
}

// receive takes in cash, which pays the oldest bills first.
func (m *model) receive(sum number) {
	first := least(sum, m.owedWithoutBill())
	m.cash, sum = add(m.cash, sum), sub(sum, first)
	for _, d := range m.debts {
		paid := least(sum, d.left)
		d.left, sum = sub(d.left, paid), sub(sum, paid)
	}
	m.debts = slices.DeleteFunc(m.debts, func(d *debt) bool { return d.left.Sign() == 0 })
}

func (m *model) payOut(sum number) bool {
	if sum.Cmp(m.cash) > 0 {
		return false
	}
	m.cash = sub(m.cash, sum)
	return true
}

// payOrder returns how much of the price was paid in cash, unless the balance is short.
func (m *model) payOrder(o *sold, price number) (cash number, paid bool) {
	if price.Sign() > 0 && !m.canOrder(price) {
		return nil, false
	}
	for _, g := range m.grants {
		if !g.expired {
			price = sub(price, g.spend(price, billOf{}))
		}
	}
	if short := sub(price, most(m.cash, zero)); short.Sign() > 0 {
		m.debts = append(m.debts, &debt{billOf{nil, m.bills}, short, o})
	}
	m.cash = sub(m.cash, price)
	return price, true
}

// bill adds to what a period costs, or takes from it. Accrued is what it had cost as each grant expired during it.
func (m *model) bill(p *period, sum number, accrued map[*grant]number, due instant) {
	p.billed, m.lastBilled = add(p.billed, sum), max(m.now, m.downUntil)
	m.bills++
	covered := zero
	for _, g := range m.grants {
		if accrued[g] != nil {
			paid := cmp.Or(p.byCredit[g], zero)
			share := least(add(paid, g.left), most(sub(least(accrued[g], p.billed), covered), zero))
			covered, sum = add(covered, share), sub(sum, g.spend(sub(share, paid), billOf{p, m.bills}))
		}
	}
	if sum.Sign() < 0 {
		m.giveBack(p, negate(sum), accrued)
	} else if sum.Sign() > 0 {
		m.charge(p, sum, due)
	}
}

func (m *model) charge(p *period, sum number, due instant) {
	for _, g := range m.grants {
		if !g.expired || g.given <= p.end && p.end <= g.expires || g.given <= due && due < g.expires {
			sum = sub(sum, g.spend(sum, billOf{p, m.bills}))
		}
	}
	if short := sub(sum, most(m.cash, zero)); short.Sign() > 0 {
		m.debts = append(m.debts, &debt{billOf{p, m.bills}, short, nil})
	}
	m.cash = sub(m.cash, sum)
	p.moves = append(p.moves, move{len(m.writeOffs), sum})
}

// giveBack undoes a period's payment from its end: what is unpaid, then cash, then credit that has no accrued share.
func (m *model) giveBack(p *period, sum number, accrued map[*grant]number) {
	notByCredit := add(p.billed, sum)
	for _, spent := range p.byCredit {
		notByCredit = sub(notByCredit, spent)
	}
	cash := least(sum, notByCredit)
	sum = sub(sum, cash)
	m.withhold(cash, p.moves)
	before := m.cash
	for _, d := range slices.Backward(m.debts) {
		if d.period == p {
			forgiven := least(cash, d.left)
			d.left, cash, m.cash = sub(d.left, forgiven), sub(cash, forgiven), add(m.cash, forgiven)
		}
	}
	m.receive(cash)
	for _, g := range slices.Backward(m.grants) {
		if accrued[g] != nil {
			continue
		}
		back := least(sum, cmp.Or(p.byCredit[g], zero))
		g.spend(negate(back), billOf{p, m.bills})
		sum = sub(sum, back)
	}
	m.payDebtsWithCredit()
	p.moves = append(p.moves, move{len(m.writeOffs), sub(before, m.cash)})
}
