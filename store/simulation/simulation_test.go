// Package simulation drives the real store through a random life, and compares
// it after each step with a model. The model's files use only the standard
// library, so they can share no mistake with billing/.
package simulation

import (
	"cmp"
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

func TestMain(m *testing.M) {
	debug.SetGCPercent(800) // The heap is a few megabytes, so the default would collect all the time.
	Main(m)
}

// opener opens a new sandbox with its clock at a time.
type opener func(start instant) *Shop

// runSeeds runs a test for some seeds on SQLite, and for the first few on PostgreSQL too.
func runSeeds(t *testing.T, count, onPostgres uint64, test func(t *testing.T, seed uint64, open opener)) {
	t.Parallel()
	for i := range count {
		seed := *firstSeed + i
		t.Run(fmt.Sprint("sqlite/", seed), func(t *testing.T) {
			t.Parallel()
			test(t, seed, func(start instant) *Shop { return SQLite(t, stamp(start)) })
		})
		if i < onPostgres {
			t.Run(fmt.Sprint("postgres/", seed), func(t *testing.T) {
				t.Parallel()
				test(t, seed, func(start instant) *Shop { return Open(t, PostgresURL(t), stamp(start)) })
			})
		}
	}
}

func TestAModelPredictsEveryBalanceAndStateOfARandomLife(t *testing.T) {
	all := newTally(t)
	runSeeds(t, *seeds, *postgresSeeds, func(t *testing.T, seed uint64, open opener) { all.add(live(t, seed, open)) })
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
	onTerms    bool              // It starts with payment terms, and they change.

	feats       map[feat]int
	verifyAfter feat
}

func live(t *testing.T, seed uint64, open opener) map[feat]int {
	l := &life{dice: dice{rand.New(rand.NewPCG(seed, 0))}, subscriber: seed%4 == 3, onTerms: seed%5 == 1 || seed%5 == 3, feats: map[feat]int{}}
	defer l.explainFailure(t, seed)
	l.verifyAfter = pick(l.dice, feats[:slices.Index(feats, closed)]...)
	zone := Must(time.LoadLocation(zones[seed%uint64(len(zones))]))
	start, cycles := Time("2026-01-01T00:00:00Z").Unix()+tick*l.Int64N(365*day/tick), []string{"day", "month"}
	if l.length = 365 * day; seed%4 == 0 {
		// As many hourly bills as a year has daily ones, around a change of the clocks.
		l.length, cycles, start = 15*day, []string{"hour"}, nextClockChange(start, zone)-tick*l.Int64N(10*day/tick)
	}
	l.Shop, l.model = open(start), newModel(start, zone)
	l.Customer(customer, "USD", "0")
	l.Customer(stranger, "USD", fmt.Sprint(ampleMoney))
	for _, cycle := range cycles {
		p := l.product(cycle, start, zone)
		p.termRules = l.termRules(cycle)
		l.model.products = append(l.model.products, p)
		l.publish(p, 0)
	}
	if l.onTerms {
		l.setPaymentDays(pick(l.dice, 2, 7, 30))
	}
	for l.model.now < start+l.length {
		l.step()
	}
	l.leave()
	return l.feats
}

// explainFailure is deferred. It turns a panic into a failure, and prints the steps that led to any.
func (l *life) explainFailure(t *testing.T, seed uint64) {
	if cause := recover(); cause != nil {
		t.Errorf("%v\n%s", cause, debug.Stack())
	}
	if t.Failed() {
		t.Logf("run it again with -seed %d -seeds 1\n%s", seed, strings.Join(l.diary, "\n"))
	}
}

func (l *life) step() {
	l.act()
	l.settleDown()
	l.pass()
	l.compare()
}

// settleDown lets all follow that an act has made due, and compares.
func (l *life) settleDown() {
	l.T.Helper()
	l.model.work()
	l.OK(moveMoney(l.Shop))
	l.readInvoices()
	l.invoice()
	l.compare()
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
		skip(l.Shop, m.now)
		l.readInvoices()
		l.invoice()
		return
	}
	l.passTo(m.now + tick*l.Int64N(pick(l.dice, 2*hour, 4*l.length/stepsALife)/tick))
}

func (l *life) passTo(until instant) {
	m := l.model
	advance(l.Shop, until)
	l.readInvoices()
	for m.now < until {
		m.now += tick
		m.work()
		l.invoice()
	}
}

func (l *life) readInvoices() {
	newest := Must(l.Store.Invoices(l.Ctx, customer, billing.Paging{Limit: 1, NewestFirst: true})).Items
	if last := len(l.invoices) - 1; last >= 0 && newest[0].ID == l.invoices[last].ID {
		l.invoices[last] = newest[0]
	} else if len(newest) > 0 {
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
		l.agree("the net, tax and due date of "+v.ID.String(), []any{v.Net, v.Tax, v.DueAt.Unix()},
			[]any{amount(net), amount(tax), cmp.Or(m.invoices[l.invoiced].due, m.now)})
		m.look()
	}
	if i := slices.IndexFunc(m.sales, sale.charges); i >= 0 {
		l.agree("an invoice is overdue", m.now > max(m.sales[i].posted, m.invoicedTo)+37*day, false)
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
	l.agree("cash, credit, owed and overdue since", []any{a.Cash, a.Credit, a.Owed(), unix(a.Standing.OverdueSince)},
		[]any{amount(m.cash), amount(m.credit()), amount(m.owed()), m.overdueSince})
	l.compareNewestInvoice()

	got, want := map[string]string{}, map[string]string{}
	for _, r := range Must(l.Store.Resources(l.Ctx, accounting.ResourceFilter{Account: customer}, all)).Items {
		got[string(r.ID)] += fmt.Sprintln(r.Plan, r.State(), r.CreatedAt.Unix(), unix(r.ReleasedAt))
	}
	for _, s := range Must(l.Store.Subscriptions(l.Ctx, accounting.SubscriptionFilter{}, all)).Items {
		got[string(s.ID)] = fmt.Sprintln(s.Plan, s.Units, s.State, s.Renewal, unix(s.ExpiresAt))
	}
	for _, r := range m.resources {
		want[r.id] += fmt.Sprintln(r.plan, r.state(), r.start(), r.releasedAt)
	}
	for _, s := range m.subscriptions {
		want[s.id] = fmt.Sprintln(s.plan, s.units, s.state, s.mode, s.expires)
	}
	l.agree("resources and subscriptions", got, want)
}

func (l *life) compareNewestInvoice() {
	l.T.Helper()
	if len(l.invoices) == 0 {
		return
	}
	v := l.invoices[len(l.invoices)-1]
	status, due := l.model.newestInvoice()
	l.agree("the status and amount due of "+v.ID.String(), []any{v.Status, v.AmountDue}, []any{status, amount(due)})
	if f := map[string]feat{"open": openInvoice, "overdue": pastDueDate}[status]; f != "" && v.PaymentDays > 0 {
		l.did(f)
	}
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
