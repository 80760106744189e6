//go:build linux

package outage

import (
	"archive/zip"
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/tidwall/gjson"

	. "meterbook/store/storetest"
)

// capped runs a command that the kernel ends if it takes more than 700 MB, thread stacks included.
func capped(args ...string) []string {
	return append([]string{"sh", "-c", `ulimit -d 700000 && GOMAXPROCS=2 exec "$@"`, "sh"}, args...)
}

func cappedServer(t *testing.T) (s *server, key string) {
	database := filepath.Join(t.TempDir(), "capped.db")
	s, key = launch(t, capped(serveArgs(database)...)).ready(t), run(t, "key", "create", "test", "--database", database)
	for _, r := range []request{
		{route: "POST /api/v1/books", body: run(t, "book", "show", "maxcompute")},
		{route: "POST /api/v1/accounts", body: `{"id": "a", "name": "A", "email": "a@example.com", "currency": "USD"}`},
		{route: "POST /api/v1/resources", body: `{"id": "p", "account": "a", "product": "maxcompute"}`},
	} {
		if a := ask(s.url, key, r); a.status != http.StatusOK {
			t.Fatalf("%s: %+v", r.route, a)
		}
	}
	return s, key
}

func query(id, data string) string {
	return fmt.Sprintf(`{"specversion": "1.0", "source": "test", "id": %q, "type": "sql", "subject": "p", "data": {%s}}`, id, data)
}

func TestEachLimitRefusesClearlyUnderAMemoryCap(t *testing.T) {
	t.Parallel()
	s, key := cappedServer(t)
	const events, books = "POST /api/v1/events", "POST /api/v1/books"
	many, starter := strings.Repeat, run(t, "book", "show", "starter")
	aliases := "a0: &a0 [x, x, x, x, x, x, x, x, x]\n"
	for i := range 20 {
		aliases += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i+1, many(fmt.Sprintf("*a%d, ", i), 9))
	}
	for name, c := range map[string]struct {
		request
		status int
		says   string
	}{
		"body of events": {request{route: events, body: many(" ", 17<<20)}, 413, "16384 KiB"},
		"other body":     {request{route: "POST /api/v1/accounts", body: many(" ", 2<<20)}, 413, "1024 KiB"},
		"batch":          {request{route: events, body: "[" + many("0,", 7<<20) + "0]"}, 413, "at most 5000"},
		"JSON depth":     {request{route: events, body: many("[", 8<<20) + many("]", 8<<20)}, 400, "body"},
		"data":           {request{route: events, body: query("1", `"bytes": 1, "statement": "`+many("x", 300<<10)+`"`)}, 422, "256 KiB"},
		"id":             {request{route: events, body: query(many("x", 256), `"bytes": 1`)}, 422, "255 bytes"},
		"exponent":       {request{route: events, body: query("2", `"bytes": 1e999999999`)}, 422, "data.bytes"},
		"SQL depth":      {request{route: events, body: query("3", `"bytes": 1, "statement": "`+many("(", 250_000)+`"`)}, 200, `"accepted":1`},
		"YAML size":      {request{route: books, body: many("#", 1100<<10)}, 413, "1024 KiB"},
		"YAML aliases":   {request{route: books, body: aliases}, 422, "alias"},
		"YAML depth":     {request{route: books, body: "a: " + many("[", 200_000)}, 422, "32"},
		"formula depth":  {request{route: books, body: strings.Replace(starter, "value: calls", "value: "+many("1*(", 200)+"calls"+many(")", 200), 1)}, 422, "64"},
		"page size":      {request{route: "GET /api/v1/accounts?limit=1000000000"}, 422, "1000"},
		"clock":          {request{route: "POST /api/v1/clock", body: `{"now": "2199-01-01T00:00:00Z"}`}, 422, "10 years"},
	} {
		if a := ask(s.url, key, c.request); a.status != c.status || !strings.Contains(a.body, c.says) {
			t.Errorf("%s: %d %.300s, want %d and %q", name, a.status, a.body, c.status, c.says)
		}
	}
}

