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
	priceBook = `{product: calls, name: Calls, currency: USD, timezone: UTC, cycle: hour, close_after: 1m,
  events: {call: {}}, meters: {calls: {event: call, aggregate: count}}, charges: {calls: {quantity: calls, unit: call, price: 1}},
  plans: {metered: {charges: [calls]}, seats: {charges: [], prepaid: {unit: seat, monthly: 7}}},
  renewal: {months: [12], at: "09:00", attempts: [-1], reminders: [-1], release_after: 30d}}`
	yearOfSeat   = 7 * 12
	accounts     = 12
	firstPayment = 10_000_000
)

// trade is customers who use, pay and order while the clock runs. It sends each
// request until it is acknowledged and never after, so a loss or a repeat shows in a balance.
type trade struct {
	t        *testing.T
	key      string
	sites    atomic.Pointer[[]string]
	hours    atomic.Int64 // On the sandbox's clock.
	balances [accounts]atomic.Int64
	serial   atomic.Int64
	acked    atomic.Int64
	unsure   atomic.Int64
}

func newTrade(t *testing.T, database string, servers ...*server) *trade {
	tr := &trade{t: t, key: run(t, "key", "create", "test", "--database", database)}
	tr.use(servers...)
	tr.send(request{route: "POST /api/v1/books", body: priceBook})
	for a := range accounts {
		tr.send(request{route: "POST /api/v1/accounts", body: fmt.Sprintf(`{"id":"a%d","name":"A","email":"a%[1]d@example.com","currency":"USD"}`, a)})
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
		switch a := ask(sites[int(tr.serial.Add(1))%len(sites)], tr.key, r); {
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

func (tr *trade) newID() string { return fmt.Sprint("n", tr.serial.Add(1)) }

func (tr *trade) pay(account int, amount int64) {
	tr.send(request{fmt.Sprintf("POST /api/v1/accounts/a%d/top-ups", account), fmt.Sprintf(`{"amount":"%d","kind":"cash"}`, amount), tr.newID()})
	tr.balances[account].Add(amount)
}

func (tr *trade) order(account int) {
	id := tr.newID()
	tr.send(request{"POST /api/v1/subscriptions", fmt.Sprintf(`{"id":%q,"account":"a%d","product":"calls","plan":"seats","units":1,"months":12}`, id, account), id})
	tr.balances[account].Add(-yearOfSeat)
}

func hour(n int64) string {
	return Time(sandboxStart).Add(time.Duration(n) * time.Hour).Format(time.RFC3339)
}

// calls makes a batch, and counts it as owed. Its events are in the hour that is
// open or in one of the two before, so they race settlement.
func (tr *trade) calls(random *rand.Rand, count int) request {
	events := make([]string, count)
	for i := range events {
		account := random.IntN(accounts)
		events[i] = fmt.Sprintf(`{"specversion":"1.0","source":"test","id":%q,"type":"call","subject":"r%d","time":%q}`,
			tr.newID(), account, hour(max(0, tr.hours.Load()-random.Int64N(3))))
		tr.balances[account].Add(-1)
	}
	return request{route: "POST /api/v1/events", body: "[" + strings.Join(events, ",") + "]"}
}

func (tr *trade) advance(hours int64) {
	tr.send(request{route: "POST /api/v1/clock", body: fmt.Sprintf(`{"now":%q}`, hour(tr.hours.Load()+hours))})
	tr.hours.Add(hours)
}

// start keeps all kinds of work going until stop.
func (tr *trade) start() (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	var workers sync.WaitGroup
	for seed, work := range []func(*rand.Rand){
		func(r *rand.Rand) { tr.send(tr.calls(r, 1)) },
		func(r *rand.Rand) { tr.send(tr.calls(r, 40)) },
		func(r *rand.Rand) { tr.pay(r.IntN(accounts), 1+r.Int64N(100)) },
		func(r *rand.Rand) { tr.order(r.IntN(accounts)) },
		func(*rand.Rand) { tr.advance(1) },
	} {
		workers.Go(func() {
			for random := rand.New(rand.NewPCG(1, uint64(seed))); ctx.Err() == nil && !tr.t.Failed(); time.Sleep(10 * time.Millisecond) {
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
	tr.advance(26)
	for a := range accounts {
		got := gjson.Get(tr.send(request{route: fmt.Sprint("GET /api/v1/accounts/a", a)}), "balance").String()
		if want := fmt.Sprint(tr.balances[a].Load()); got != want {
			tr.t.Errorf("the balance of a%d is %s, but what was acknowledged makes it %s", a, got, want)
		}
	}
	tr.t.Logf("%d requests acknowledged, %d tries unanswered. %s", tr.acked.Load(), tr.unsure.Load(), run(tr.t, "verify", "--database", database))
}
