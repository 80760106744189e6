//go:build unix

package outage

import (
	"net/http"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	. "meterbook/store/storetest"
)

func TestAServerIsNotReadyWhileItsDatabaseIsReadOnly(t *testing.T) {
	t.Parallel()
	database := PostgresURL(t)
	s := launch(t, serveArgs(database)).ready(t)
	eventually(t, "the server says that it made the tables", func() bool {
		return strings.Contains(s.log.String(), "created a new, empty database")
	})
	tr := newTrade(t, database, s)
	admin := Must(pgx.Connect(t.Context(), database))
	defer func() { _ = admin.Close(t.Context()) }()
	readOnly := `ALTER DATABASE ` + admin.Config().Database + ` SET default_transaction_read_only = `
	wantStatus := func(status int) {
		t.Helper()
		for _, r := range []request{
			{route: "POST /api/v1/accounts/a0/portal-links"},
			{route: "GET /readyz"},
		} {
			if a := ask(s.url, tr.key, r); a.status != status {
				t.Errorf("%s: %+v, want %d", r.route, a, status)
			}
		}
	}

	Must(admin.Exec(t.Context(), readOnly+"on"))
	Must(admin.Exec(t.Context(), `SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity
		WHERE datname = current_database() AND pid <> pg_backend_pid()`))
	wantStatus(http.StatusServiceUnavailable)

	Must(admin.Exec(t.Context(), readOnly+"off"))
	wantStatus(http.StatusOK)
	stop := tr.start()
	tr.goOn(50)
	stop()
	tr.audit(database)
}
