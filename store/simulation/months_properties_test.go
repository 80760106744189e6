package simulation

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/money"
	"meterbook/billing/rating"
	"meterbook/store/accounting"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
)

// One random book is sold by the hour and by the month. The same things happen in both, and no allowance rises.
func TestHourlyBillsOfAnAccumulatingChargeAddUpToTheMonthlyBill(t *testing.T) {
	eachSeed(t, 3, func(t *testing.T, open func(...string) *market) {
		m, products := open(), []string{"hour", "month"}
		end := time.Unix(m.now, 0).UTC().AddDate(0, 1, 0).Unix()
		m.now = end - 4*day
		m.Skip(stamp(m.now))
		start, sold := m.now, &monthsModel{model: newModel(m.now, time.UTC), book: m.product("hour", m.now, time.UTC)}
		sold.editions = []edition{m.shrinkingEdition()}
		for _, cycle := range products {
			sold.book.cycle = cycle
			Must(m.Store.Publish(m.Ctx, Must(book.Load([]byte(strings.Replace(sold.text(sold.editions[0]), "app", cycle, 1)))), time.Time{}))
			for i := range 3 {
				m.Resource(billing.ResourceID(fmt.Sprint(cycle, i)), "a", billing.ProductID(cycle), "basic")
			}
		}
		for m.now < end {
			resource, at, action := m.IntN(3), stamp(start+m.Int64N(m.now-start+1)), m.IntN(12)
			data := fmt.Sprintf(`{"n": %d, "model": %q}`, m.IntN(60), pick(m.dice, valueNames[:2]...))
			sent := len(m.sent) // Each event of one product is followed by its twin.
			voided := 2 * m.IntN(max(sent/2, 1))
			for i, cycle := range products {
				switch id := billing.ResourceID(fmt.Sprint(cycle, resource)); {
				case action == 0 && resource == 0:
					m.refused(Failure(m.Store.ReleaseResource(m.Ctx, id)))
				case action == 1:
					m.refused(Failure(m.Store.ChangeResource(m.Ctx, id, "plus", nil)))
				case action == 2 && sent > 0:
					m.refused(m.Store.VoidEvent(m.Ctx, m.sent[voided+i].Source, m.sent[voided+i].ID, "sent by mistake"))
				default:
					e := m.Event(id, "use", at, data)
					if Must(m.Store.Ingest(m.Ctx, []metering.IncomingEvent{e}))[0].Err == nil { // Not after a release.
						m.sent = append(m.sent, e.Event)
					}
				}
			}
			m.wait(6 * hour)
		}
		m.Advance(stamp(m.now + 2*hour))
		sums := map[billing.ProductID]lineSums{"hour": {}, "month": {}}
		for _, b := range allBills(m.Shop, "a") {
			if b.Period.Start.Unix() < end {
				sums[b.Product].addLines(b.Lines())
			}
		}
		hourly, monthly := strings.ReplaceAll(sums["hour"].String(), "hour", ""), strings.ReplaceAll(sums["month"].String(), "month", "")
		if hourly != monthly || monthly == "" {
			t.Errorf("by the hour:  %s\nby the month: %s\n%s", hourly, monthly, sold.text(sold.editions[0]))
		}
	})
}

// shrinkingEdition has only accumulating charges. Its plan plus includes nothing, and basic nothing by the hour.
func (d dice) shrinkingEdition() edition {
	e := d.firstEdition()
	for name, c := range e.charges {
		c.meter, c.accumulates = strings.Replace(c.meter, "p80", "sum", 1), true
		e.charges[name] = c
	}
	clear(e.plans["basic"].hourly)
	e.plans["plus"] = planRule{charges: e.plans["basic"].charges, credit: zero}
	return e
}

// In allowancesBook each plan includes one unit, and one of credit, for each 1 that a month of it costs.
const allowancesBook = `
product: day
name: Allowances
currency: USD
timezone: UTC
cycle: day
rounding: {places: 6}
events: {work: {n: number}}
meters: {n: {event: work, aggregate: sum, value: n}, hours: {aggregate: hours}}
charges:
  included: {quantity: n, scope: account, accumulate: true, price: 1}
  credited: {quantity: n, price: 1}
  rent: {quantity: hours, price: 0.1}
plans:
  bare: {charges: &both [included, credited]}
  rented: {charges: [included, credited, rent], included: {included: 72}, credit: {amount: 72, charges: [credited]}}
  small: {charges: *both, included: {included: 20}, credit: {amount: 20, charges: [credited]}, prepaid: {unit: seat, monthly: 20, trial: 5d}}
  large: {charges: *both, included: {included: 90}, credit: {amount: 90, charges: [credited]}, prepaid: {unit: seat, monthly: 90}}
renewal: {months: [1], fall_back: rented}
`

