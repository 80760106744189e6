//go:build unix

package outage

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	. "meterbook/store/storetest"
)

// Whole prices, so that the test can keep its own books in integers.
const (
	priceBook = `{product: calls, name: Calls, currency: USD, timezone: UTC, cycle: %s, close_after: 1m,
  events: {call: {}}, meters: {calls: {event: call, aggregate: count}}, charges: {calls: {quantity: calls, unit: call, price: 1}},
  plans: {metered: {charges: [calls]}, seats: {charges: [], prepaid: {unit: seat, monthly: 7}}},
  renewal: {months: [120], at: "09:00", attempts: [-1], reminders: [-1], release_after: 30d}}`
	seatForTerm  = 7 * 120
	accounts     = 12
	firstPayment = 100_000_000
)

// trade is customers who use, pay and order while the clock runs. It sends each
// request until it is acknowledged and never after, so a loss or a repeat shows in a balance.
type trade struct {
	t        *testing.T
	key      string
	sites    atomic.Pointer[[]string]
	cycle    string
	periods  atomic.Int64 // That have passed on the sandbox's clock.
	balances [accounts]atomic.Int64
	serial   atomic.Int64
	acked    atomic.Int64
	unsure   atomic.Int64
	underWay atomic.Int64 // Requests that a server has been sent, and has not answered.
	cutOff   atomic.Int64 // Those that it never answered.
}

func newTrade(t *testing.T, database string, servers ...*server) *trade {
	return newTradeBy("hour", t, database, servers...)
}

// newTradeBy bills by the hour or by the month.
func newTradeBy(cycle string, t *testing.T, database string, servers ...*server) *trade {
	tr := &trade{t: t, cycle: cycle, key: run(t, "key", "create", "test", "--database", database)}
	tr.use(servers...)
	tr.send(request{route: "POST /api/v1/books", body: fmt.Sprintf(priceBook, cycle)})
	for a := range accounts {
		tr.open(fmt.Sprint("a", a))
		tr.send(request{route: "POST /api/v1/resources", body: fmt.Sprintf(`{"id":"r%d","account":"a%[1]d","product":"calls"}`, a)})
		tr.pay(a, firstPayment)
	}
	return tr
}

func (tr *trade) use(servers ...*server) {
	var sites []string
	for _, s := range servers {
		sites = append(sites, s.url)
	}
	tr.sites.Store(&sites)
}

// send takes the servers in turn, and tries again if there is no answer, or a 503.
func (tr *trade) send(r request) string {
	for limit := time.Now().Add(2 * time.Minute); !tr.t.Failed(); time.Sleep(10 * time.Millisecond) {
		sites := *tr.sites.Load()
		switch a := tr.try(sites[int(tr.serial.Add(1))%len(sites)], r); {
		case a.status == http.StatusOK || a.status == http.StatusCreated:
			tr.acked.Add(1)
			return a.body
		case a.status != 0 && a.status != http.StatusServiceUnavailable || time.Now().After(limit):
			tr.t.Errorf("%s: %d %s", r.route, a.status, a.body)
		}
		tr.unsure.Add(1)
	}
	return ""
}

// try sends a request once.
func (tr *trade) try(site string, r request) answer {
	var sent atomic.Bool
	a := askIn(whenSent(context.Background(), func() {
		sent.Store(true)
		tr.underWay.Add(1)
	}), site, tr.key, r)
	if sent.Load() {
		if a.status == 0 {
			tr.cutOff.Add(1)
		}
		tr.underWay.Add(-1)
	}
	return a
}

func (tr *trade) open(account string) {
	tr.send(request{route: "POST /api/v1/accounts", body: fmt.Sprintf(`{"id":%q,"name":"A","email":"%[1]s@example.com","currency":"USD"}`, account)})
}

func (tr *trade) topUp(account string, amount int64) {
	tr.send(request{"POST /api/v1/accounts/" + account + "/top-ups", fmt.Sprintf(`{"amount":"%d","kind":"cash"}`, amount), tr.newID()})
}

func (tr *trade) newID() string { return fmt.Sprint("n", tr.serial.Add(1)) }

func (tr *trade) pay(account int, amount int64) {
	tr.topUp(fmt.Sprint("a", account), amount)
	tr.balances[account].Add(amount)
}

