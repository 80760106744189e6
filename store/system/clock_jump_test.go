package system_test

import (
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/notice"
	"meterbook/billing/subscription"
	"meterbook/store"
	. "meterbook/store/internal/scenario"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
)

// machine runs a shop that keeps real time, on a clock that the test controls.
type machine struct {
	*Shop
	now    time.Time     // The true time.
	skew   time.Duration // How far the machine's clock is from it.
	booted time.Time
}

// newMachine restarts a shop on 1 April.
func newMachine(s *Shop) *machine {
	m := &machine{Shop: s, now: Time(At("04-01"))}
	m.restart(0)
	return m
}

// restart starts a new process after some downtime.
func (m *machine) restart(down time.Duration) {
	m.OK(m.Store.Close())
	m.Store = Must(store.Open(m.Ctx, m.Location, store.Options{Disposable: true}))
	m.now = m.now.Add(down)
	m.booted = m.now
	m.pass(0)
}

// pass lets time go by, and then runs the jobs unless they must wait.
func (m *machine) pass(d time.Duration) {
	m.T.Helper()
	m.now = m.now.Add(d)
	m.Store.SetMachineClock(m.now.Add(m.skew), m.now.Sub(m.booted))
	if !Must(m.Store.CheckClock(m.Ctx)) {
		m.OK(m.Work(m.Ctx))
	}
}

// setSkew puts the machine's clock wrong, or right for zero.
func (m *machine) setSkew(skew time.Duration) {
	m.T.Helper()
	m.skew = skew
	m.pass(0)
}

func eachMachine(t *testing.T, test func(*machine)) {
	t.Helper()
	Each(t, "", func(_ *testing.T, s *Shop) {
		m := newMachine(s)
		Must(s.Store.Publish(s.Ctx, Plain(), time.Time{}))
		s.Customer("acme", "USD", "10000")
		s.Resource("app", "acme", "plain", "rented")
		m.pass(36 * time.Hour)
		test(m)
	})
}

func TestAJumpOfAYearChangesNothingUntilTheClockComesBack(t *testing.T) {
	eachMachine(t, func(m *machine) {
		Buy(m.Shop, "acme", "plain", "small", 1)
		SetMode(m.Shop, "acme", subscription.Auto)
		m.setSkew(365 * OneDay)
		m.TopUp("acme", "1") // A request does whatever is due for its account.
		Work(m.Shop, "app", "", 5)
		m.pass(time.Hour)
		m.restart(time.Minute)
		m.pass(OneDay)
		m.Want("bills", m.Totals("acme"), "24")
		m.Want("orders", len(OrdersOf(m.Shop, "acme")), "1")
		m.Want("the first alert", Local(m.Notices("", notice.ClockJumped)[0].At), "04-02 12:00")
		m.Want("the year found", Must(m.Store.Status(m.Ctx)).ClockJump.Found.Year(), "2027")

		m.setSkew(0)
		m.Want("bills once it is back", m.Totals("acme"), "24 29")
		m.Want("no jump", Must(m.Store.Status(m.Ctx)).ClockJump.IsZero(), "true")
	})
}

func TestAConfirmedJumpIsCaughtUpWith(t *testing.T) {
	eachMachine(t, func(m *machine) {
		m.setSkew(3 * OneDay) // The machine was asleep.
		Work(m.Shop, "app", "04-05 11:00", 5)
		m.Want("another date", billing.FieldOf(m.Store.ConfirmClock(m.Ctx, m.now)), "now")
		customer := store.As(m.Ctx, store.Actor{Name: "a customer", Account: "acme"})
		m.Want("a customer is refused", m.Store.ConfirmClock(customer, m.now.Add(m.skew)) != nil, "true")
		m.pass(time.Minute)
		m.Want("bills", m.Totals("acme"), "24")

		m.OK(m.Store.ConfirmClock(m.Ctx, m.now.Add(m.skew)))
		m.pass(OneDay)
		m.Want("bills once it is confirmed", m.Totals("acme"), "24 24 24 24 29")
	})
}

func TestWeeksOfDowntimeAreNoJump(t *testing.T) {
	eachMachine(t, func(m *machine) {
		m.restart(21 * OneDay)
		m.Want("bills, total and unpaid", Must(m.Store.SumBills(m.Ctx, "acme", bill.Filter{})), "{22 528 0}")
		m.Want("alerts", len(m.Notices("")), "0")
	})
}

func TestUsageIsBilledAfterAFastClockIsPutRight(t *testing.T) {
	eachMachine(t, func(m *machine) {
		m.skew = 3 * OneDay
		m.restart(0) // So it passes for downtime.
		m.Want("billed too soon", m.Totals("acme"), "24 24 24 24")
		m.setSkew(0)
		Work(m.Shop, "app", "", 5)
		next := Must(m.Store.Publish(m.Ctx, Plain("price: 24", "price: 48"), time.Time{}))
		m.Want("new prices spare what is billed", Local(next.EffectiveAt), "04-06 00:00")
		m.pass(13 * time.Hour)
		m.Want("bills", m.Totals("acme"), "24 24 5* 24 24")
	})
}

func TestWhatAFastClockBilledIsReturnedAfterARelease(t *testing.T) {
	eachMachine(t, func(m *machine) {
		m.skew = 3 * OneDay
		m.restart(0)
		m.setSkew(0)
		Must(m.Store.ReleaseResource(m.Ctx, "app"))
		m.pass(4 * OneDay)
		m.WantBalance("acme", "9964") // 36 hours.
	})
}

func TestPeriodsThatAFastClockClosedAreOpenedAgain(t *testing.T) {
	folder := t.TempDir()
	eachMachine(t, func(m *machine) {
		m.skew = 20 * OneDay
		m.restart(0)
		Must(m.Store.Archive(m.Ctx, metering.Retention{Folder: folder, After: 5 * OneDay}))
		m.setSkew(0)
		Work(m.Shop, "app", "", 5)
		m.pass(13 * time.Hour)
		m.Want("the adjustment", LinesOf(m.Shop, "acme", 2), "[work=5]")
	})
}