func TestPagesRefuseLongRangesAndFastClientsUnderAMemoryCap(t *testing.T) {
	t.Parallel()
	s, key := cappedServer(t)
	link := gjson.Get(ask(s.url, key, request{route: "POST /api/v1/accounts/a/portal-links"}).body, "url").Str
	customer := &http.Client{Jar: Must(cookiejar.New(nil))}
	visit := func(url string) string {
		response, err := customer.Get(url)
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = response.Body.Close() }()
		return string(Must(io.ReadAll(response.Body)))
	}
	visit(link)
	// Records have no limit: they are streamed, and only from their resources' lifetimes.
	for path, says := range map[string]string{"/explorer": "longer than 366 days", "/usage/export": "id,time,subject"} {
		if page := visit(s.url + path + "?product=maxcompute&from=2000-01-01&to=2199-12-31"); !strings.Contains(page, says) {
			t.Errorf("%s does not say %q: %.3000s", path, says, page)
		}
	}
	answered := 0
	eventually(t, "the price list is refused", func() bool {
		answered++
		a := ask(s.url, "", request{route: "GET /pricing"})
		return a.status == http.StatusTooManyRequests && a.header.Get("Retry-After") != ""
	})
	if answered <= 200 {
		t.Errorf("request %d was refused, but 200 may come at once", answered)
	}
}

func TestOverloadIsRefusedUnderAMemoryCap(t *testing.T) {
	t.Parallel()
	s, key := cappedServer(t)
	// Many small fields take the most memory for their size.
	var fields strings.Builder
	for i := range 190 {
		fmt.Fprintf(&fields, `"f%d":1,`, i)
	}
	batch := request{route: "POST /api/v1/events", body: "[" + strings.Repeat(query("same", fields.String()+`"bytes": -1`)+",", 4999) + "{}]"}
	var senders sync.WaitGroup
	statuses := make([]int, 16)
	for i := range statuses {
		senders.Go(func() {
			a := ask(s.url, key, batch)
			if statuses[i] = a.status; a.status != http.StatusUnprocessableEntity && (a.status != http.StatusServiceUnavailable || a.header.Get("Retry-After") == "") {
				t.Errorf("got %d %.200s", a.status, a.body)
			}
		})
	}
	senders.Wait()
	if a := ask(s.url, key, request{route: "POST /api/v1/events", body: query("after", `"bytes": 1`)}); a.status != http.StatusOK {
		t.Errorf("after %v the server answers %+v", statuses, a)
	}
}

func TestHugeFilesAreRefusedUnderAMemoryCap(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	create := func(name string) *os.File {
		file := Must(os.Create(filepath.Join(folder, name)))
		t.Cleanup(func() { _ = file.Close() })
		return file
	}
	workbook := zip.NewWriter(create("packed.xlsx"))
	for _, name := range []string{"[Content_Types].xml", "_rels/.rels", "xl/workbook.xml", "xl/_rels/workbook.xml.rels"} {
		Must(Must(workbook.Create(name)).Write([]byte("<a>" + strings.Repeat(" ", 4<<20) + "</a>")))
	}
	Must(create("wide.csv").WriteString("id,time,subject,type\n" + strings.Repeat("x", 4<<20)))
	if err := create("sparse.csv").Truncate(3 << 30); err != nil || workbook.Close() != nil {
		t.Fatal(err)
	}
	for name, says := range map[string]string{"packed.xlsx": "200 times", "wide.csv": "1 MiB", "sparse.csv": "2 GiB"} {
		args := capped(program, "rate", "--book", "starter", filepath.Join(folder, name))
		if output, err := exec.Command(args[0], args[1:]...).CombinedOutput(); err == nil || !strings.Contains(string(output), says) {
			t.Errorf("%s: %v: %.300s, want %q", name, err, output, says)
		}
	}
}
