//go:build linux

package bench

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	. "meterbook/store/storetest"
)

// A table of events that is indexed as Lago's is. It is not Lago: nothing but the inserts runs.
const lagoShaped = `
CREATE TABLE events (
    id UUID PRIMARY KEY DEFAULT gen_random_uuid(), organization UUID NOT NULL, subscription TEXT NOT NULL, transaction TEXT NOT NULL,
    code TEXT NOT NULL, properties JSONB NOT NULL, time TIMESTAMP NOT NULL, created TIMESTAMP NOT NULL
);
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

// baseline returns how long bare, durable inserts of as many events take.
func baseline(b *testing.B, cluster *Cluster, clients, total, each, accounts int) time.Duration {
	url := Must(cluster.NewDatabase(b.Context()))
	var connections []*pgx.Conn
	connect := func() *pgx.Conn {
		connections = append(connections, Must(pgx.Connect(b.Context(), url)))
		return connections[len(connections)-1]
	}
	Must(connect().Exec(b.Context(), lagoShaped))
	took := together(clients, total/each, func() func() {
		conn, subscriptions, ids := connect(), make([]string, each), make([]string, each)
		return func() {
			for i := range ids {
				subscriptions[i], ids[i] = fmt.Sprint("p", rand.IntN(accounts)), randomID()
			}
			Must(conn.Exec(b.Context(), insertShaped, subscriptions, ids, eventData))
		}
	})
	// So that none of its work is left to slow the next measurement.
	Must(connections[0].Exec(b.Context(), "DROP TABLE events; CHECKPOINT"))
	for _, conn := range connections {
		_ = conn.Close(b.Context())
	}
	return took
}
