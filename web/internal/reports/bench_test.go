package reports_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/report"
	. "meterbook/store/storetest"
	"meterbook/web/internal/reports"
)

// heapWatcher discards a file, and notes the live heap after each of its megabytes.
type heapWatcher struct{ written, peak uint64 }

func (w *heapWatcher) Write(part []byte) (int, error) {
	if w.written == 0 || (w.written+uint64(len(part)))>>20 > w.written>>20 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		w.peak = max(w.peak, stats.HeapAlloc)
	}
	w.written += uint64(len(part))
	return len(part), nil
}

// Each account has a top-up, five daily bills and an invoice.
func BenchmarkReportsOf10000Accounts(b *testing.B) {
	s := SQLite(b, day("04-26"))
	s.Tampered = true // Verifying would take longer than all the rest.
	daily := strings.NewReplacer("cycle: month", "cycle: day", "{event: work, aggregate: sum, value: units}", "{aggregate: resources}")
	Must(s.Store.Publish(s.Ctx, Must(book.Load([]byte(daily.Replace(jobsBook)))), time.Time{}))
	for i := range 10_000 {
		id := fmt.Sprint("c", i)
		s.Customer(billing.AccountID(id), "USD", "100")
		s.Resource(billing.ResourceID(id), billing.AccountID(id), "jobs", "")
	}
	s.Advance("2026-05-01T12:00:00Z")
	for _, name := range report.Names() {
		b.Run(string(name), func(b *testing.B) {
			var w heapWatcher
			for b.Loop() {
				w.written = 0
				s.OK(reports.Write(s.Ctx, &w, s.Store, Must(report.ParseRequest(string(name), "2026-04", ""))))
			}
			b.ReportMetric(float64(w.written)/1e6, "file-MB")
			b.ReportMetric(float64(w.peak)/1e6, "heap-MB")
		})
	}
}
