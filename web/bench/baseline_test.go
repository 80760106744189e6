//go:build linux

package bench

import (
	"fmt"
	"math/rand/v2"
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

const insertShaped = `INSERT INTO events (organization, subscription, transaction, code, properties, time, created)
	SELECT '6f1c2a52-0000-4000-8000-000000000000', s, t, 'request', $3, clock_timestamp(), clock_timestamp()
	FROM unnest($1::TEXT[], $2::TEXT[]) AS batch (s, t)`

// rounds of the two take turns, so that a machine's slow minutes fall on both alike.
const rounds = 5

// race returns how long some events take the server, and as bare, durable inserts into a new table.
func race(s *server, cluster *Cluster, clients, total, each int) (ours, baseline time.Duration) {
	ctx := s.b.Context()
	url := Must(cluster.NewDatabase(ctx))
	connections := make([]*pgx.Conn, clients)
	for i := range connections {
		connections[i] = Must(pgx.Connect(ctx, url))
		defer func() { _ = connections[i].Close(ctx) }()
	}
	Must(connections[0].Exec(ctx, lagoShaped))
	for range rounds {
		ours += s.send(clients, total/rounds, each)
		baseline += together(clients, total/rounds/each, func(worker int) func() {
			subscriptions, ids := make([]string, each), make([]string, each)
			return func() {
				for i := range ids {
					subscriptions[i], ids[i] = fmt.Sprint("p", rand.IntN(s.accounts)), randomID()
				}
				Must(connections[worker].Exec(ctx, insertShaped, subscriptions, ids, eventData))
			}
		})
	}
	// So that none of its work is left to slow the next measurement.
	Must(connections[0].Exec(ctx, "DROP TABLE events; CHECKPOINT"))
	return ours, baseline
}
