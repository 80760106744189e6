package api

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/labstack/echo/v4"

	"meterbook/billing"
	"meterbook/store/storetest"
)

func TestBadInputIsRefusedWithItsReasonAndChangesNothing(t *testing.T) {
	each(t, func(t *testing.T, s *site) {
		s.withProject()
		state := func() (all string) {
			for _, path := range []string{"/books/api/versions", "/accounts", "/accounts/acme/ledger", "/resources", "/subscriptions", "/audit", "/clock"} {
				all += s.do(call{"GET " + path, "", 200, nil}).Raw
			}
			return all
		}
		before := state()
		const topUp, team = "POST /accounts/acme/top-ups", `{"id":"s","account":"acme","product":"api","plan":"team",`
		cash := func(amount string) string { return `{"kind":"cash","amount":` + amount + `}` }
		says := func(part string) has { return has{"detail": "~" + part} }
		s.run(
			call{"POST /books", strings.Replace(sample("starter"), "\ncurrency:", "\ncurency:", 1), 422, has{
				"errors.#(line==5).column": "1", "errors.#(line==5).message": `~did you mean "currency"`,
			}},
			call{"POST /books", strings.Replace(sample("starter"), "price: 0.09", "price: 0.9", 1), 422, says("A busy day")},
			call{"POST /books", "", 400, says("body is required")},
			call{"POST /books", sample("starter") + strings.Repeat("#", 1<<20), 413, says("1024 KiB")},
			call{"POST /books?effective=soon", sample("starter"), 422, says("effective is invalid")},
			call{topUp, cash("-1"), 422, says("amount must be greater than zero")},
			call{topUp, cash(`"-1"`), 422, says("amount must be greater than zero")},
			call{topUp, cash("1e999999999"), 422, says("amount is invalid: 1e999999999 is out of range")},
			call{topUp, cash(`"1000000000001"`), 422, says("over the limit")},
			call{topUp, cash("0.0000001"), 422, says("more than 6 decimal places")},
			call{topUp, cash("null"), 422, says("amount is missing")},
			call{topUp, cash("true"), 422, says("not a number")},
			call{topUp, cash(`"1","Amount":"2"`), 400, says(`"Amount" twice`)},
			call{topUp, cash(`"1"`) + "x", 400, says("not valid JSON at byte 29")},
			call{topUp, cash(`"1","note":"` + "\xff" + `"`), 400, says("not UTF-8")},
			call{topUp, cash(`"1","note":"` + strings.Repeat("x", maxJSONBytes) + `"`), 413, says("1024 KiB")},
			call{topUp, `{"kind":"cash"}`, 422, says("amount is missing")},
			call{topUp, `{"amount":"1","kind":"gift"}`, 422, says("kind is invalid")},
			call{topUp, `{"amount":"1","kind":"credit","expires_at":"0001-01-01T00:00:00Z"}`, 422, says("expires_at must be in a year")},
			call{topUp, `{"amount":"1","kind":"credit","expires_at":"May"}`, 422, says("expires_at is invalid")},
			call{topUp, "null", 422, says("expected object")},
			call{topUp + "?preview=true", cash("1"), 422, says("preview is not known")},
			call{"POST /accounts/ghost/top-ups", cash("1"), 404, says(`no account "ghost"`)},
			call{"POST /accounts", `{"id":"b","name":"B","email":"b","currency":"USD"}`, 422, says("email must be an e-mail address")},
			call{"PATCH /accounts/acme", `{"name":"New","discount":101}`, 422, says("discount must be a percentage")},
			call{"PATCH /accounts/acme", `{"balance":"9"}`, 422, says("balance is not known")},
			call{"POST /resources", `{"id":"p2","account":"ghost","product":"api"}`, 422, says(`no account "ghost"`)},
			call{"POST /resources", `{"id":"p2","account":"acme","product":"api","plan":"tean"}`, 422, says(`did you mean "team"`)},
			call{"PATCH /resources/p1", `{"attributes":[1]}`, 422, says("attributes is invalid")},
			call{"GET /resources/ghost", "", 404, says(`no resource "ghost"`)},
			call{"GET /resources/a%00b", "", 422, says("control character")},
			call{"GET /accounts?search=%FF", "", 422, says("not UTF-8")},
			call{"POST /subscriptions", team + `"units":-1,"months":1}`, 422, says("units")},
			call{"POST /subscriptions", team + `"units":1.5,"months":1}`, 422, says("units")},
			call{"POST /subscriptions", team + `"units":"1","months":1}`, 422, says("units")},
			call{"POST /subscriptions", team + `"units":1e999999999,"months":1}`, 422, says("units")},
			call{"POST /subscriptions", team + `"units":99999999999999999999,"months":1}`, 422, says("units")},
			call{"POST /subscriptions", team + `"units":1,"months":5}`, 409, has{"reasons.0.code": `"term_not_offered"`}},
			call{"POST /events/voids", `{"source":"app","id":"none","reason":"wrong"}`, 404, says(`no event "none"`)},
			call{"POST /events", request("1", `{"note":"`+strings.Repeat("x", maxEventsBytes)+`"}`), 413, says("16384 KiB")},
			call{"POST /events", "\xff\xfe[\x00]\x00", 400, says("body is not UTF-8")},
			call{"GET /bills/7", "", 404, says(`no bill "7"`)},
			call{"GET /orders/O-000007", "", 404, says("no order")},
			call{"POST /clock", `{"now":"2026-01-01T00:00:00Z"}`, 409, has{"reasons.0.code": `"clock_backwards"`}},
			call{"POST /clock", "{}", 422, says("now is missing")},
			call{"GET /nothing", "", 404, says("openapi.json")},
		)
		if got := s.do(call{"PUT /resources/p1", "{}", 405, nil}); got.header.Get("Allow") != "GET, PATCH, DELETE" {
			t.Error("Allow:", got.header.Get("Allow"))
		}
		if after := state(); after != before {
			t.Errorf("before:\n%s\nafter:\n%s", before, after)
		}
	})
}

