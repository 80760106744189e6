package compatibility

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"meterbook/billing/book"
	"meterbook/billing/rating"
	. "meterbook/store/storetest"
	"meterbook/web/webtest"
)

const root = "../.."

func eachRelease(t *testing.T, test func(t *testing.T, folder string)) {
	t.Parallel()
	folders := Must(filepath.Glob(filepath.Join(root, "testdata", "release-*")))
	if len(folders) == 0 {
		t.Fatal("no release is recorded")
	}
	for _, folder := range folders {
		t.Run(filepath.Base(folder), func(t *testing.T) { test(t, folder) })
	}
}

func linesOf(folder, name string) []string {
	return strings.Split(strings.TrimSpace(string(Must(os.ReadFile(filepath.Join(folder, name))))), "\n")
}

func TestReleasedMigrationsAndFixturesAreUnchanged(t *testing.T) {
	eachRelease(t, func(t *testing.T, folder string) {
		for _, line := range linesOf(folder, "frozen.sha256") {
			want, name, _ := strings.Cut(line, "  ")
			if got := fmt.Sprintf("%x", sha256.Sum256(Must(os.ReadFile(filepath.Join(root, name))))); got != want {
				t.Errorf("%s was released, and must not change", name)
			}
		}
	})
}

func TestAProgramWrittenAgainstAReleaseStillCompiles(t *testing.T) {
	eachRelease(t, func(t *testing.T, folder string) {
		// Listing the export data compiles the program without linking it.
		compile := exec.CommandContext(t.Context(), "go", "list", "-export", "-gcflags=-e", filepath.ToSlash(filepath.Join(folder, "exports")))
		if output, err := compile.CombinedOutput(); err != nil {
			t.Errorf("%v\n%s", err, output)
		}
	})
}

func TestReleasedBooksStillLoadAndPriceTheirExamples(t *testing.T) {
	eachRelease(t, func(t *testing.T, folder string) {
		for _, entry := range Must(os.ReadDir(filepath.Join(folder, "books"))) {
			b, err := book.Load(Must(os.ReadFile(filepath.Join(folder, "books", entry.Name()))))
			if err == nil {
				err = rating.CheckExamples(b)
			}
			if err == nil {
				_, err = book.Sample(strings.TrimSuffix(entry.Name(), ".yaml"))
			}
			if err != nil {
				t.Errorf("%s: %v", entry.Name(), err)
			}
		}
	})
}

func TestReleasedRoutesAreStillServed(t *testing.T) {
	eachRelease(t, func(t *testing.T, folder string) {
		served := map[string]bool{}
		for _, route := range webtest.Serve(SQLite(t, "")).Echo.Routes() {
			served[route.Method+" "+route.Path] = true
		}
		for _, route := range linesOf(folder, "routes.txt") {
			if !served[route] {
				t.Errorf("%s is gone", route)
			}
		}
	})
}

// optedIn matches the only changes that are excused: the reasons of live usage, and an order's correction. No response
// has them until a price book uses needs_funds or quotas, a budget has stop, or staff correct an order, none of which
// format 9 had.
var optedIn = regexp.MustCompile("^added the new `(no_funds|over_quota|over_budget)` enum value " +
	"to the `((items/items/)?why_not/items|items/items/cause)` response property" +
	"|^added the new `correction` enum value to the `(items/items/)?kind` response property")

func TestTheAPIHasNoBreakingChange(t *testing.T) {
	eachRelease(t, func(t *testing.T, folder string) {
		oasdiff, err := exec.LookPath("oasdiff")
		if err != nil {
			Lacking(t, "oasdiff is not on PATH; run `make tools test`")
		}
		response := httptest.NewRecorder()
		request := httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/api/v1/openapi.json", nil)
		webtest.Serve(SQLite(t, "")).Echo.ServeHTTP(response, request)
		current := filepath.Join(t.TempDir(), "openapi.json")
		if err := os.WriteFile(current, response.Body.Bytes(), 0o600); err != nil {
			t.Fatal(err)
		}
		released := filepath.Join(folder, "openapi.json")
		report, err := exec.CommandContext(t.Context(), oasdiff, "breaking", released, current, "--format", "json").Output()
		var changes []struct {
			Text, Operation, Path string
			Level                 int
		}
		if err := cmp.Or(err, json.Unmarshal(report, &changes)); err != nil {
			t.Fatalf("%v\n%s", err, report)
		}
		const errorLevel = 3
		for _, c := range changes {
			if c.Level >= errorLevel && !optedIn.MatchString(c.Text) {
				t.Errorf("%s %s: %s", c.Operation, c.Path, c.Text)
			}
		}
	})
}
