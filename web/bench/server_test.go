//go:build linux

package bench

import (
	"bufio"
	"database/sql"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/store"
	"meterbook/store/system"

	. "meterbook/store/storetest"
)

const start = "2026-01-01T12:00:00Z"

// server is the built program, on a sandbox whose accounts each have a project of the starter book.
type server struct {
	b                 *testing.B
	program, location string
	accounts          int
	key               string
	cookies           []string      // Of the first accounts.
	elapsed           time.Duration // On its clock.

	command *exec.Cmd
	address string
}

func newServer(b *testing.B, program, location string, accounts int) *server {
	s, shop := &server{b: b, program: program, location: location, accounts: accounts}, &Shop{T: b, Ctx: b.Context()}
	shop.Store = Must(store.Open(shop.Ctx, location, store.Options{Create: true, Disposable: true}))
	shop.OK(shop.Store.RegisterServer(shop.Ctx, system.ServerConfig{Sandbox: Time(start)}))
	shop.Publish("starter")
	for i := range accounts {
		id := billing.AccountID(fmt.Sprint("a", i))
		shop.Customer(id, "USD", "100000")
		if shop.Resource(billing.ResourceID(fmt.Sprint("p", i)), id, "api", ""); i < 200 {
			link, _, err := shop.Store.PortalLink(shop.Ctx, id)
			shop.OK(err)
			s.cookies = append(s.cookies, "meterbook_session="+string(Must(shop.Store.FollowPortalLink(shop.Ctx, link)).Token))
		}
	}
	s.key = string(Must(shop.Store.CreateKey(shop.Ctx, "bench", billing.FullScope)))
	shop.OK(shop.Store.Close())
	b.Cleanup(s.stop)
	return s
}

func (s *server) start(flags ...string) {
	s.command = exec.Command(s.program, "serve", "--database", s.location, "--listen", "127.0.0.1:0", "--log-level", "error")
	s.command.Args = append(s.command.Args, flags...)
	s.command.Stderr = os.Stderr
	printed := bufio.NewReader(Must(s.command.StdoutPipe()))
	if err := s.command.Start(); err != nil {
		s.b.Fatal(err)
	}
	s.address = regexp.MustCompile(`127\.0\.0\.1:\d+`).FindString(Must(printed.ReadString('\n')))
	s.client()
}

func (s *server) stop() {
	if s.command == nil {
		return
	}
	if err := s.command.Process.Signal(os.Interrupt); err != nil || s.command.Wait() != nil {
		s.b.Error("the server did not stop cleanly", err)
	}
	s.command = nil
}

// megabytes reads VmRSS, the memory in use, or VmHWM, its peak.
func (s *server) megabytes(field string) int {
	status := Must(os.ReadFile(fmt.Sprintf("/proc/%d/status", s.command.Process.Pid)))
	return Must(strconv.Atoi(string(regexp.MustCompile(field + `:\s*(\d+)`).FindSubmatch(status)[1]))) * 1024 / 1e6
}

// settle moves the clock by some days, and returns how long it took to bill them.
func (s *server) settle(days int) time.Duration {
	return s.advance(time.Duration(days) * 24 * time.Hour)
}

// advance moves the clock, which bills what falls due, and returns how long that took.
func (s *server) advance(by time.Duration) time.Duration {
	s.elapsed += by
	began := time.Now()
	s.client().ask("POST /api/v1/clock", "", fmt.Sprintf(`{"now":%q}`, Time(start).Add(s.elapsed).Format(time.RFC3339)))
	return time.Since(began)
}

// direct opens the database beside the server.
func (s *server) direct() *sql.DB {
	driver, source := "sqlite", "file:"+s.location+"?_pragma=busy_timeout(30000)"
	if store.IsPostgres(s.location) {
		driver, source = "pgx", s.location
	}
	return Must(sql.Open(driver, source))
}

func number(s *server, query string, args ...any) (n int64) {
	direct := s.direct()
	if err := direct.QueryRow(query, args...).Scan(&n); err != nil || direct.Close() != nil {
		s.b.Fatal(query, err)
	}
	return n
}

func (s *server) bytes() int64 {
	if store.IsPostgres(s.location) {
		return number(s, "SELECT pg_database_size(current_database())")
	}
	return number(s, "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size")
}
