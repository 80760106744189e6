//go:build unix

package outage

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httptrace"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	. "meterbook/store/storetest"
)

var (
	program string
	// fakeStripe is where the program's requests to Stripe go.
	fakeStripe atomic.Pointer[url.URL]
)

func TestMain(m *testing.M) {
	folder := Must(os.MkdirTemp("", "meterbook-outage"))
	program = filepath.Join(folder, "meterbook")
	stripe := httptest.NewServer(&httputil.ReverseProxy{
		Rewrite:  func(r *httputil.ProxyRequest) { r.SetURL(fakeStripe.Load()) },
		ErrorLog: log.New(io.Discard, "", 0), // Its callers get killed.
	})
	defer stripe.Close()
	flags := "-ldflags=-s -w -X main.stripeURL=" + stripe.URL
	if output, err := exec.Command("go", "build", flags, "-o", program, "meterbook").CombinedOutput(); err != nil {
		panic(fmt.Sprint(err, string(output)))
	}
	Main(m)
	if err := os.RemoveAll(folder); err != nil {
		panic(err)
	}
}

// run runs a command that must succeed, and returns its result.
func run(t *testing.T, args ...string) string {
	t.Helper()
	var remarks strings.Builder
	command := exec.Command(program, args...)
	command.Stderr = &remarks
	result, err := command.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", args[0], err, &remarks)
	}
	return strings.TrimSpace(string(result))
}

const sandboxStart = "2026-01-01T00:00:00Z"

func serveArgs(database string, more ...string) []string {
	return append([]string{program, "serve", "--database", database, "--listen", "127.0.0.1:0", "--sandbox", sandboxStart}, more...)
}

type server struct {
	command *exec.Cmd
	printed *bufio.Reader
	log     lockedText
	url     string
	wait    func() error
}

type lockedText struct {
	sync.Mutex
	text strings.Builder
}

func (l *lockedText) Write(p []byte) (int, error) {
	l.Lock()
	defer l.Unlock()
	return l.text.Write(p)
}

func (l *lockedText) String() string {
	l.Lock()
	defer l.Unlock()
	return l.text.String()
}

// launch starts a server, which ends with the test at the latest.
func launch(t *testing.T, args []string) *server {
	t.Helper()
	s := &server{command: exec.Command(args[0], args[1:]...)}
	s.command.Stderr, s.wait = &s.log, sync.OnceValue(s.command.Wait)
	s.printed = bufio.NewReader(Must(s.command.StdoutPipe()))
	if err := s.command.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if s.kill(); t.Failed() {
			t.Logf("%.3000s", s.log.String())
		}
	})
	return s
}

var address = regexp.MustCompile(`http://127\.0\.0\.1:\d+`)

// ready waits until the server has printed its address.
func (s *server) ready(t *testing.T) *server {
	t.Helper()
	line, err := s.printed.ReadString('\n')
	if s.url = address.FindString(line); s.url == "" {
		t.Fatalf("the server printed %q: %v", line, err)
	}
	return s
}

// kill sends SIGKILL. Both errors only say that the process has ended.
func (s *server) kill() {
	_ = s.command.Process.Kill()
	_ = s.wait()
}

type answer struct {
	status int // Zero if none came.
	header http.Header
	body   string
}

// request is a call like "POST /api/v1/events".
type request struct{ route, body, idempotencyKey string }

var client = &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 16}, Timeout: time.Minute}

// whenSent has a function called once, as a request with the returned context gets its connection to a server.
func whenSent(ctx context.Context, sent func()) context.Context {
	once := sync.OnceFunc(sent)
	return httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{GotConn: func(httptrace.GotConnInfo) { once() }})
}

func ask(site, key string, r request) answer { return askIn(context.Background(), site, key, r) }

func askIn(ctx context.Context, site, key string, r request) answer {
	method, path, _ := strings.Cut(r.route, " ")
	call := Must(http.NewRequestWithContext(ctx, method, site+path, strings.NewReader(r.body)))
	call.Header.Set("Authorization", "Bearer "+key)
	call.Header.Set("Content-Type", "application/json")
	if r.idempotencyKey != "" {
		call.Header.Set("Idempotency-Key", r.idempotencyKey)
	}
	response, err := client.Do(call)
	if err != nil {
		return answer{body: err.Error()}
	}
	defer func() { _ = response.Body.Close() }()
	body, err := io.ReadAll(response.Body)
	if err != nil {
		return answer{body: err.Error()}
	}
	return answer{response.StatusCode, response.Header, string(body)}
}

// eventually waits for something that must happen. The limit only ends a test that has failed.
func eventually(t *testing.T, what string, happened func() bool) {
	t.Helper()
	for limit := time.Now().Add(2 * time.Minute); !happened(); time.Sleep(5 * time.Millisecond) {
		if t.Failed() || time.Now().After(limit) {
			t.Fatal("gave up waiting until", what)
		}
	}
}
