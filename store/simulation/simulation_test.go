// Package simulation drives the real store through a random life, and compares
// it after each step with a model. The model's files use only the standard
// library, so they can share no mistake with billing/.
package simulation

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/invoice"
	"meterbook/billing/money"
	"meterbook/store"
	"meterbook/store/accounting"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
)

const defaultSeeds = 8

var (
	firstSeed     = flag.Uint64("seed", 1, "the first seed")
	seeds         = flag.Uint64("seeds", defaultSeeds, "how many seeds to run on SQLite")
	postgresSeeds = flag.Uint64("postgres-seeds", 2, "how many of them to run on PostgreSQL too")
)

func TestMain(m *testing.M) { Main(m) }

func TestAModelPredictsEveryBalanceAndStateOfARandomLife(t *testing.T) {
	for i := range *seeds {
		seed := *firstSeed + i
		t.Run(fmt.Sprint("sqlite/", seed), func(t *testing.T) { live(t, seed, func(start string) *Shop { return SQLite(t, start) }) })
		if i < *postgresSeeds {
			t.Run(fmt.Sprint("postgres/", seed), func(t *testing.T) {
				live(t, seed, func(start string) *Shop { return Open(t, PostgresURL(t), start) })
			})
		}
	}
}

const (
	customer   = "acme"
	stepsALife = 150
)

// life is one account, in the store and in the model.
type life struct {
	*Shop
	dice
	model      *model
	length     span
	subscriber bool                     // Most of its steps are about subscriptions, whose books have most of the keys for them.
	sent       []metering.IncomingEvent // Those that were stored, in the order of model.events.
	entries    []entry
	sequel     func() // The next step, where chance alone would seldom test what follows from a correction.
	diary      []string
	invoices   []invoice.Invoice // The store's.
	invoiced   int               // How many of them the model has issued.
}

func live(t *testing.T, seed uint64, open func(start string) *Shop) {
	t.Parallel()
	l := &life{dice: dice{rand.New(rand.NewPCG(seed, 0))}, subscriber: seed%4 == 3}
	defer func() {
		if cause := recover(); cause != nil {
			t.Errorf("%v\n%s", cause, debug.Stack())
		}
		if t.Failed() {
			t.Logf("run it again with -seed %d -seeds 1\n%s", seed, strings.Join(l.diary, "\n"))
		}
	}()
	zone := Must(time.LoadLocation(zones[seed%uint64(len(zones))]))
	start, cycles := Time("2026-01-01T00:00:00Z").Unix()+tick*l.Int64N(365*day/tick), []string{"day", "month"}
	if l.length = 365 * day; seed%4 == 0 {
		// As many hourly bills as a year has daily ones, around a change of the clocks.
		l.length, cycles, start = 15*day, []string{"hour"}, nextClockChange(start, zone)-tick*l.Int64N(10*day/tick)
	}
	l.Shop, l.model = open(stamp(start)), newModel(start, zone)
	l.Customer(customer, "USD", "0")
	for _, cycle := range cycles {
		p := l.product(cycle, start, zone)
		p.termRules = l.termRules(cycle)
		l.model.products = append(l.model.products, p)
		l.publish(p, 0)
	}
	for l.model.now < start+l.length {
		l.act()
		l.model.work()
		l.OK(l.Work(l.Ctx))
		l.readInvoices()
		l.invoice()
		l.compare()
		l.pass()
		l.compare()
	}
	l.compareBills()
}

func (l *life) note(format string, args ...any) {
	l.diary = append(l.diary, stamp(l.model.now)+" "+fmt.Sprintf(format, args...))
}

func stamp(t instant) string { return time.Unix(t, 0).UTC().Format(time.RFC3339) }

// pass lets some time go by: none, a little, or now and then weeks with the server down.
func (l *life) pass() {
	m := l.model
	if l.oneIn(40) && m.hasSettledAllThatEnded() {
		m.downUntil = m.now + tick*(1+l.Int64N(min(21*day, l.length/4)/tick))
		for m.now < m.downUntil {
			m.now += tick
			m.work()
		}
		l.note("back after downtime")
		l.OK(l.Store.Close())
		l.Store = Must(store.Open(l.Ctx, l.Location, store.Options{Disposable: true}))
		l.Skip(stamp(m.now))
		l.readInvoices()
		l.invoice()
		return
	}
	until := m.now + tick*l.Int64N(pick(l.dice, 2*hour, 4*l.length/stepsALife)/tick)
	l.Advance(stamp(until))
	l.readInvoices()
	for m.now < until {
		m.now += tick
		m.work()
		l.invoice()
	}
}

