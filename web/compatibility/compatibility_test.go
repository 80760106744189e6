package compatibility

import (
	"crypto/sha256"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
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
		compare := exec.CommandContext(t.Context(), oasdiff, "breaking", filepath.Join(folder, "openapi.json"), current, "--fail-on", "ERR")
		if output, err := compare.CombinedOutput(); err != nil {
			t.Errorf("%v\n%s", err, output)
		}
	})
}
