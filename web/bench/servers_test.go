//go:build linux

package bench

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	. "meterbook/store/storetest"
)

// layout is how senders are spread over servers that share a database.
type layout struct {
	name    string
	servers []*server
	routed  bool // Each server gets the events of its own share of the accounts.

	took  time.Duration
	doing map[string]int // How often a connection was seen doing each thing.
}

// measureServers compares one server with three on the same PostgreSQL. Each gets three times the usual clients.
func measureServers(first *server) {
	three := []*server{first, new(*first), new(*first)}
	for _, s := range three[1:] {
		s.start()
		defer s.stop()
	}
	observer := Must(pgx.Connect(first.b.Context(), first.location))
	defer func() { _ = observer.Close(first.b.Context()) }()
	for _, l := range []load{batches(), singles()} {
		layouts := []*layout{
			{name: "One server", servers: three[:1]},
			{name: "Three servers", servers: three},
			{name: "Three servers, each with its own accounts", servers: three, routed: true},
		}
		round := load{l.clients * len(three), l.events / rounds, l.perRequest}
		for range rounds {
			for _, y := range layouts {
				y.run(round, observer)
			}
		}
		for _, y := range layouts {
			row(fmt.Sprintf("%s: %d clients, requests of %d", y.name, round.clients, l.perRequest),
				"%.0f a second; open transactions: %s", float64(l.events)/y.took.Seconds(), shares(y.doing))
		}
	}
}

// What each connection that is in a transaction is doing.
const selectActivity = `SELECT CASE
	WHEN wait_event_type = 'Lock' THEN 'wait for a lock'
	WHEN wait_event_type = 'Client' THEN 'wait for the server'
	WHEN wait_event ILIKE 'wal%' THEN 'wait for the log'
	ELSE 'work' END
	FROM pg_stat_activity WHERE datname = current_database() AND backend_type = 'client backend'
	AND xact_start IS NOT NULL AND pid <> pg_backend_pid()`

// run sends a load, and samples PostgreSQL's connections meanwhile.
func (y *layout) run(l load, observer *pgx.Conn) {
	took := make(chan time.Duration)
	go func() {
		took <- together(l.clients, l.events/l.perRequest, func(worker int) func() {
			turn := worker % len(y.servers)
			s := y.servers[turn]
			c := s.client()
			first, count := 0, s.accounts
			if y.routed {
				count /= len(y.servers)
				first = turn * count
			}
			return func() { c.report(l.perRequest, first, count) }
		})
	}()
	if y.doing == nil {
		y.doing = map[string]int{}
	}
	for {
		select {
		case d := <-took:
			y.took += d
			return
		case <-time.After(20 * time.Millisecond):
			rows := Must(observer.Query(y.servers[0].b.Context(), selectActivity))
			for _, what := range Must(pgx.CollectRows(rows, pgx.RowTo[string])) {
				y.doing[what]++
			}
		}
	}
}

// shares lists counts as percentages, the largest first.
func shares(counts map[string]int) string {
	total := 0
	for _, count := range counts {
		total += count
	}
	var parts []string
	for _, what := range slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Compare(counts[b], counts[a]) }) {
		parts = append(parts, fmt.Sprintf("%d%% %s", counts[what]*100/total, what))
	}
	return strings.Join(parts, ", ")
}