func (l *life) readInvoices() {
	if newest := Must(l.Store.Invoices(l.Ctx, customer, billing.Paging{Limit: 1, NewestFirst: true})).Items; len(newest) > 0 &&
		int(newest[0].ID) > len(l.invoices) {
		l.invoices = Must(l.Store.Invoices(l.Ctx, customer, billing.Paging{Limit: billing.MaxPageSize})).Items
	}
}

// invoice has the model issue what the store has by now. The model has no queue of periods, so it takes each invoice's
// month and time from the store, and checks only that no sale waits too long.
func (l *life) invoice() {
	m := l.model
	for ; l.invoiced < len(l.invoices) && l.invoices[l.invoiced].IssuedAt.Unix() <= m.now; l.invoiced++ {
		v := l.invoices[l.invoiced]
		net, tax := m.invoice(v.Period.End.Unix())
		l.note("%s", v.ID)
		l.agree("the net and tax of "+v.ID.String(), []any{v.Net, v.Tax}, []any{amount(net), amount(tax)})
		m.look()
	}
	if i := slices.IndexFunc(m.sales, func(s sale) bool { return s.net.Sign() != 0 }); i >= 0 {
		l.agree("an invoice is overdue", m.now > m.sales[i].posted+37*day, false)
	}
}

func (l *life) agree(what string, got, want any) {
	l.T.Helper()
	if fmt.Sprint(got) != fmt.Sprint(want) {
		l.T.Fatalf("at %s, %s:\nthe store has %v\nthe model has %v", stamp(l.model.now), what, got, want)
	}
}

// allowed checks that the store refused a request exactly if the model did.
func (l *life) allowed(err error, want bool) {
	l.T.Helper()
	if billing.CodeOf(err) != billing.Refused {
		l.OK(err)
	}
	l.agree(fmt.Sprintf("allowed (%v)", err), err == nil, want)
}

func amount(n number) money.Amount { return Money(n.FloatString(money.Places)) }

func unix(t time.Time) instant { return max(t.Unix(), never) }

func (l *life) compare() {
	l.T.Helper()
	m, all := l.model, billing.Paging{Limit: billing.MaxPageSize}
	a := l.Account(customer)
	l.agree("cash, credit and overdue since", []any{a.Cash, a.Credit, unix(a.Standing.OverdueSince)},
		[]any{amount(m.cash), amount(m.credit()), m.overdueSince})

	got, want := map[string]string{}, map[string]string{}
	for _, r := range Must(l.Store.Resources(l.Ctx, accounting.ResourceFilter{}, all)).Items {
		got[string(r.ID)] = fmt.Sprintln(r.Plan, r.State(), unix(r.ReleasedAt))
	}
	for _, s := range Must(l.Store.Subscriptions(l.Ctx, accounting.SubscriptionFilter{}, all)).Items {
		got[string(s.ID)] = fmt.Sprintln(s.Plan, s.Units, s.State, s.Renewal, unix(s.ExpiresAt))
	}
	for _, r := range m.resources {
		want[r.id] = fmt.Sprintln(r.plan, r.state(), r.releasedAt)
	}
	for _, s := range m.subscriptions {
		want[s.id] = fmt.Sprintln(s.plan, s.units, s.state, s.mode, s.expires)
	}
	l.agree("resources and subscriptions", got, want)
}

func (l *life) compareBills() {
	for _, p := range l.model.products {
		got := map[instant]bill.Sum{}
		for _, b := range Must(l.Store.Bills(l.Ctx, customer, bill.Filter{Product: billing.ProductID(p.cycle)}, billing.Paging{Limit: billing.MaxPageSize})).Items {
			sum := got[b.Period.Start.Unix()]
			got[b.Period.Start.Unix()] = bill.Sum{Total: sum.Total + b.Total, Unpaid: sum.Unpaid + b.Unpaid}
		}
		for _, period := range p.periods {
			sum, billed := got[period.start]
			l.agree("the "+p.cycle+" from "+stamp(period.start)+": billed, total and unpaid", []any{billed, sum.Total, sum.Unpaid},
				[]any{period.terms != nil, amount(period.billed), amount(l.model.unpaid(period))})
		}
	}
}
