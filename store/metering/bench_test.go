package metering_test

import (
	"crypto/rand"
	"fmt"
	random "math/rand/v2"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/store"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
)

const benchAccounts = 10_000

// busyShop has durable commits, and a project for each account.
func busyShop(b *testing.B) *Shop {
	s := SQLite(b, "2026-01-01T12:00:00Z")
	s.Tampered = true // Verifying would take longer than what is measured.
	s.Publish("starter")
	for i := range benchAccounts {
		s.Customer(billing.AccountID(fmt.Sprint("a", i)), "USD", "1000")
		s.Resource(billing.ResourceID(fmt.Sprint("p", i)), billing.AccountID(fmt.Sprint("a", i)), "api", "")
	}
	s.OK(s.Store.Close())
	s.FileInRunsOf(65536)
	s.Store = Must(store.Open(s.Ctx, s.Location, store.Options{}))
	return s
}

func ingestRandom(s *Shop, count int) {
	events := make([]metering.IncomingEvent, count)
	for i := range events {
		events[i].Event = billing.Event{
			Source: "bench", ID: billing.EventID(rand.Text()), Type: "request",
			Subject: billing.ResourceID(fmt.Sprint("p", random.IntN(benchAccounts))),
			Data:    billing.Data{"calls": {Text: "250", IsJSON: true}, "bytes": {Text: "1048576", IsJSON: true}},
		}
	}
	for _, outcome := range Must(s.Store.Ingest(s.Ctx, events)) {
		s.OK(outcome.Err)
	}
}

func BenchmarkIngest(b *testing.B) {
	const each = 400
	s := busyShop(b)
	for b.Loop() {
		ingestRandom(s, each)
	}
	b.ReportMetric(float64(b.N*each)/b.Elapsed().Seconds(), "events/s")
}

// BenchmarkSettle bills a day of 100 events for each account.
func BenchmarkSettle(b *testing.B) {
	s := busyShop(b)
	for b.Loop() {
		b.StopTimer()
		for range 200 {
			ingestRandom(s, benchAccounts/2) // A request takes at most 5,000.
		}
		s.OK(s.Store.SkipClock(s.Ctx, Must(s.Store.Status(s.Ctx)).Now.AddDate(0, 0, 1)))
		b.StartTimer()
		if done := Must(s.Store.Settle(s.Ctx)); done.Count != benchAccounts {
			b.Fatalf("%+v, want %d bills", done, benchAccounts)
		}
	}
	b.ReportMetric(float64(b.N*benchAccounts)/b.Elapsed().Seconds(), "bills/s")
}

// BenchmarkIdleHours bills an hour of 1,000 accounts that each have an idle workspace.
func BenchmarkIdleHours(b *testing.B) {
	const accounts = 1000
	s := SQLite(b, "2026-01-01T12:00:00Z")
	s.Tampered = true
	s.Publish("flink")
	for i := range accounts {
		s.Customer(billing.AccountID(fmt.Sprint("a", i)), "USD", "100000")
		s.Resource(billing.ResourceID(fmt.Sprint("p", i)), billing.AccountID(fmt.Sprint("a", i)), "flink", "")
	}
	s.Advance("2026-01-01T13:30:00Z")
	for b.Loop() {
		s.Advance(s.Now().Add(time.Hour).Format(time.RFC3339))
	}
	b.ReportMetric(float64(b.N*accounts)/b.Elapsed().Seconds(), "bills/s")
}