// The customer uses more than any allowance after every step, so all that is ever included is taken.
func TestNoSequenceOfPlansGetsMoreIncludedThanWasPaidFor(t *testing.T) {
	eachSeed(t, 3, func(t *testing.T, open func(...string) *market) {
		m := open()
		m.now = time.Date(2027, time.March, 1+m.IntN(30), 0, 0, 0, 0, time.UTC).Unix() // No month is under 720 hours.
		m.Skip(stamp(m.now))
		Must(m.Store.Publish(m.Ctx, Must(book.Load([]byte(allowancesBook))), time.Time{}))
		m.Customer(customer, "USD", "100000000")
		m.Resource("app", customer, "day", "bare")
		var used money.Amount
		for range 30 {
			m.seekAllowance()
			m.Send("app", "work", "", `{"n": 5000}`)
			used += 5000 * money.Unit
			if !m.oneIn(4) {
				m.wait(6 * day)
			}
		}
		all := billing.Paging{Limit: billing.MaxPageSize}
		for _, s := range Must(m.Store.Subscriptions(m.Ctx, accounting.SubscriptionFilter{}, all)).Items {
			m.refused(Failure(m.Store.Cancel(m.Ctx, accounting.Cancellation{ID: s.ID})))
		}
		for _, r := range Must(m.Store.Resources(m.Ctx, accounting.ResourceFilter{}, all)).Items {
			m.refused(Failure(m.Store.ReleaseResource(m.Ctx, r.ID)))
		}
		m.Advance(stamp(m.now + 2*day))

		var lines []rating.Line
		for _, b := range allBills(m.Shop, customer) {
			lines = slices.Concat(lines, b.Lines())
		}
		paid, trial := rating.AmountOf(lines, "rent"), money.Amount(0)
		for _, o := range Must(m.Store.Orders(m.Ctx, customer, "", all)).Items {
			paid += o.Amount
			if o.Working.Trial {
				trial = 20 * money.Unit // However many were asked for.
			}
		}
		included, credit := used-rating.AmountOf(lines, "included"), -rating.AmountOf(lines, book.CreditLine)
		if most := paid + trial + money.Unit/1000; min(included, credit) <= 0 || max(included, credit) > most {
			t.Errorf("paying %s got %s included and %s of credit", paid, included, credit)
		}
	})
}

// seekAllowance does something that may earn included usage, or give some of its price back.
func (m *market) seekAllowance() {
	sub, resource := pick[billing.AccountID](m.dice, "s1", "s2"), pick[billing.ResourceID](m.dice, "r1", "r2", "r3", "r4")
	plan := pick(m.dice, "bare", "rented", "rented", m.plan())
	purchase := m.purchase(sub)
	purchase.Account, purchase.Months = customer, 1 // A longer term is refunded by the hour, but its months differ in length.
	if m.oneIn(3) {                                 // Trials are of one small seat, and are left as they are.
		purchase.ID, purchase.Plan, purchase.Units, purchase.Trial = billing.SubscriptionID(fmt.Sprint("trial", m.Int())), "small", 1, true
	}
	var err error
	switch m.IntN(9) {
	case 0, 1:
		_, err = m.Store.Purchase(m.Ctx, purchase)
	case 2, 3:
		_, err = m.Store.Change(m.Ctx, m.change(sub))
	case 4:
		_, err = m.Store.Renew(m.Ctx, accounting.Renewal{ID: billing.SubscriptionID(sub), Months: 1})
	case 5:
		_, err = m.Store.Cancel(m.Ctx, accounting.Cancellation{ID: billing.SubscriptionID(sub)})
	case 6:
		_, err = m.Store.CreateResource(m.Ctx, accounting.NewResource{ID: resource, Account: customer, Product: "day", Plan: plan})
	case 7:
		_, err = m.Store.ChangeResource(m.Ctx, resource, plan, nil)
	case 8:
		_, err = m.Store.ReleaseResource(m.Ctx, resource)
	}
	if billing.CodeOf(err) != billing.NotFound {
		m.refused(err)
	}
}
