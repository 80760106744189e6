package movein_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"meterbook/store"
	. "meterbook/store/storetest"
)

// BenchmarkImport stores 10,000 rows, each with a balance, a resource and a subscription, with durable commits, while
// one sender reports an event every 10 ms.
func BenchmarkImport(b *testing.B) {
	const rows = 10_000
	s := SQLite(b, "2026-04-10T00:00:00Z")
	s.FileInRunsOf(65536)
	s.Publish("saas")
	moveIn(s, acme)
	s.OK(s.Store.Close())
	s.Store = Must(store.Open(s.Ctx, s.Location, store.Options{}))

	var longestWait time.Duration
	for run := 0; b.Loop(); run++ {
		var file strings.Builder
		file.WriteString("account,name,email,cash,product,plan,resource,units,expires_at,renewal\n")
		for i := range rows {
			fmt.Fprintf(&file, "a%d-%d,Customer %[2]d,a%[1]d-%[2]d@example.com,100,saas,team,r%[1]d-%[2]d,5,2026-05-01,auto\n", run, i)
		}
		done := make(chan error, 1)
		go func() {
			preview, err := s.Store.ImportCustomers(s.Ctx, request(file.String()))
			if err == nil && !preview.CanImport() {
				err = fmt.Errorf("nothing was imported: %v", preview.Problems.First)
			}
			done <- err
		}()
		for len(done) == 0 {
			began := time.Now()
			s.Send("main", "run", "", `{"runs": 1}`)
			longestWait = max(longestWait, time.Since(began))
			time.Sleep(10 * time.Millisecond)
		}
		s.OK(<-done)
	}
	b.ReportMetric(float64(longestWait.Milliseconds()), "ms-longest-ingest")
}