func TestWhatIsUnusualButRightIsTaken(t *testing.T) {
	each(t, func(t *testing.T, s *site) {
		s.Customer("acme", "USD", "0")
		const topUp = "POST /accounts/acme/top-ups"
		// A float64 has no room for these 17 digits.
		s.do(call{topUp, `{"amount":99999999999.999999,"kind":"cash","expires_at":null}`, 200, has{"balance": `"99999999999.999999"`}})
		s.do(call{topUp, byteOrderMark + `{"amount":"0.000001","kind":"cash"}`, 200, has{"balance": `"100000000000"`}},
			"Content-Type: application/x-www-form-urlencoded", "Accept: text/html", "Authorization: bearer "+string(s.key))
		for padding, want := range map[int]int{0: 200, 100_000: 200, maxJSONBytes - 28: 200, maxJSONBytes - 27: 413} {
			chunked := io.MultiReader(strings.NewReader(`{"amount":"1","kind":"cash"}` + strings.Repeat(" ", padding)))
			if got := s.send(topUp, chunked); got.status != want {
				t.Errorf("a chunked body with %d spaces: %s", padding, got.Raw)
			}
		}
	})
}

func TestOnlyASandboxMovesItsClock(t *testing.T) {
	t.Parallel()
	serve(storetest.SQLite(t, "")).run(
		call{"GET /clock", "", 200, has{"sandbox": "false"}},
		call{"POST /clock", `{"now":"2100-01-01T00:00:00Z"}`, 409, has{"reasons.0.code": `"not_sandbox"`}},
	)
}

