package simulation

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/money"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
)

// The properties need no model: each compares runs with one another, or with sums of its own.

// market is several accounts that buy an hourly product with seats and a monthly one,
// while prices, discounts and tax rates change. Nobody is suspended or released.
type market struct {
	*Shop
	dice
	now      instant
	accounts []billing.AccountID
	rates    map[billing.AccountID]terms
	seats    []seatPrices // Oldest first.
	sent     []billing.Event
}

type seatPrices struct {
	from    instant
	monthly map[billing.PlanID]number
}

const marketBook = `
product: %[1]s
name: %[1]s
currency: USD
timezone: UTC
cycle: %[1]s
close_after: %s
events: {work: {n: number}, disk: {n: number}}
meters:
  done: {event: work, aggregate: sum, value: n}
  held: {event: disk, aggregate: time_weighted, value: n}
charges:
  work: {quantity: done, price: %s}
  disk: {quantity: held, price: %s}
plans:
  basic: {charges: [work, disk]}
  small: {charges: [], prepaid: {unit: seat, monthly: %s}}
  large: {charges: [], prepaid: {unit: seat, monthly: %s}}
renewal: {months: [1, 2], at: "08:00", attempts: [-9, -2], reminders: [-3]}
`

// eachSeed runs a property for each seed on SQLite, and for the first few on PostgreSQL too.
// Two markets that it opens with the same seed make the same choices.
func eachSeed(t *testing.T, most uint64, property func(t *testing.T, open func(cycles ...string) *market)) {
	count := *seeds
	if count == defaultSeeds {
		count = most
	}
	runSeeds(t, count, *postgresSeeds/2, func(t *testing.T, seed uint64, open opener) {
		property(t, func(cycles ...string) *market { return openMarket(open, seed, cycles) })
	})
}

func openMarket(open opener, seed uint64, cycles []string) *market {
	m := &market{dice: dice{rand.New(rand.NewPCG(seed, 1))}, rates: map[billing.AccountID]terms{}}
	m.now = time.Date(2026, time.Month(1+m.IntN(12)), 1, 0, 0, 0, 0, time.UTC).Unix()
	m.Shop = open(m.now)
	for _, cycle := range cycles {
		m.publish(cycle, never)
	}
	for _, id := range []billing.AccountID{"a", "b", "c"} {
		m.open(id)
		for _, cycle := range cycles {
			m.Resource(billing.ResourceID(string(id)+"-"+cycle), id, billing.ProductID(cycle), "")
		}
	}
	return m
}

func (m *market) open(id billing.AccountID) {
	m.Customer(id, "USD", "0")
	m.accounts = append(m.accounts, id)
	m.changeRates(id)
}

// publish gives a product new prices from a time on.
func (m *market) publish(cycle string, from instant) {
	seats := seatPrices{from, map[billing.PlanID]number{"small": m.cents(40), "large": m.cents(80)}}
	m.seats = append(m.seats, seats)
	work, disk, closeAfter := m.cents(1), m.cents(1), "1h"
	switch cycle {
	case "hour":
		work, disk, closeAfter = ratio(1+m.Int64N(4), 100), ratio(1, 100), "5m"
	case "month":
		closeAfter = "2h"
	}
	text := fmt.Sprintf(marketBook, cycle, closeAfter, amount(work), amount(disk), amount(seats.monthly["small"]), amount(seats.monthly["large"]))
	Must(m.Store.Publish(m.Ctx, Must(book.Load([]byte(text))), timeOf(from)))
}

// changePrices publishes the daily product's, from one of the next days on.
func (m *market) changePrices() {
	m.publish("day", max((m.now/day+1+m.Int64N(5))*day, m.seats[len(m.seats)-1].from))
}

// seatPrice is the daily product's, in a market that has no other.
func (m *market) seatPrice(plan billing.PlanID) (price number) {
	for _, v := range m.seats {
		if v.from <= m.now {
			price = v.monthly[plan]
		}
	}
	return price
}

func (m *market) changeRates(ids ...billing.AccountID) {
	rates := terms{pick(m.dice, zero, m.cents(60)), pick(m.dice, zero, m.cents(25), m.cents(25))}
	for _, id := range ids {
		m.rates[id] = rates
		Must(m.Store.EditAccount(m.Ctx, id, func(a *billing.Account) {
			a.Terms = billing.AccountRates{Discount: amount(rates.discount).Number(), Tax: amount(rates.tax).Number()}
		}))
	}
}

// wait moves the clock by up to some time, doing what falls due on the way.
func (m *market) wait(longest span) {
	m.now += tick * (1 + m.Int64N(longest/tick))
	advance(m.Shop, m.now)
}

func (m *market) plan() billing.PlanID { return pick[billing.PlanID](m.dice, "small", "large") }

func (m *market) purchase(id billing.AccountID) accounting.Purchase {
	return accounting.Purchase{
		ID: billing.SubscriptionID(id), Account: id, Product: "day", Plan: m.plan(), Units: 1 + m.Int64N(9), Months: 1 + m.IntN(2),
	}
}

func (m *market) change(id billing.AccountID) accounting.Change {
	return accounting.Change{ID: billing.SubscriptionID(id), Plan: pick(m.dice, "", "", m.plan()), Units: new(1 + m.Int64N(9))}
}

// refused reports whether a rule refused a request, and fails the test on any other error.
func (m *market) refused(err error) bool {
	m.T.Helper()
	if billing.CodeOf(err) != billing.Refused {
		m.OK(err)
	}
	return err != nil
}

func fraction(a money.Amount) number { return ratio(int64(a), int64(money.Unit)) }

func distance(a, b number) number { return most(sub(a, b), sub(b, a)) }
