package simulation

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/money"
	"meterbook/store"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
)

// One server runs all the time. The other is down from each request until shortly before the next.
// Neither issues invoices: a late one holds more adjustments, and so may be rounded differently.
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
			up.now += tick * (1 + up.Int64N(12*day/tick))
			up.OK(up.Store.AdvanceClock(up.Ctx, timeOf(up.now), up.billAndCollect))
			down.Int64N(12 * day / tick) // The same throw of the dice.
			if restart := up.now - 3*tick; restart > down.now {
				down.OK(down.Store.SkipClock(down.Ctx, timeOf(restart)))
			}
			down.now = up.now
			down.OK(down.Store.AdvanceClock(down.Ctx, timeOf(down.now), down.billAndCollect))
			for range 5 {
				up.request()
				down.request()
			}
			if a, b := up.amounts(), down.amounts(); a != b {
				t.Fatalf("after step %d, at %s:\nwithout outages\n%s\nwith outages\n%s", step, stamp(up.now), a, b)
			}
		}
	})
}

// billAndCollect does what is due, apart from invoicing.
func (m *market) billAndCollect(ctx context.Context) error {
	for _, job := range []func(context.Context) (store.Done, error){m.Store.Settle, m.Store.RunDunning, m.Store.CheckUsage} {
		if done, err := job(ctx); err != nil || len(done.Failures) > 0 {
			return errors.Join(append(done.Failures, err)...)
		}
	}
	return nil
}

// request does something random. Money is kept short, so that it matters what draws on it first.
func (m *market) request() {
	id := pick(m.dice, m.accounts...)
	resource := billing.ResourceID(string(id) + pick(m.dice, "-day", "-day", "-month"))
	switch m.IntN(12) {
	case 0:
		m.changePrices()
	case 1:
		m.changeRates(id)
	case 2, 3:
		m.TopUp(id, amount(add(most(negate(fraction(m.Account(id).Cash)), zero), m.cents(300))).String())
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

// amounts lists every account's balance, orders and the cost of each period.
func (m *market) amounts() string {
	var text strings.Builder
	all := billing.Paging{Limit: billing.MaxPageSize}
	for _, id := range m.accounts {
		a := m.Account(id)
		fmt.Fprintln(&text, id, "cash", a.Cash, "credit", a.Credit)
		for _, o := range Must(m.Store.Orders(m.Ctx, id, "", all)).Items {
			fmt.Fprintln(&text, " ", o.Kind, stamp(o.Covers.End.Unix()), o.Amount, "tax", o.Tax, "credit", o.Credit)
		}
		periods := map[string]money.Amount{}
		for _, b := range Must(m.Store.Bills(m.Ctx, id, bill.Filter{}, all)).Items {
			periods[fmt.Sprint(b.Product, b.Period.Start.Format("-01-02"))] += b.Total
		}
		fmt.Fprintln(&text, " ", periods)
	}
	return text.String()
}
