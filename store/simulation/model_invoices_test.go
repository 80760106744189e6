package simulation

import "slices"

// sale is a bill, an order or a part of a refund that no invoice holds yet.
type sale struct {
	at             instant // Puts it in a month.
	posted         instant
	rate, net, tax number
}

func (s sale) charges() bool { return s.net.Sign() != 0 }

// sell records what an order has charged or refunded. While the server is down, that is dated when it comes back.
func (m *model) sell(rate, net, tax number) {
	m.sellIn(max(m.now, m.downUntil), rate, net, tax)
}

func (m *model) sellIn(at instant, rate, net, tax number) {
	m.sales = append(m.sales, sale{at, max(m.now, m.downUntil), rate, net, tax})
}

// invoice takes the sales from before a month's end, and posts the rounding. It returns the net and the tax.
func (m *model) invoice(end instant) (net, tax number) {
	byRate, taken := map[string]sale{}, zero
	m.sales = slices.DeleteFunc(m.sales, func(s sale) bool {
		if s.at >= end {
			return false
		}
		taken = add(taken, add(s.net, s.tax))
		if earlier, seen := byRate[s.rate.String()]; seen {
			s.net = add(s.net, earlier.net)
		}
		byRate[s.rate.String()] = s
		return true
	})
	net, tax = zero, zero
	for _, s := range byRate {
		cents := round(s.net, 2, "half_up")
		net, tax = add(net, cents), add(tax, round(percent(cents, s.rate), 2, "half_up"))
	}
	m.round(sub(add(net, tax), taken))
	m.issue(end, add(net, tax))
	return net, tax
}

// round takes an invoice's rounding from the credit and then the cash, or gives it back the same way.
func (m *model) round(sum number) {
	m.rounding = most(add(m.rounding, sum), zero)
	for _, g := range m.grants {
		if !g.expired && g.left.Sign() > 0 {
			sum = sub(sum, g.spend(most(sum, least(sub(g.left, g.amount), zero)), billOf{}))
		}
	}
	if sum.Sign() < 0 {
		m.receive(negate(sum))
	} else {
		m.cash = sub(m.cash, sum)
	}
}

// owedWithoutBill is the debt that rounding has left. Money pays it before any bill.
func (m *model) owedWithoutBill() number {
	owed := negate(m.cash)
	for _, d := range m.debts {
		owed = sub(owed, d.left)
	}
	return most(owed, zero)
}
