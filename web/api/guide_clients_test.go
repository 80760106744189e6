package api

import (
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/store/storetest"
)

// flakyProxy stands before the API. It fails in the ways that the programs in testdata/guide expect.
type flakyProxy struct {
	api      http.Handler
	mu       sync.Mutex
	arrivals map[string][]time.Time // By method and key.
}

func (p *flakyProxy) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	key := strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer ")
	p.mu.Lock()
	p.arrivals[r.Method+" "+key] = append(p.arrivals[r.Method+" "+key], time.Now())
	nth := len(p.arrivals[r.Method+" "+key])
	p.mu.Unlock()

	switch reports := r.Method == http.MethodPost; {
	case key == "wrong":
		p.api.ServeHTTP(w, r)
	case key == "hang":
		select {
		case <-r.Context().Done():
		case <-time.After(30 * time.Second):
			http.NotFound(w, r) // Only a client without a timeout gets this, and then does not serve.
		}
	case key == "overloaded":
		w.Header().Set("Retry-After", "0")
		w.WriteHeader(http.StatusTooManyRequests)
	case reports && nth == 1:
		w.Header().Set("Retry-After", "1")
		w.WriteHeader(http.StatusServiceUnavailable)
	case reports && nth == 2: // The events are stored, and the response is lost.
		p.api.ServeHTTP(httptest.NewRecorder(), r)
		panic(http.ErrAbortHandler)
	case reports && nth == 3, !reports && nth > 3:
		http.Error(w, "<h1>Bad Gateway</h1>", http.StatusBadGateway)
	default:
		p.api.ServeHTTP(w, r)
	}
}

// project is a folder in which one of the guide's clients is built and run.
type project struct {
	*site
	dir string
}

func (p project) write(name, text string) {
	p.T.Helper()
	path := filepath.Join(p.dir, name)
	p.OK(os.MkdirAll(filepath.Dir(path), 0o700))
	p.OK(os.WriteFile(path, []byte(text), 0o600))
}

// fromGuide returns the guide's code block in a language.
func fromGuide(language string) string {
	return regexp.MustCompile("(?s)```" + language + "\n(.*?)```").FindStringSubmatch(page("integration.md"))[1]
}

// tool finds a program, or gives up on the test.
func (p project) tool(name string) string {
	p.T.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		storetest.Lacking(p.T, filepath.Base(name)+" is not installed: see .ci/run and make tools")
	}
	return storetest.Must(filepath.Abs(path))
}

// command runs a program and returns what it prints. With a nil environment it has the test's.
func (p project) command(env []string, args ...string) string {
	p.T.Helper()
	var stderr strings.Builder
	command := exec.CommandContext(p.T.Context(), args[0], args[1:]...)
	command.Dir, command.Env, command.Stderr = p.dir, env, &stderr
	printed, err := command.Output()
	if err != nil {
		p.T.Fatalf("%v: %v\n%s%s", args, err, printed, &stderr)
	}
	return string(printed)
}

// guideClients build each client with its main program, and return the command that runs it.
var guideClients = map[string]func(project) []string{
	"go": func(p project) []string {
		p.write("go.mod", "module example\n\ngo 1.22\n")
		p.write("meterbook/meterbook.go", fromGuide("go"))
		p.command(nil, p.tool("go"), "build", "-buildvcs=false", "-ldflags=-s", "-o", "client.exe", ".")
		return []string{filepath.Join(p.dir, "client.exe")}
	},
	"typescript": func(p project) []string {
		const bin = "../../.ci/node_modules/.bin/"
		node, generate, compile := p.tool("node"), p.tool(bin+"openapi-typescript"), p.tool(bin+"tsc")
		p.write("package.json", `{"type": "module"}`)
		p.write("openapi.json", p.send("GET /openapi.json", nil).Raw)
		p.write("meterbook.ts", fromGuide("ts"))
		p.command(nil, generate, "openapi.json", "-o", "schema.ts")
		p.command(nil, compile, "--strict", "--skipLibCheck", "--target", "es2022", "--module", "nodenext", "main.ts")
		return []string{node, "main.js"}
	},
	"python": func(p project) []string {
		p.write("meterbook.py", fromGuide("python"))
		return []string{p.tool("python3"), "main.py"}
	},
}

const guideClientsPrint = `at first: true
rejected: 1
over budget: false
unknown: false
in an outage: false
timed out: true
failed: wrong
failed: overloaded
`

func TestTheGuidesClientsCountUsageOnceThroughFailures(t *testing.T) {
	t.Parallel()
	for language, build := range guideClients {
		t.Run(language, func(t *testing.T) {
			t.Parallel()
			p := project{serve(storetest.SQLite(t, "2026-04-01T09:00:00Z")), t.TempDir()}
			p.OK(os.CopyFS(p.dir, os.DirFS("testdata/guide")))
			program := build(p)

			p.Publish("starter")
			p.Customer("acme", "USD", "100")
			p.Resource("eu/shop", "acme", "api", "")
			p.do(call{"POST /accounts/acme/budgets", `{"amount": "20", "stop": true}`, http.StatusOK, nil})
			key := string(storetest.Must(p.Store.CreateKey(p.Ctx, "gateway", billing.EventsScope)))
			proxy := &flakyProxy{
				api:      httputil.NewSingleHostReverseProxy(storetest.Must(url.Parse(p.server.URL))),
				arrivals: map[string][]time.Time{},
			}
			front := httptest.NewServer(proxy)
			t.Cleanup(front.Close)

			env := []string{"PATH=" + os.Getenv("PATH"), "URL=" + front.URL, "KEY=" + key}
			if got := p.command(env, program...); got != guideClientsPrint {
				t.Errorf("the client printed\n%s\nwant\n%s", got, guideClientsPrint)
			}
			// Of 31,000 calls, 1,000 are free and the rest cost 0.001 each.
			p.do(call{"GET /accounts/acme/usage", "", http.StatusOK, has{"unbilled": `"30"`}})

			front.Close() // Waits for the proxy's handlers.
			for sender, want := range map[string]int{key: 4, "wrong": 1, "overloaded": 6} {
				if got := len(proxy.arrivals["POST "+sender]); got != want {
					t.Fatalf("with the key %s the client made %d attempts, want %d", sender, got, want)
				}
			}
			if reports := proxy.arrivals["POST "+key]; reports[1].Sub(reports[0]) < 900*time.Millisecond {
				t.Error("the client did not wait for Retry-After")
			}
		})
	}
}
