//go:build linux

package bench

import (
	"fmt"
	"math/rand/v2"
	"os/exec"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	. "meterbook/store/storetest"
)

// A table of events that is indexed as Lago's is. It is not Lago: nothing but the inserts runs.
const lagoShaped = `
CREATE TABLE events (
    id UUID PRIMARY KEY DEFAULT gen_random_uuid(), organization UUID NOT NULL, subscription TEXT NOT NULL, transaction TEXT NOT NULL,
    code TEXT NOT NULL, properties JSONB NOT NULL, time TIMESTAMP NOT NULL, created TIMESTAMP NOT NULL
) WITH (autovacuum_enabled = FALSE); -- It would run during the server's turn.
CREATE UNIQUE INDEX ON events (organization, subscription, transaction);
CREATE INDEX ON events (subscription, organization, code, time) INCLUDE (properties);
CREATE INDEX ON events (subscription, organization, time) INCLUDE (code);
CREATE INDEX ON events (created);
CREATE INDEX ON events (organization, code);
CREATE INDEX ON events (organization, created);
CREATE INDEX ON events (organization, time);
CREATE INDEX ON events (organization, transaction);`

// insertShaped lacks the source of its rows, which has the columns s and t.
const insertShaped = `INSERT INTO events (organization, subscription, transaction, code, properties, time, created)
	SELECT '6f1c2a52-0000-4000-8000-000000000000', s, t, 'request', '` + eventData + `', clock_timestamp(), clock_timestamp()
	FROM `

// load is some events, and how they are sent.
type load struct{ clients, events, perRequest int }

// baseline makes bare, durable inserts into a table of its own.
type baseline struct {
	*server
	url string
}

func newBaseline(s *server, cluster *Cluster) baseline {
	b := baseline{s, Must(cluster.NewDatabase(s.b.Context()))}
	b.exec(lagoShaped)
	return b
}

func (b baseline) exec(statements string) {
	conn := Must(pgx.Connect(b.b.Context(), b.url))
	defer func() { _ = conn.Close(b.b.Context()) }()
	Must(conn.Exec(b.b.Context(), statements))
}

// withDriver inserts through the driver that the server uses. The time leaves out connecting.
func (b baseline) withDriver(l load) time.Duration {
	ctx := b.b.Context()
	connections := make([]*pgx.Conn, l.clients)
	for i := range connections {
		connections[i] = Must(pgx.Connect(ctx, b.url))
		defer func() { _ = connections[i].Close(ctx) }()
	}
	return together(l.clients, l.events/l.perRequest, func(worker int) func() {
		subscriptions, ids := make([]string, l.perRequest), make([]string, l.perRequest)
		return func() {
			for i := range ids {
				subscriptions[i], ids[i] = fmt.Sprint("p", rand.IntN(b.accounts)), string(appendRandomID(nil))
			}
			Must(connections[worker].Exec(ctx, insertShaped+`unnest($1::TEXT[], $2::TEXT[]) AS batch (s, t)`,
				subscriptions, ids))
		}
	})
}

var pgbenchRate = regexp.MustCompile(`tps = ([\d.]+) \((without initial connection|excluding connections)`)

// withPgbench inserts with a prepared statement that makes up its own rows. The time leaves out connecting.
func (b baseline) withPgbench(l load) time.Duration {
	rows := fmt.Sprintf(`SELECT 'p' || floor(random() * %d)::INT AS s, md5(random()::TEXT) AS t`, b.accounts)
	if l.perRequest > 1 {
		rows += fmt.Sprintf(` FROM generate_series(1, %d)`, l.perRequest)
	}
	command := exec.Command("pgbench", "--no-vacuum", "--protocol=prepared", "--file=-",
		fmt.Sprint("--client=", l.clients), fmt.Sprint("--jobs=", min(l.clients, runtime.NumCPU())),
		fmt.Sprint("--transactions=", max(l.events/l.perRequest/l.clients, 1)), b.url)
	// It would take the colons in the data for variables.
	script := strings.Replace(insertShaped, eventData, strings.ReplaceAll(eventData, ":", ": "), 1)
	command.Stdin = strings.NewReader(script + "(" + rows + ") AS batch;\n")
	printed, err := command.CombinedOutput()
	rate := pgbenchRate.FindSubmatch(printed)
	if err != nil || rate == nil {
		b.b.Fatalf("pgbench: %v\n%s", err, printed)
	}
	perSecond := Must(strconv.ParseFloat(string(rate[1]), 64)) * float64(l.perRequest)
	return time.Duration(float64(l.events) / perSecond * float64(time.Second))
}

// rounds take turns, so that a machine's slow minutes fall on all alike.
const rounds = 5

// race prints how fast the server stores some events, beside the faster of the two baselines, and returns its time.
func race(s *server, cluster *Cluster, work string, l load) time.Duration {
	driver, pgbench := newBaseline(s, cluster), newBaseline(s, cluster)
	meter := newMeter(s, driver.url)
	defer meter.close()
	round := load{l.clients, l.events / rounds, l.perRequest}
	var ours, ofDriver, ofPgbench cost
	for range rounds {
		meter.add(&ours, func() time.Duration { return s.send(round.clients, round.events, round.perRequest) })
		meter.add(&ofDriver, func() time.Duration { return driver.withDriver(round) })
		meter.add(&ofPgbench, func() time.Duration { return pgbench.withPgbench(round) })
	}
	// So that none of their work is left to slow the next measurement.
	driver.exec("DROP TABLE events")
	pgbench.exec("DROP TABLE events; CHECKPOINT")

	rate := func(c cost) float64 { return float64(l.events) / c.took.Seconds() }
	row(work, "%.0f a second; %.2f× the faster baseline (pgbench %.0f, driver %.0f)",
		rate(ours), rate(ours)/max(rate(ofPgbench), rate(ofDriver)), rate(ofPgbench), rate(ofDriver))
	row("The cost of each of those events", "%s", ours.each(l.events))
	row("The same, with pgbench", "%s", ofPgbench.each(l.events))
	row("The same, with the driver", "%s", ofDriver.each(l.events))
	return ours.took
}
