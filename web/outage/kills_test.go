//go:build unix

package outage

import (
	"database/sql"
	"flag"
	"math/rand/v2"
	"net/url"
	"path/filepath"
	"testing"
	"time"

	"meterbook/billing/payment"
	"meterbook/jobs/pay/stripetest"
	"meterbook/store"
	"meterbook/store/db"
	. "meterbook/store/storetest"
)

var kills = flag.Int("kills", len(allWork), "how often to kill the server, on each database")

// work is what a kill can interrupt. A kill is aimed at one kind, and counts for it only if there is evidence.
type work string

const (
	rerating    work = "re-rating"           // A run has reached some accounts, and has not finished.
	settlement  work = "settlement"          // The month's periods are due, and not all billed.
	invoicing   work = "invoicing"           // Some of the month's invoices are issued, and some not.
	checkout    work = "checkout"            // The confirming form was sent, and not answered.
	cardPayment work = "card payment"        // So was the webhook, or the buyer's return, that completes an order.
	requests    work = "events and payments" // So was a request to the API.
	missed      work = "none of these"
)

var allWork = []work{rerating, settlement, invoicing, checkout, cardPayment, requests}

// longRun is the number of kills from which each kind of work must have had one.
const longRun = 30

// publicURL stays the same across restarts, as Stripe needs of a repeated request. Nothing connects to it.
const publicURL = "http://billing.test"

func TestKillsLoseAndRepeatNothing(t *testing.T) {
	t.Parallel()
	stripe := stripetest.Start(t)
	fakeStripe.Store(Must(url.Parse(stripe.URL)))
	cards := &cards{Fake: stripe}
	t.Cleanup(func() { cards.audit(t) })
	for name, database := range map[string]func(testing.TB) string{
		"sqlite":   func(t testing.TB) string { return filepath.Join(t.TempDir(), "killed.db") },
		"postgres": PostgresURL,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			k := newKiller(t, database(t))
			tenants, buyers := newTenants(k), &buyers{killer: k, cards: cards}
			stop := k.startCustomers(50 * time.Millisecond)
			for k.left > 0 && !t.Failed() {
				tenants.correctRent()
				tenants.endMonth()
				buyers.checkOut()
				k.killAmongRequests()
			}
			stop()
			k.audit(k.database)
			tenants.audit()
			buyers.audit()
			k.report()
		})
	}
}

// killer kills and restarts the server of a monthly trade.
type killer struct {
	*trade
	database string
	server   *server
	random   *rand.Rand
	left     int
	fellIn   map[work]int
}

func newKiller(t *testing.T, database string) *killer {
	s := Must(store.Open(t.Context(), database, store.Options{Create: true, Disposable: true}))
	shop := &Shop{T: t, Ctx: t.Context(), Location: database}
	shop.FileInRunsOf(32) // So that kills fall on filing too.
	k := &killer{database: database, random: rand.New(rand.NewPCG(2, 0)), left: *kills, fellIn: map[work]int{}}
	k.launch(t)
	shop.OK(s.ConnectStripe(t.Context(), payment.Settings{Key: stripetest.Key, SigningSecret: stripetest.SigningSecret}))
	shop.OK(s.Close())
	k.trade = newTradeBy("month", t, database, k.server)
	return k
}

func (k *killer) launch(t *testing.T) {
	k.server = launch(t, serveArgs(k.database, "--public-url", publicURL)).ready(t)
}

// kill ends the server within some time. It then asks whether that interrupted the work, and starts another.
func (k *killer) kill(within time.Duration, aim work, interrupted func() bool) {
	time.Sleep(time.Duration(k.random.Int64N(int64(within))))
	k.server.kill()
	if k.left--; !interrupted() {
		aim = missed
	}
	k.fellIn[aim]++
	k.launch(k.t)
	k.use(k.server)
}

func (k *killer) killAmongRequests() {
	if k.left == 0 {
		return
	}
	k.goOn(4 + k.random.Int64N(10))
	time.Sleep(time.Duration(k.random.Int64N(int64(20 * time.Millisecond)))) // Not always just after a commit.
	before := k.cutOff.Load()
	eventually(k.t, "a request is under way", func() bool { return k.underWay.Load() > 0 })
	k.kill(time.Millisecond, requests, func() bool {
		eventually(k.t, "the requests have ended", func() bool { return k.underWay.Load() == 0 })
		return k.cutOff.Load() > before
	})
}

// stage is some work, with a query for whether the database has it half done.
type stage struct {
	work
	halfDone string
}

// killDuring runs a job, and kills the server in each of its stages that it sees.
func (k *killer) killDuring(job func(), stages ...stage) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		job()
	}()
	defer func() { <-done }()
	for k.left > 0 && len(stages) > 0 {
		seen := k.await(stages, done)
		if seen < 0 {
			return
		}
		s := stages[seen]
		k.kill(10*time.Millisecond, s.work, func() bool { return k.count(s.halfDone) > 0 })
		stages = stages[seen+1:]
	}
}

// await returns the first of some stages to be half done, or -1 if their job ends first.
func (k *killer) await(stages []stage, done <-chan struct{}) int {
	database := k.connect()
	defer func() { _ = database.Close() }()
	for {
		for i, s := range stages {
			if queryNumber(database, s.halfDone) > 0 {
				return i
			}
		}
		select {
		case <-done:
			return -1
		case <-time.After(3 * time.Millisecond):
		}
	}
}

// connect can only read SQLite, so it leaves the log that a kill has cut off for the next server to recover.
func (k *killer) connect() *sql.DB {
	if db.IsPostgres(k.database) {
		return Must(sql.Open("pgx", k.database))
	}
	return Must(sql.Open("sqlite", "file:"+k.database+"?mode=ro&_pragma=busy_timeout(30000)"))
}

func queryNumber(database *sql.DB, query string) (n int64) {
	if err := database.QueryRow(query).Scan(&n); err != nil {
		panic(err)
	}
	return n
}

func (k *killer) count(query string) int64 {
	database := k.connect()
	defer func() { _ = database.Close() }()
	return queryNumber(database, query)
}

func (k *killer) want(what string, want int64, query string) {
	k.t.Helper()
	if got := k.count(query); got != want {
		k.t.Errorf("%s: got %d, want %d", what, got, want)
	}
}

func (k *killer) report() {
	for _, w := range allWork {
		if k.t.Logf("%4d kills fell in %s", k.fellIn[w], w); k.fellIn[w] == 0 && *kills >= longRun {
			k.t.Errorf("none of %d kills fell in %s", *kills, w)
		}
	}
	k.t.Logf("%4d kills fell in %s", k.fellIn[missed], missed)
}
