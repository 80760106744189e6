package rerate_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/store"
	. "meterbook/store/internal/scenario"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
)

// BenchmarkCorrection corrects three daily bills of each of 10,000 accounts, with durable commits, while one sender
// reports an event every 10 ms.
func BenchmarkCorrection(b *testing.B) {
	const accounts, days = 10_000, 3
	s := SQLite(b, At("04-01"))
	s.FileInRunsOf(65536)
	Must(s.Store.Publish(s.Ctx, Plain(), time.Time{}))
	for i := range accounts {
		id := fmt.Sprint("a", i)
		s.Customer(billing.AccountID(id), "USD", "100000")
		s.Resource(billing.ResourceID(id), billing.AccountID(id), "plain", "")
	}
	for day := range days {
		events := make([]metering.IncomingEvent, accounts)
		for i := range events {
			events[i] = s.Event(billing.ResourceID(fmt.Sprint("a", i)), "work", "", `{"units": 10}`)
		}
		for batch := range slices.Chunk(events, 1000) {
			Must(s.Store.Ingest(s.Ctx, batch))
		}
		s.OK(s.Store.SkipClock(s.Ctx, Time(At("04-02 12:00")).AddDate(0, 0, day)))
		Must(s.Store.Settle(s.Ctx))
	}
	s.OK(s.Store.Close())
	s.Store = Must(store.Open(s.Ctx, s.Location, store.Options{}))

	var longestWait time.Duration
	for version := billing.Version(1); b.Loop(); version++ {
		done := make(chan error, 1)
		go func() {
			_, err := s.Store.PublishCorrection(s.Ctx, workAt(fmt.Sprint(version+1)), version, "a slip")
			done <- errors.Join(err, Failure(s.Store.Rerate(s.Ctx)))
		}()
		for len(done) == 0 {
			began := time.Now()
			Work(s, "a0", "", 1)
			longestWait = max(longestWait, time.Since(began))
			time.Sleep(10 * time.Millisecond)
		}
		s.OK(<-done)
		s.Want("the accounts that were charged", progress(s, "plain").Charged.Accounts, fmt.Sprint(accounts))
	}
	b.ReportMetric(float64(b.N*accounts*days)/b.Elapsed().Seconds(), "adjustments/s")
	b.ReportMetric(float64(longestWait.Milliseconds()), "ms-longest-ingest")
}
