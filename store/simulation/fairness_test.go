package simulation

import (
	"testing"

	"meterbook/billing"
	"meterbook/billing/exact"
	subs "meterbook/billing/subscription"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
)

// Each account has a twin that does all the same, and also renews early.
func TestRenewingEarlyNeverChangesWhatAChangeToTheRunningTermCosts(t *testing.T) {
	eachSeed(t, 8, func(t *testing.T, open func(...string) *market) {
		m := open("day")
		originals := m.accounts
		for _, id := range originals {
			m.open(id + "-twin")
			m.changeRates(id, id+"-twin")
			p := m.purchase(id)
			for _, p.Account = range []billing.AccountID{id, id + "-twin"} {
				p.ID = billing.SubscriptionID(p.Account)
				m.TopUp(p.Account, "100000")
				Must(m.Store.Purchase(m.Ctx, p))
			}
		}
		for range 12 { // They all fit into the shortest term.
			m.changePrices()
			m.wait(2 * day)
			for _, id := range originals {
				m.changeRates(id, id+"-twin")
				if m.oneIn(3) {
					Must(m.Store.Renew(m.Ctx, accounting.Renewal{ID: billing.SubscriptionID(id + "-twin"), Months: 1}))
				}
				change := m.change(id)
				alone, err := m.Store.Change(m.Ctx, change)
				if m.refused(err) {
					continue
				}
				change.ID += "-twin"
				twin := Must(m.Store.Change(m.Ctx, change)).Order
				later := exact.Number{}
				for _, c := range twin.TermChanges()[1:] {
					later = later.Add(c.Amount)
				}
				running := (twin.Amount - twin.Tax).Number().Sub(later).Sub((alone.Order.Amount - alone.Order.Tax).Number())
				if exact.Max(running, running.Neg()).Cmp(exact.Ratio(3, 100)) > 0 {
					t.Fatalf("at %s the running term cost %s more after an early renewal", stamp(m.now), running.Decimal())
				}
			}
		}
	})
}

// fairTerm is a paid term as its buyer would reckon it: an even share of its price for each second.
type fairTerm struct {
	term
	months int64
}

func (t fairTerm) perSecond(units int64) number {
	return mul(mul(t.hourly(false, units), whole(720*t.months)), ratio(1, t.to-t.from))
}

// reckoning follows one subscription with sums that know nothing of spreads or refunds.
type reckoning struct {
	plan  billing.PlanID
	units int64
	terms []fairTerm
	worth number // Of all that it has had and is still to have.
	paid  number // Before tax.
	slack number // How far rounding and the 720-hour month can have set them apart.
}

func (r *reckoning) addTerm(m *market, o subs.Order, months int) {
	t := fairTerm{term{from: o.Covers.Start.Unix(), to: o.Covers.End.Unix(), unitPrice: m.seatPrice(r.plan), discount: m.rates[o.Account].discount}, int64(months)}
	r.terms = append(r.terms, t)
	r.worth = add(r.worth, mul(t.perSecond(r.units), whole(t.to-t.from)))
	r.pay(o)
}

func (r *reckoning) change(m *market, o subs.Order) {
	for i, old := range r.terms {
		if o.Plan != r.plan {
			r.terms[i].unitPrice = m.seatPrice(o.Plan)
		}
		if left := old.to - max(old.from, m.now); left > 0 {
			before, after := old.perSecond(r.units), r.terms[i].perSecond(o.Units)
			r.worth = add(r.worth, mul(sub(after, before), whole(left)))
			// The rule's hour is a 720th of a month, and it rounds the hours left.
			hourly := most(old.hourly(false, r.units), r.terms[i].hourly(false, o.Units))
			byRule := mul(distance(div(hourly, whole(hour)), most(before, after)), whole(left))
			r.slack = add(r.slack, add(byRule, mul(hourly, whole(2))))
		}
	}
	r.plan, r.units = o.Plan, o.Units
	r.pay(o)
}

func (r *reckoning) pay(o subs.Order) {
	r.paid, r.slack = add(r.paid, fraction(o.Amount-o.Tax)), add(r.slack, ratio(2, 100))
}

func TestNeitherSideGainsFromAnySequenceOfOrders(t *testing.T) {
	eachSeed(t, 8, func(t *testing.T, open func(...string) *market) {
		m := open("day")
		for round := range 4 { // Short lives, since the slack grows with each order.
			all := map[billing.AccountID]*reckoning{}
			name := func(id billing.AccountID) billing.SubscriptionID {
				return billing.SubscriptionID(string(id) + string(rune('0'+round)))
			}
			for _, id := range m.accounts {
				m.TopUp(id, "100000")
				p := m.purchase(id)
				p.ID = name(id)
				all[id] = &reckoning{plan: p.Plan, units: p.Units, worth: zero, paid: zero, slack: zero}
				all[id].addTerm(m, Must(m.Store.Purchase(m.Ctx, p)).Order, p.Months)
			}
			const steps = 5
			for step := range steps {
				m.changePrices()
				m.wait(5 * day)
				for _, id := range m.accounts {
					m.changeRates(id)
					r, change := all[id], m.change(id)
					change.ID = name(id)
					if step == steps-1 {
						r.change(m, Must(m.Store.Cancel(m.Ctx, accounting.Cancellation{ID: change.ID})).Order)
					} else if m.oneIn(3) {
						r.addTerm(m, Must(m.Store.Renew(m.Ctx, accounting.Renewal{ID: change.ID, Months: 1})).Order, 1)
					} else if q, err := m.Store.Change(m.Ctx, change); !m.refused(err) {
						r.change(m, q.Order)
					}
					if distance(r.paid, r.worth).Cmp(r.slack) > 0 {
						t.Fatalf("at %s, %s has paid %s for what is worth %s, give or take %s",
							stamp(m.now), change.ID, amount(r.paid), amount(r.worth), amount(r.slack))
					}
				}
			}
		}
	})
}