func (tr *trade) order(account int) {
	id := tr.newID()
	tr.send(request{"POST /api/v1/subscriptions", fmt.Sprintf(`{"id":%q,"account":"a%d","product":"calls","plan":"seats","units":1,"months":120}`, id, account), id})
	tr.balances[account].Add(-seatForTerm)
}

// timeIn returns where the clock rests in a period. In a month that is an hour in, when the last one has been invoiced.
func (tr *trade) timeIn(period int64) string {
	if tr.cycle == "month" {
		return monthStart(period).Add(time.Hour).Format(time.RFC3339)
	}
	return Time(sandboxStart).Add(time.Duration(period) * time.Hour).Format(time.RFC3339)
}

func monthStart(n int64) time.Time { return Time(sandboxStart).AddDate(0, int(n), 0) }

// calls makes a batch, and counts it as owed. Its events are in the period that is
// open or, by the hour, in one of the two before, so they race settlement. The clock stops to adjust for each late
// event, so with them it would crawl through a month.
func (tr *trade) calls(random *rand.Rand, count int) request {
	events := make([]string, count)
	for i := range events {
		account, period := random.IntN(accounts), tr.periods.Load()
		if tr.cycle == "hour" {
			period = max(0, period-random.Int64N(3))
		}
		events[i] = fmt.Sprintf(`{"specversion":"1.0","source":"test","id":%q,"type":"call","subject":"r%d","time":%q}`,
			tr.newID(), account, tr.timeIn(period))
		tr.balances[account].Add(-1)
	}
	return request{route: "POST /api/v1/events", body: "[" + strings.Join(events, ",") + "]"}
}

func (tr *trade) advance(periods int64) {
	tr.send(request{route: "POST /api/v1/clock", body: fmt.Sprintf(`{"now":%q}`, tr.timeIn(tr.periods.Load()+periods))})
	tr.periods.Add(periods)
}

// start keeps all kinds of work going until stop.
func (tr *trade) start() (stop func()) {
	return tr.startCustomers(10*time.Millisecond, func(*rand.Rand) { tr.advance(1) })
}

// startCustomers keeps usage, payments, orders and any more work going until stop, with a pause between requests.
func (tr *trade) startCustomers(pause time.Duration, more ...func(*rand.Rand)) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	var workers sync.WaitGroup
	for seed, work := range append([]func(*rand.Rand){
		func(r *rand.Rand) { tr.send(tr.calls(r, 1)) },
		func(r *rand.Rand) { tr.send(tr.calls(r, 40)) },
		func(r *rand.Rand) { tr.pay(r.IntN(accounts), 1+r.Int64N(100)) },
		func(r *rand.Rand) {
			// Every live subscription slows its account down, and a trade by the month can run for minutes.
			if tr.cycle == "hour" || r.IntN(10) == 0 {
				tr.order(r.IntN(accounts))
			}
		},
	}, more...) {
		workers.Go(func() {
			for random := rand.New(rand.NewPCG(1, uint64(seed))); ctx.Err() == nil && !tr.t.Failed(); time.Sleep(pause) {
				work(random)
			}
		})
	}
	stop = func() { cancel(); workers.Wait() }
	tr.t.Cleanup(stop)
	return stop
}

// goOn waits until some more requests have been acknowledged.
func (tr *trade) goOn(requests int64) {
	tr.t.Helper()
	goal := tr.acked.Load() + requests
	eventually(tr.t, "requests are acknowledged", func() bool { return tr.acked.Load() >= goal })
}

// audit lets the last adjustments be made, and compares each balance with the test's own.
func (tr *trade) audit(database string) {
	tr.t.Helper()
	tr.advance(2)
	for a := range accounts {
		tr.wantBalance(fmt.Sprint("a", a), tr.balances[a].Load())
	}
	tr.t.Logf("%d requests acknowledged, %d tries unanswered. %s", tr.acked.Load(), tr.unsure.Load(), run(tr.t, "verify", "--database", database))
}

func (tr *trade) wantBalance(account string, want int64) {
	tr.t.Helper()
	if got := gjson.Get(tr.send(request{route: "GET /api/v1/accounts/" + account}), "balance").String(); got != fmt.Sprint(want) {
		tr.t.Errorf("the balance of %s is %s, but what was acknowledged makes it %d", account, got, want)
	}
}
