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
	days     = flag.Int("days", 10, "how many days of events are stored and billed in turn")
	built    = flag.String("program", "", "a binary of this version to measure, instead of building one")
)

const (
	eventsEach  = 100
	singlesEach = 10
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

func measure(b *testing.B, newDatabase func(*Cluster) string) {
	cluster, err := StartCluster(b.Context(), true)
	NeedPostgres(b, err)
	b.Cleanup(func() { _ = cluster.Remove(context.Background()) })
	program := *built
	if program == "" {
		program = filepath.Join(b.TempDir(), "meterbook")
		Must(exec.Command("go", "build", "-o", program, "meterbook").Output())
	}
	total := *accounts * eventsEach
	fmt.Printf("\n| Work | %s |\n|---|---|\n", b.Name()[len("Benchmark"):])

	measureRows := func(rows string) {
		measureOnly(b, rows, program, cluster, func() string { return newDatabase(cluster) })
	}
	if *only != "" {
		measureRows(*only)
		return
	}
	s := newServer(b, program, newDatabase(cluster), *accounts)
	empty := s.bytes()
	s.start()
	time.Sleep(6 * time.Second) // Each frequent job has then run.
	idle := s.megabytes("VmRSS")
	stored := race(s, cluster, batchesRow, batches())
	row("Disk for each event", "%d bytes", (s.bytes()-empty)/int64(total))
	settled := measureFirstDay(s, stored)
	memory := s.megabytes("VmHWM")
	for _, smaller := range []struct {
		what             string
		accounts, events int
	}{{"accounts", *accounts / 10, total}, {"events and accounts", *accounts / 10, total / 10}} {
		tenth := newServer(b, program, newDatabase(cluster), smaller.accounts)
		tenth.start()
		took := tenth.send(4, smaller.events, 100) + tenth.settle(1)
		row("Ten times the "+smaller.what, "%.1f× the time; %d MB, from %d", (stored+settled).Seconds()/took.Seconds(), memory, tenth.megabytes("VmHWM"))
		tenth.stop()
	}
	race(s, cluster, singlesRow, singles())

	measureDays(s, func() *server { return newServer(b, program, newDatabase(cluster), *accounts) }, stored, settled)
	s.send(4, total, 100)
	measureWaits(s)
	row("Memory: idle; at full load", "%d MB; %d MB", idle, s.megabytes("VmHWM"))
	s.stop()
	s.start()
	row("The first event after a start", "%s", ms(s.send(1, 1, 1)))
	s.stop()
	measureRows("idle,live,values,publish,servers")
}

// measureFirstDay settles the first day, whose events took some time to store, and returns its own time.
func measureFirstDay(s *server, stored time.Duration) time.Duration {
	before := readProcess(s.command.Process.Pid).cpu
	settled := s.settle(1)
	cpu := readProcess(s.command.Process.Pid).cpu - before
	if bills := number(s, "SELECT COUNT(*) FROM bills"); bills != int64(s.accounts) {
		s.b.Fatalf("%d bills for %d accounts", bills, s.accounts)
	}
	row(fmt.Sprintf("Settle a day: %d accounts, %d events", s.accounts, s.accounts*eventsEach),
		"%.1f s, with %.1f s of the server's CPU; %.2f of the time to store them",
		settled.Seconds(), cpu.Seconds(), settled.Seconds()/stored.Seconds())
	return settled
}

// measureDays goes on from a first day. The machine's speed drifts, so each
// day is followed by the same work on a new server, and the sums are compared.
func measureDays(s *server, another func() *server, stored, settled time.Duration) {
	total, last := s.accounts*eventsEach, stored
	var firsts time.Duration
	var memory int
	for day := range *days {
		if day > 0 {
			last = s.send(4, total, 100)
			stored, settled = stored+last, settled+s.settle(1)
		}
		one := another()
		one.start()
		firsts += one.send(4, total, 100) + one.settle(1)
		memory = max(memory, one.megabytes("VmHWM"))
		one.stop()
	}
	row(fmt.Sprintf("Batches on day %d", *days), "%.0f a second", float64(total)/last.Seconds())
	row(fmt.Sprintf("Settle each of %d days", *days), "%.1f s; %.2f of the time to store them", settled.Seconds()/float64(*days), settled.Seconds()/stored.Seconds())
	row(fmt.Sprintf("%d times the events", *days), "%.1f× the time; %d MB, from %d",
		float64(*days)*(stored+settled).Seconds()/firsts.Seconds(), s.megabytes("VmHWM"), memory)
}

// measureWaits times pages alone, and then beside the settlement of a last day.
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
	requests = append(requests, func() { sender.report(100, 0, s.accounts) })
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
