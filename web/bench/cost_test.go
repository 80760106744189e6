//go:build linux

package bench

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	. "meterbook/store/storetest"
)

// cost is what some work took. Processor time depends less than the rate does on what else the machine is doing.
type cost struct {
	took                      time.Duration
	server, postgres, clients time.Duration // Processor time.
	logBytes                  int64         // Of PostgreSQL's write-ahead log.
}

func (c cost) each(events int) string {
	micros := func(d time.Duration) float64 { return float64(d.Microseconds()) / float64(events) }
	return fmt.Sprintf("%.1f µs of CPU (server %.1f, PostgreSQL %.1f, clients %.1f); %d bytes of PostgreSQL's log",
		micros(c.server+c.postgres+c.clients), micros(c.server), micros(c.postgres), micros(c.clients),
		c.logBytes/int64(events))
}

// meter reads the running totals of a server, of PostgreSQL and of the benchmark itself.
type meter struct {
	*server
	conn       *pgx.Conn
	postmaster int
}

func newMeter(s *server, postgresURL string) meter {
	conn := Must(pgx.Connect(s.b.Context(), postgresURL))
	return meter{s, conn, readProcess(int(conn.PgConn().PID())).parent}
}

func (m meter) close() { _ = m.conn.Close(m.b.Context()) }

// add adds the cost of some work, which times itself, to a sum.
func (m meter) add(sum *cost, work func() time.Duration) {
	before := m.read()
	sum.took += work()
	time.Sleep(50 * time.Millisecond) // A backend that ends while the processes are read could be counted twice.
	after := m.read()
	sum.server += after.server - before.server
	sum.postgres += after.postgres - before.postgres
	sum.clients += after.clients - before.clients
	sum.logBytes += after.logBytes - before.logBytes
}

func (m meter) read() cost {
	c := cost{
		server: readProcess(m.command.Process.Pid).cpu, postgres: readProcess(m.postmaster).cpu,
		clients: readProcess(os.Getpid()).cpu,
	}
	for _, entry := range Must(os.ReadDir("/proc")) {
		if id, err := strconv.Atoi(entry.Name()); err == nil {
			if p := readProcess(id); p.parent == m.postmaster {
				c.postgres += p.cpu
			}
		}
	}
	err := m.conn.QueryRow(m.b.Context(), `SELECT (pg_current_wal_lsn() - '0/0')::BIGINT`).Scan(&c.logBytes)
	if err != nil {
		m.b.Fatal(err)
	}
	return c
}

type process struct {
	parent int
	cpu    time.Duration // With that of the children that have ended.
}

// readProcess returns zero for a process that has gone.
func readProcess(id int) (p process) {
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", id))
	if err != nil || len(stat) == 0 {
		return p
	}
	const tick = 10 * time.Millisecond
	fields := strings.Fields(string(stat[strings.LastIndexByte(string(stat), ')')+1:])) // From the state on.
	p.parent = Must(strconv.Atoi(fields[1]))
	for _, ticks := range fields[11:15] {
		p.cpu += time.Duration(Must(strconv.Atoi(ticks))) * tick
	}
	return p
}
