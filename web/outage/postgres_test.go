//go:build unix

package outage

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/tidwall/gjson"

	. "meterbook/store/storetest"
)

func TestThreeServersShareTheWorkAndOutliveOne(t *testing.T) {
	t.Parallel()
	database, servers := PostgresURL(t), make([]*server, 3)
	for i := range servers { // Together, so that they race to migrate.
		servers[i] = launch(t, serveArgs(fmt.Sprint(database, "&application_name=", i)))
	}
	for _, s := range servers {
		s.ready(t)
	}
	tr := newTrade(t, database, servers...)
	stop := tr.start()
	eventually(t, "some hours are settled", func() bool { return tr.periods.Load() > 3 })
	victim := killInSettlement(t, database, servers)
	servers = slices.Delete(servers, victim, victim+1)
	tr.use(servers...)
	killedAt := tr.periods.Load()
	eventually(t, "more hours are settled", func() bool { return tr.periods.Load() > killedAt+3 })
	stop()
	tr.audit(database)

	state := func() string {
		return gjson.Get(ask(servers[1].url, tr.key, request{route: "GET /api/v1/resources/r0"}).body, "state").Str
	}
	before := state()
	ask(servers[0].url, tr.key, request{route: "DELETE /api/v1/resources/r0"})
	if after := state(); before != "active" || after != "released" {
		t.Errorf("the other server saw the resource go from %q to %q", before, after)
	}
}

// killInSettlement locks a table that only settlement writes, and kills the
// server that comes to wait for it, with a bill half stored.
func killInSettlement(t *testing.T, database string, servers []*server) (victim int) {
	t.Helper()
	conn := Must(pgx.Connect(t.Context(), database))
	defer func() { _ = conn.Close(t.Context()) }()
	Must(conn.Exec(t.Context(), `BEGIN; LOCK TABLE bill_parts IN SHARE MODE`))
	eventually(t, "a server settles", func() bool {
		Must(conn.Exec(t.Context(), `SELECT pg_stat_clear_snapshot()`))
		return conn.QueryRow(t.Context(), `SELECT application_name::int FROM pg_locks JOIN pg_stat_activity USING (pid)
			WHERE NOT granted AND relation = 'bill_parts'::regclass AND datname = current_database() AND application_name <> ''`).Scan(&victim) == nil
	})
	servers[victim].kill()
	return victim
}

func TestAServerOutlivesARestartOfItsDatabase(t *testing.T) {
	t.Parallel()
	ctx := context.Background()
	cluster, err := StartCluster(ctx, false)
	NeedPostgres(t, err)
	t.Cleanup(func() {
		if err := cluster.Remove(ctx); err != nil {
			t.Error(err)
		}
	})
	database := Must(cluster.NewDatabase(ctx))
	s := launch(t, serveArgs(database)).ready(t)
	tr := newTrade(t, database, s)
	stop := tr.start()
	tr.goOn(50)
	if err := cluster.Halt(ctx); err != nil {
		t.Fatal(err)
	}
	for _, route := range []string{"GET /readyz", "GET /api/v1/accounts/a0", "POST /api/v1/events"} {
		if a := ask(s.url, tr.key, request{route: route}); a.status != http.StatusServiceUnavailable || a.header.Get("Retry-After") == "" {
			t.Errorf("%s without a database: %+v", route, a)
		}
	}
	if a := ask(s.url, "", request{route: "GET /healthz"}); a.status != http.StatusOK {
		t.Errorf("the process is alive, but /healthz says %+v", a)
	}
	if err := cluster.Start(ctx); err != nil {
		t.Fatal(err)
	}
	tr.goOn(50)
	if a := ask(s.url, "", request{route: "GET /readyz"}); a.status != http.StatusOK {
		t.Errorf("the database is back, but /readyz says %+v", a)
	}
	stop()
	tr.audit(database)
}
