//go:build linux

package bench

import (
	"flag"
	"fmt"
	"os/exec"
	"strings"
	"testing"
	"time"

	. "meterbook/store/storetest"
)

var released = flag.String("released", "", "the binary of the release with format 9, to compare hourly bills with")

const (
	idleAccounts   = 1000
	hoursEachRound = 10
)

// idleServer is a program on a sandbox whose accounts each have a workspace of the flink book, and no usage.
type idleServer struct {
	*server
	empty int64 // The database's size before the first bill.
	took  time.Duration
	cpu   time.Duration
}

// newIdleServer uses only the program's commands and its API, which the release has too.
func newIdleServer(b *testing.B, program, location string) *idleServer {
	s := &server{b: b, program: program, location: location, accounts: idleAccounts}
	b.Cleanup(s.stop)
	s.start("--sandbox", start)
	key := Must(exec.Command(program, "key", "create", "bench", "--scope", "full", "--database", location).Output())
	s.key = strings.TrimSpace(string(key))
	c := s.client()
	c.ask("POST /api/v1/books", "", string(Must(exec.Command(program, "book", "show", "flink").Output())))
	for i := range s.accounts {
		c.ask("POST /api/v1/accounts", "",
			fmt.Sprintf(`{"id":"a%d","name":"Customer","email":"a%[1]d@example.com","currency":"USD"}`, i))
		c.ask(fmt.Sprintf("POST /api/v1/accounts/a%d/top-ups", i), "", `{"amount":"100000","kind":"cash"}`)
		c.ask("POST /api/v1/resources", "", fmt.Sprintf(`{"id":"p%d","account":"a%[1]d","product":"flink"}`, i))
	}
	s.advance(30 * time.Minute) // From here on, each hour has one bill fall due.
	return &idleServer{server: s, empty: s.bytes()}
}

func (s *idleServer) bill(span time.Duration) {
	before := readProcess(s.command.Process.Pid).cpu
	s.took += s.advance(span)
	s.cpu += readProcess(s.command.Process.Pid).cpu - before
}

// figures checks that every hour was billed, and describes what that took.
func (s *idleServer) figures() string {
	const want = idleAccounts * rounds * hoursEachRound
	if bills := number(s.server, "SELECT COUNT(*) FROM bills"); bills != want {
		s.b.Fatalf("%s has issued %d bills, want %d", s.program, bills, want)
	}
	return fmt.Sprintf("%.0f a second; %d bytes and %d µs of the server's CPU each",
		want/s.took.Seconds(), (s.bytes()-s.empty)/want, s.cpu.Microseconds()/want)
}

// measureIdleHours times hourly bills, in turn with the release if its binary was given.
func measureIdleHours(b *testing.B, program string, newDatabase func() string) {
	servers := []*idleServer{newIdleServer(b, program, newDatabase())}
	if *released != "" {
		servers = append(servers, newIdleServer(b, *released, newDatabase()))
	}
	for range rounds {
		for _, s := range servers {
			s.bill(hoursEachRound * time.Hour)
		}
	}
	ours := servers[0]
	row(fmt.Sprintf("Hourly bills for %d idle accounts", idleAccounts), "%s", ours.figures())
	for _, s := range servers[1:] {
		row("The same, with the release", "%s; this version has %.2f× its rate", s.figures(), s.took.Seconds()/ours.took.Seconds())
	}
	for _, s := range servers {
		s.stop()
	}
}