func TestEveryRouteKeepsItsRule(t *testing.T) {
	t.Parallel()
	s := serve(storetest.SQLite(t, april))
	keys := map[billing.Scope]billing.Secret{"none": "", "unknown": "mb_UNKNOWN"}
	for _, scope := range []billing.Scope{billing.EventsScope, billing.ReadScope, billing.FullScope} {
		keys[scope] = storetest.Must(s.Store.CreateKey(s.Ctx, string(scope), scope))
	}
	for _, route := range s.echo.Routes() {
		rule, found := RuleOf(route)
		if !found {
			t.Errorf("%s %s has no rule", route.Method, route.Path)
		}
		if route.Method == echo.RouteNotFound {
			continue
		}
		request := route.Method + " " + strings.TrimPrefix(route.Path, prefix)
		for scope, key := range keys {
			allowed := scope == billing.FullScope || request == "GET /openapi.json" ||
				scope == billing.ReadScope && (route.Method == http.MethodGet || strings.HasSuffix(request, "/estimates")) ||
				scope == billing.EventsScope && slices.Contains([]string{
					"POST /events", "POST /events/batch", "POST /collector/api/v1/events", "GET /resources/:id",
					"GET /resources/:id/usage", "GET /accounts/:id/usage",
				}, request)
			refusal := http.StatusForbidden
			if scope == "none" || scope == "unknown" {
				refusal = http.StatusUnauthorized
			}
			got := s.send(request, nil, "Authorization: Bearer "+string(key))
			if (got.status != refusal) != allowed || rule.Allows(scope) != allowed || got.status >= 500 {
				t.Errorf("%s with the scope %s: status %d and rule %v, want allowed %v", request, scope, got.status, rule, allowed)
			}
		}
	}
	if _, found := RuleOf(s.echo.GET(prefix+"/stray", unknownRoute)); found {
		t.Error("a route outside the table has a rule")
	}
}

func TestOverloadIsA503ThatPasses(t *testing.T) {
	t.Parallel()
	s := serve(storetest.SQLite(t, april)).withProject()
	var uploads []net.Conn
	for range maxBodiesBytes / maxEventsBytes {
		conn := storetest.Must(net.Dial("tcp", s.server.Listener.Addr().String()))
		defer func() { s.OK(conn.Close()) }()
		storetest.Must(fmt.Fprintf(conn, "POST %s/events HTTP/1.1\r\nHost: test\r\nAuthorization: Bearer %s\r\nContent-Length: %d\r\nExpect: 100-continue\r\n\r\n",
			prefix, s.key, maxEventsBytes))
		// The server asks for a body once it has taken room for it.
		if line := storetest.Must(bufio.NewReader(conn).ReadString('\n')); !strings.Contains(line, "100") {
			t.Fatal(line)
		}
		uploads = append(uploads, conn)
	}
	if got := s.do(call{"POST /events", request("1", "{}"), 503, nil}); got.header.Get("Retry-After") != "1" {
		t.Error("no Retry-After")
	}
	s.do(call{"GET /resources/p1", "", 200, has{"serve": "true"}})
	s.OK(uploads[0].(*net.TCPConn).CloseWrite())
	if answer := storetest.Must(io.ReadAll(uploads[0])); !regexp.MustCompile(`(?s)400 Bad Request.*ended unexpectedly`).Match(answer) {
		t.Errorf("%s", answer)
	}
	s.do(call{"POST /events", request("1", "{}"), 200, has{"accepted": "1"}})
}

func TestAClientThatSendsAllBeforeReadingGetsIts413(t *testing.T) {
	t.Parallel()
	s := serve(storetest.SQLite(t, april))
	conn := storetest.Must(net.Dial("tcp", s.server.Listener.Addr().String()))
	defer func() { s.OK(conn.Close()) }()
	r := storetest.Must(http.NewRequestWithContext(s.Ctx, http.MethodPost, s.server.URL+prefix+"/events", strings.NewReader(strings.Repeat(" ", 2*maxEventsBytes))))
	r.Header.Set("Authorization", "Bearer "+string(s.key))
	s.OK(r.Write(conn))
	if line := storetest.Must(bufio.NewReader(conn).ReadString('\n')); !strings.Contains(line, "413") {
		t.Error(line)
	}
}

func TestAFaultOfTheSystemIsHidden(t *testing.T) {
	t.Parallel()
	if p := problemOf(t.Context(), errors.New("cannot open /srv/secret.db")); p.Status != 500 || strings.Contains(p.Detail, "secret") {
		t.Errorf("%+v", p)
	}
	busy := fmt.Errorf("%w: dial db.internal", &billing.Error{Code: billing.Busy, Message: "try again"})
	if p := problemOf(t.Context(), busy); p.Status != 503 || p.Detail != "try again" {
		t.Errorf("%+v", p)
	}
}
