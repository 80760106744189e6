package simulation

import (
	"fmt"
	"maps"
	"testing"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/money"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
)

// One server runs all the time. The other is down from each request until shortly before the next.
func TestARunWithOutagesEndsWithTheSameAmounts(t *testing.T) {
	eachSeed(t, 4, func(t *testing.T, open func(...string) *market) {
		up, down := open("day", "month"), open("day", "month")
		for _, m := range []*market{up, down} {
			for _, id := range m.accounts {
				p := m.purchase(id)
				p.Auto, p.Months = true, 1
				m.TopUp(id, "1000")
				order := Must(m.Store.Purchase(m.Ctx, p)).Order
				Must(m.Store.PayOut(m.Ctx, accounting.Payout{Account: id, Amount: Money("1000") - order.Amount}))
			}
		}
		for step := range 25 {
			up.wait(12 * day)
			down.Int64N(12 * day / tick) // The same throw of the dice.
			if restart := up.now - 3*tick; restart > down.now {
				down.OK(down.Store.SkipClock(down.Ctx, timeOf(restart)))
			}
			down.now = up.now
			advance(down.Shop, down.now)
			for range 5 {
				id := pick(up.dice, up.accounts...)
				pick(down.dice, down.accounts...)
				debt := most(negate(fraction(up.Account(id).Cash)), zero)
				up.request(id, debt)
				down.request(id, debt)
			}
			if step%5 < 4 { // The figures cover all that came before.
				continue
			}
			for _, id := range up.accounts {
				if a, b := up.figures(id), down.figures(id); !a.agreeWith(b) {
					t.Fatalf("%s after step %d, at %s:\nwithout outages\n%v\nwith outages\n%v", id, step, stamp(up.now), a, b)
				}
			}
		}
		if len(Must(down.Store.Invoices(down.Ctx, "a", billing.Paging{})).Items) == 0 {
			t.Error("nothing was invoiced")
		}
	})
}

// request does something random. Money is kept short, so that it matters what draws on it first.
func (m *market) request(id billing.AccountID, debt number) {
	resource := billing.ResourceID(string(id) + pick(m.dice, "-day", "-day", "-month"))
	switch m.IntN(12) {
	case 0:
		m.changePrices()
	case 1:
		m.changeRates(id)
	case 2, 3:
		m.TopUp(id, amount(add(debt, m.cents(300))).String())
	case 4, 5, 6:
		expires := timeOf(m.now + tick*(1+m.Int64N(14*day/tick)))
		Must(m.Store.TopUp(m.Ctx, accounting.TopUp{Account: id, Amount: amount(m.cents(300)), Credit: true, ExpiresAt: expires}))
	case 7:
		m.refused(Failure(m.Store.Change(m.Ctx, m.change(id))))
	case 8:
		if sub := Must(m.Store.Subscription(m.Ctx, billing.SubscriptionID(id))); sub.ExpiresAt.Unix() <= m.now {
			m.refused(Failure(m.Store.Renew(m.Ctx, accounting.Renewal{ID: sub.ID, Months: 1})))
		}
	default:
		m.Send(resource, pick[billing.EventType](m.dice, "work", "disk"), "", fmt.Sprintf(`{"n": %d}`, m.IntN(30)))
	}
}

// figures are an account's amounts. An invoice that an outage delays is rounded later, and perhaps with other orders
// on it, so other money may pay for the rounding. That moves the balance, and the cash that an order can refund.
type figures struct {
	exact    map[string]money.Amount // Each period's cost, and each order that refunds nothing.
	invoiced map[string]money.Amount // What each month's invoice holds of bills, before its rounding.
	near     map[string]money.Amount // The cash, the credit, the refunds, and the credit that paid each order.
	slack    money.Amount            // All of its invoices' rounding, and that of each refund.
}

func (f figures) agreeWith(other figures) bool {
	isNear := func(a, b money.Amount) bool { return max(a-b, b-a) <= f.slack+other.slack }
	return maps.Equal(f.exact, other.exact) && maps.Equal(f.invoiced, other.invoiced) && maps.EqualFunc(f.near, other.near, isNear)
}

func (m *market) figures(id billing.AccountID) figures {
	a, all := m.Account(id), billing.Paging{Limit: billing.MaxPageSize}
	f := figures{
		exact: map[string]money.Amount{}, invoiced: map[string]money.Amount{},
		near: map[string]money.Amount{"cash": a.Cash, "credit": a.Credit},
	}
	for _, b := range Must(m.Store.Bills(m.Ctx, id, bill.Filter{}, all)).Items {
		f.exact[fmt.Sprint(b.Product, b.Period.Start.Format("-2006-01-02"))] += b.Total
	}
	orders := Must(m.Store.Orders(m.Ctx, id, "", all)).Items
	for i, o := range orders {
		name := fmt.Sprint(i, " ", o.Kind, " to ", stamp(o.Covers.End.Unix()))
		f.near[name+" credit"] = o.Credit
		if o.Amount > 0 && o.Working.Refunded == 0 {
			f.exact[name], f.exact[name+" tax"] = o.Amount, o.Tax
		} else {
			f.near[name], f.slack = o.Amount, f.slack+Money("0.01")
		}
	}
	for _, v := range Must(m.Store.Invoices(m.Ctx, id, all)).Items {
		bills := v.Total() + v.Rounding
		for _, o := range orders {
			if v.Period.Contains(o.At) {
				bills -= o.Amount
			}
		}
		if f.slack += max(v.Rounding, -v.Rounding); bills != 0 {
			f.invoiced[v.Period.Start.Format("2006-01")] = bills
		}
	}
	return f
}
