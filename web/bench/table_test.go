//go:build linux

package bench

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	. "meterbook/store/storetest"
)

var (
	accounts = flag.Int("accounts", 10_000, "how many there are; each has 100 events a day")
	days     = flag.Int("days", 10, "how many days of events are stored before pages are timed")
)

const (
	eventsEach  = 100
	singlesEach = 4
)

func BenchmarkSQLite(b *testing.B) {
	measure(b, func(*Cluster) string { return filepath.Join(b.TempDir(), "bench.db") })
}

func BenchmarkPostgreSQL(b *testing.B) {
	measure(b, func(c *Cluster) string { return Must(c.NewDatabase(b.Context())) })
}

func row(work, format string, args ...any) {
	fmt.Printf("| %s | %s |\n", work, fmt.Sprintf(format, args...))
}

func ms(d time.Duration) string { return fmt.Sprintf("%.1f ms", d.Seconds()*1000) }

func compare(work string, count int, ours, theirs time.Duration) {
	row(work, "%.0f a second; %.2f× the baseline's %.0f", float64(count)/ours.Seconds(), theirs.Seconds()/ours.Seconds(), float64(count)/theirs.Seconds())
}

func measure(b *testing.B, newDatabase func(*Cluster) string) {
	cluster, err := StartCluster(b.Context(), true)
	NeedPostgres(b, err)
	b.Cleanup(func() { _ = cluster.Remove(context.Background()) })
	program := filepath.Join(b.TempDir(), "meterbook")
	Must(exec.Command("go", "build", "-o", program, "meterbook").Output())
	total := *accounts * eventsEach
	fmt.Printf("\n| Work | %s |\n|---|---|\n", b.Name()[len("Benchmark"):])

	tenth := newServer(b, program, newDatabase(cluster), *accounts/10)
	tenth.start()
	tenthTime := tenth.send(4, total/10, 100) + tenth.settle(1)
	tenthMemory := tenth.megabytes("VmHWM")
	tenth.stop()

	s := newServer(b, program, newDatabase(cluster), *accounts)
	empty := s.bytes()
	s.start()
	time.Sleep(6 * time.Second) // Each frequent job has then run.
	idle := s.megabytes("VmRSS")
	stored := s.send(4, total, 100)
	compare("Batches of 100 over HTTP, 4 clients", total, stored, baseline(b, cluster, 4, total, 100, *accounts))
	row("Disk for each event", "%d bytes", (s.bytes()-empty)/int64(total))
	settled := s.settle(1)
	if bills := number(s, "SELECT COUNT(*) FROM bills"); bills != int64(*accounts) {
		b.Fatalf("%d bills for %d accounts", bills, *accounts)
	}
	row(fmt.Sprintf("Settle a day: %d accounts, %d events", *accounts, total), "%.1f s; %.2f of the time to store them", settled.Seconds(), settled.Seconds()/stored.Seconds())
	row("Ten times the events and accounts", "%.1f× the time; %d MB, from %d", (stored+settled).Seconds()/tenthTime.Seconds(), s.megabytes("VmHWM"), tenthMemory)
	singleEvents := *accounts * singlesEach
	compare("Single events over HTTP, 32 clients", singleEvents, s.send(32, singleEvents, 1), baseline(b, cluster, 32, singleEvents, 1, *accounts))
	peak := s.megabytes("VmHWM")

	s.stop()
	s.repeatFirstDay(*days - 1)
	s.start()
	s.settle(*days - 2)
	measureWaits(s)
	row("Memory: idle; at full load", "%d MB; %d MB", idle, max(peak, s.megabytes("VmHWM")))
}

func measureWaits(s *server) {
	bills := make([]int64, len(s.cookies))
	for i := range bills {
		bills[i] = number(s, "SELECT MAX(id) FROM bills WHERE account_id = $1", fmt.Sprint("a", i))
	}
	page := func(route func(account int) string) func() {
		c := s.client()
		return func() {
			account := rand.IntN(len(s.cookies))
			c.ask(route(account), s.cookies[account], "")
		}
	}
	requests := []func(){
		page(func(int) string { return "GET /" }),
		page(func(i int) string { return fmt.Sprintf("GET /bills/B-%06d", bills[i]) }),
		page(func(int) string { return "GET /explorer" }),
		page(func(int) string { return fmt.Sprint("GET /api/v1/resources/p", rand.IntN(s.accounts)) }),
	}
	row(fmt.Sprintf("Overview, bill and explorer pages; `GET /resources/{id}`; with %d events stored", number(s, "SELECT MAX(seq) FROM events")),
		"p99 %s, %s, %s; %s", ms(p99(requests[0])), ms(p99(requests[1])), ms(p99(requests[2])), ms(p99(requests[3])))

	sender := s.client()
	requests = append(requests, func() { sender.ask("POST /api/v1/events", "", events(100, s.accounts)) })
	longest := make([]time.Duration, len(requests))
	var over atomic.Bool
	var clients sync.WaitGroup
	for i, request := range requests {
		clients.Go(func() {
			longest[i] = slices.Max(waits(func(done int) bool { time.Sleep(10 * time.Millisecond); return done == 0 || !over.Load() }, request))
		})
	}
	s.settle(1)
	over.Store(true)
	clients.Wait()
	row("The same pages, and ingest, while settlement runs", "longest wait %s; %s", ms(slices.Max(longest[:4])), ms(longest[4]))
}
