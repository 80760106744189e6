//go:build unix

package outage

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/jackc/pgx/v5"

	. "meterbook/store/storetest"
)

// Sessions take turns, so that a client seldom gets the same one twice.
const pgBouncerConfig = `[databases]
meterbook = host=%s port=%d user=%s dbname=%s
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = %d
unix_socket_dir =
auth_type = any
pool_mode = transaction
server_round_robin = 1
`

// behindPgBouncer returns a URL that reaches a database through PgBouncer in transaction mode.
func behindPgBouncer(t *testing.T, database string) string {
	t.Helper()
	pgBouncer, err := exec.LookPath("pgbouncer")
	if err != nil {
		if pgBouncer, err = exec.LookPath("/usr/sbin/pgbouncer"); err != nil {
			Lacking(t, "PgBouncer is not installed")
		}
	}
	listener := Must(new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0"))
	port := listener.Addr().(*net.TCPAddr).Port
	if err := listener.Close(); err != nil {
		t.Fatal(err)
	}
	to, file := Must(pgx.ParseConfig(database)), filepath.Join(t.TempDir(), "pgbouncer.ini")
	config := fmt.Sprintf(pgBouncerConfig, to.Host, to.Port, to.User, to.Database, port)
	if os.Geteuid() == 0 {
		config += "user = postgres\n" // It refuses to run as root.
	}
	if err := os.WriteFile(file, []byte(config), 0o600); err != nil {
		t.Fatal(err)
	}
	launch(t, []string{pgBouncer, file})
	pooled := fmt.Sprintf("postgres://meterbook@127.0.0.1:%d/meterbook?sslmode=disable", port)
	eventually(t, "PgBouncer listens", func() bool {
		conn, err := pgx.Connect(t.Context(), pooled)
		return err == nil && conn.Close(t.Context()) == nil
	})
	return pooled
}

func TestTwoServersBillThroughPgBouncerAndLeaveNothingInItsSessions(t *testing.T) {
	t.Parallel()
	database := behindPgBouncer(t, PostgresURL(t))
	first, second := launch(t, serveArgs(database)), launch(t, serveArgs(database))
	tr := newTrade(t, database, first.ready(t), second.ready(t))
	stop := tr.start()
	eventually(t, "some hours are settled", func() bool { return tr.periods.Load() > 3 })
	stop()
	tr.audit(database)

	conn := Must(pgx.Connect(t.Context(), database))
	defer func() { _ = conn.Close(t.Context()) }()
	for range 20 { // PgBouncer's default size of a pool.
		var clean bool
		err := conn.QueryRow(t.Context(), `SELECT current_setting('enable_seqscan') = 'on'
			AND NOT EXISTS (SELECT FROM pg_prepared_statements)`, pgx.QueryExecModeSimpleProtocol).Scan(&clean)
		if err != nil || !clean {
			t.Fatalf("a session has kept a setting or a statement: %v", err)
		}
	}
}
