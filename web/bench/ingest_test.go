//go:build linux

package bench

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"meterbook/billing/book"
	"meterbook/store"

	. "meterbook/store/storetest"
)

var (
	only      = flag.String("only", "", "measure only some of: batches,singles,settle,idle,live,values,publish,servers")
	resources = flag.Int("resources", 100_000, "how many there are while a price change is published")
)

func batches() load { return load{clients: 4, events: *accounts * eventsEach, perRequest: 100} }
func singles() load { return load{clients: 32, events: *accounts * singlesEach, perRequest: 1} }

const (
	batchesRow = "Batches of 100 over HTTP, 4 clients"
	singlesRow = "Single events over HTTP, 32 clients"
)

// measureOnly prints some rows, each from a new server.
func measureOnly(b *testing.B, rows, program string, cluster *Cluster, newDatabase func() string) {
	for name := range strings.SplitSeq(rows, ",") {
		s := newServer(b, program, newDatabase(), 0)
		switch name {
		case "idle":
			measureIdleHours(b, program, newDatabase)
		case "settle":
			s = newServer(b, program, newDatabase(), *accounts)
			s.start()
			l := batches()
			stored := s.send(l.clients, l.events, l.perRequest)
			row(batchesRow, "%.0f a second; peak memory %d MB", float64(l.events)/stored.Seconds(), s.megabytes("VmHWM"))
			measureFirstDay(s, stored)
			row("Peak memory with that", "%d MB", s.megabytes("VmHWM"))
		case "batches":
			s.addAccounts(*accounts)
			s.start()
			race(s, cluster, batchesRow, batches())
		case "singles":
			s.addAccounts(*accounts)
			s.start()
			race(s, cluster, singlesRow, singles())
		case "publish":
			s.addAccounts(*resources)
			s.start()
			measurePublishing(s)
		case "live":
			s.start()
			measureLiveUsage(s)
		case "values":
			s.start()
			measureValues(s)
		case "servers":
			if store.IsPostgres(s.location) {
				s.addAccounts(*accounts)
				s.start()
				measureServers(s)
			}
		default:
			s.b.Fatalf("-only has no row %q", name)
		}
		s.stop()
	}
}

// addAccounts gives a server that has no accounts some, each with a project. SQL is far quicker than the store's
// operations, but leaves out what only billing needs: money, and the periods that are due.
func (s *server) addAccounts(count int) {
	direct := s.direct()
	defer func() { _ = direct.Close() }()
	numbers := fmt.Sprintf(`WITH RECURSIVE numbers (n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM numbers WHERE n < %d) `,
		count-1)
	created := Time(start).UnixMicro()
	Must(direct.Exec(numbers + fmt.Sprintf(`INSERT INTO accounts (id, name, email, currency, language, created_at)
		SELECT 'a' || n, 'Customer', '', 'USD', 'en', %d FROM numbers`, created)))
	Must(direct.Exec(numbers + fmt.Sprintf(`INSERT INTO resources (id, account_id, product, plan, region, attributes, created_at)
		SELECT 'p' || n, 'a' || n, 'api', 'payg', '', '{}', %d FROM numbers`, created)))
	Must(direct.Exec(`INSERT INTO phases (resource_seq, from_at, plan, state)
		SELECT seq, created_at, plan, 'active' FROM resources`))
	s.accounts = count
}

// measurePublishing times single events while a price change is published.
func measurePublishing(s *server) {
	s.send(4, s.accounts, 100) // The check reads the recent events too.
	source, _, _ := strings.Cut(Must(book.Sample("starter")).Source, "\nexamples:")
	changed := strings.Replace(source, "price: 0.09", "price: 0.08", 1)
	sender := s.client()
	var over atomic.Bool
	var sending sync.WaitGroup
	var longest time.Duration
	sending.Go(func() {
		more := func(done int) bool { return done == 0 || !over.Load() }
		longest = slices.Max(waits(more, func() { sender.report(1, 0, s.accounts) }))
	})
	began := time.Now()
	s.client().ask("POST /api/v1/books", "", changed)
	took := time.Since(began)
	over.Store(true)
	sending.Wait()
	if versions := number(s, "SELECT COUNT(*) FROM books"); versions != 2 {
		s.b.Fatalf("%d versions of the book, want 2", versions)
	}
	row(fmt.Sprintf("Ingest while a price change is published over %d resources", s.accounts),
		"longest wait %s; publishing took %s", ms(longest), ms(took))
}
