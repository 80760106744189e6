//go:build unix

package outage

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"net"
	"net/http"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	. "meterbook/store/storetest"
)

// A limit on the size of files stands in for a full disk, which would need root.
func TestAFullDiskRefusesAndLosesNothing(t *testing.T) {
	t.Parallel()
	database := filepath.Join(t.TempDir(), "full.db")
	s := launch(t, append([]string{"sh", "-c", `ulimit -f 16000 && exec "$@"`, "sh"}, serveArgs(database)...)).ready(t)
	tr, random := newTrade(t, database, s), rand.New(rand.NewPCG(3, 0))
	var batch request
	var refusal answer
	eventually(t, "the disk is full", func() bool {
		batch = tr.calls(random, 200)
		refusal = ask(s.url, tr.key, batch)
		return refusal.status != http.StatusOK
	})
	if refusal.status != http.StatusServiceUnavailable || refusal.header.Get("Retry-After") == "" || !strings.Contains(refusal.body, "disk is full") {
		t.Fatalf("got %+v", refusal)
	}
	if a := ask(s.url, tr.key, request{route: "GET /api/v1/resources/r0"}); a.status != http.StatusOK {
		t.Errorf("reading stopped too: %+v", a)
	}
	s.kill()
	tr.use(launch(t, serveArgs(database)).ready(t))
	tr.send(batch)
	tr.audit(database)
}

func TestABackupUnderLoadIsWholeAndIsNotRestoredUnderAServer(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	database, backup, restored := filepath.Join(folder, "live.db"), filepath.Join(folder, "backup.db"), filepath.Join(folder, "restored.db")
	tr := newTrade(t, database, launch(t, serveArgs(database)).ready(t))
	stop := tr.start()
	eventually(t, "there are bills", func() bool { return tr.periods.Load() > 3 })
	run(t, "backup", "--database", database, backup)
	stop()
	run(t, "restore", "--database", restored, backup)
	if proof := run(t, "verify", "--database", restored); !strings.Contains(proof, fmt.Sprint(accounts, " accounts")) || strings.Contains(proof, " 0 bills") {
		t.Error(proof)
	}
	if restore := launch(t, []string{program, "restore", "--force", "--database", database, backup}); restore.wait() == nil ||
		!strings.Contains(restore.log.String(), "is in use") {
		t.Errorf("restoring under a server said %q", restore.log.String())
	}
	tr.audit(database)
}

func TestStoppingFinishesTheRequestsThatHaveBegun(t *testing.T) {
	t.Parallel()
	database := filepath.Join(t.TempDir(), "stopped.db")
	s := launch(t, serveArgs(database)).ready(t)
	key, body := run(t, "key", "create", "test", "--database", database), `{"id":"a","name":"A","email":"a@example.com","currency":"USD"}`
	conn := Must(net.Dial("tcp", strings.TrimPrefix(s.url, "http://")))
	answers := bufio.NewReader(conn)
	expect := func(status int) {
		t.Helper()
		got, err := http.ReadResponse(answers, nil)
		if err != nil || got.StatusCode/100 != status/100 || got.Body.Close() != nil {
			t.Fatalf("got %v, %v; want %d", got, err, status)
		}
	}
	Must(fmt.Fprintf(conn, "POST /api/v1/accounts HTTP/1.1\r\nHost: test\r\nAuthorization: Bearer %s\r\nContent-Type: application/json\r\n"+
		"Expect: 100-continue\r\nContent-Length: %d\r\n\r\n", key, len(body)))
	expect(http.StatusContinue)
	if err := s.command.Process.Signal(syscall.SIGTERM); err != nil {
		t.Fatal(err)
	}
	eventually(t, "the port is closed", func() bool { return ask(s.url, "", request{route: "GET /healthz"}).status == 0 })
	Must(fmt.Fprint(conn, body))
	expect(http.StatusOK)
	if err := s.wait(); err != nil {
		t.Error(err)
	}
}
