package web_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/labstack/echo/v4"

	"meterbook/billing"
	"meterbook/store/accounting"
	"meterbook/store/auth"
	. "meterbook/store/storetest"
	"meterbook/web/api"
	"meterbook/web/webtest"
)

// Who may do what, written apart from the router. A circle is some callers' names.
const (
	circleCustomers = "owner viewer other"
	circleStaff     = "admin billing support"
	circleUsers     = circleCustomers + " " + circleStaff
	circleKeys      = "events-key read-key full-key"
	circleEveryone  = "nobody " + circleUsers + " " + circleKeys
)

// widest is the most who may use a route, by the first pattern that matches. A new
// route falls under one of the general lines, unless it is let out here on purpose.
var widest = []struct{ route, circle string }{
	{`GET /api/(docs|v1/openapi\.json)|` + echo.RouteNotFound + ` .*`, circleEveryone},
	{`GET /api/v1/(resources/:id|(resources|accounts)/:id/usage)`, circleKeys},
	{`POST /api/v1/(events|events/batch|collector/api/v1/events)`, "events-key full-key"},
	{`GET /api/.*|POST /api/v1/books/:product/estimates`, "read-key full-key"},
	{`\w+ /api/.*`, "full-key"},

	{`(GET|HEAD) /(healthz|readyz)|GET /(static/:name|brand/[\w.]+|link/:token|login/oidc/callback|pricing)|POST /(logout|language|login/code|login/oidc)`, circleEveryone},
	{`(GET|POST) /(login|reset|register|pricing/:product|(setup|invitation|reset|register)/:token)`, circleEveryone},
	{`GET /checkout|POST /checkout/(update|register)`, circleEveryone},
	{`(GET|POST) /security(/.*)?`, circleUsers},
	{`(GET|POST) /address/:token|POST /invitation/:token/join`, circleUsers},
	{`POST /accounts/(switch|claim|merge|new)`, circleCustomers},
	{`POST /clock`, "owner other admin billing"},

	{`\w+ /admin/(brand|staff|keys|sign-in|webhooks|channels|payments/stripe)(/.*)?`, "admin"},
	{`GET /admin(/.*)?|POST /admin/(preferences|customers/:id/(view|leave)-portal)`, circleStaff},
	{`\w+ /admin(/.*)?`, "admin billing"},

	{`GET .*|POST /settings/preferences`, circleCustomers},
	{`.*`, "owner other"},
}

// promised is who each rule of a page lets in.
var promised = map[string]string{
	"anyone": circleEveryone, "signed in": circleUsers, "customer sees": circleCustomers, "customer acts": "owner other",
	"staff sees": circleStaff, "staff bills": "admin billing", "staff owns": "admin",
}

func widestFor(route string) []string {
	i := slices.IndexFunc(widest, func(w struct{ route, circle string }) bool {
		return regexp.MustCompile(`^(` + w.route + `)$`).MatchString(route)
	})
	return strings.Fields(widest[i].circle)
}

// ruledFor is who the route's own rule lets in.
func ruledFor(t *testing.T, r *echo.Route) []string {
	if rule, found := api.RuleOf(r); found {
		return slices.DeleteFunc(strings.Fields(circleEveryone), func(name string) bool {
			return !rule.Allows(billing.Scope(strings.TrimSuffix(name, "-key")))
		})
	}
	switch circle, found := promised[r.Name]; {
	case r.Path == "/clock": // Its handler narrows its rule.
		return widestFor("POST /clock")
	case found:
		return strings.Fields(circle)
	case !slices.Contains([]string{"/healthz", "/readyz", "/static/:name"}, r.Path):
		t.Errorf("%s %s has no rule", r.Method, r.Path)
	}
	return strings.Fields(circleEveryone)
}

var pathParameter = regexp.MustCompile(`:\w+|\*`)

func credentialsOf(site *webtest.Site) map[string]http.Header {
	all := map[string]http.Header{"nobody": {}}
	for name, u := range map[string]billing.User{
		"owner": {Account: "acme", Role: billing.Owner}, "viewer": {Account: "acme", Role: billing.Viewer}, "other": {Account: "other", Role: billing.Owner},
		"admin": {Role: billing.Owner}, "billing": {Role: billing.Billing}, "support": {Role: billing.Support},
	} {
		session := Must(site.Store.SignIn(site.Ctx, string(site.Admit(u.Account, u.Role)), webtest.Password, "test"))
		all[name] = http.Header{"Cookie": {"meterbook_session=" + string(session.Token)}}
	}
	for _, scope := range []billing.Scope{billing.EventsScope, billing.ReadScope, billing.FullScope} {
		all[string(scope)+"-key"] = http.Header{"Authorization": {"Bearer " + string(Must(site.Store.CreateKey(site.Ctx, "test", scope)))}}
	}
	return all
}

// knock sends an empty request, as a browser would from a page of the same site or of another.
func knock(site *webtest.Site, r *echo.Route, credentials http.Header, from string) (admitted bool, status int) {
	request := httptest.NewRequestWithContext(site.Ctx, strings.Replace(r.Method, echo.RouteNotFound, "GET", 1), pathParameter.ReplaceAllString(r.Path, "none"), nil)
	request.Header = credentials.Clone()
	request.Header.Set("Sec-Fetch-Site", from)
	answer := httptest.NewRecorder()
	site.Echo.ServeHTTP(answer, request)
	to := answer.Header().Get("Location")
	turnedAway := strings.HasPrefix(to, "/login") && r.Path != "/logout" || r.Path == "/" && to == "/admin"
	return !turnedAway && answer.Code != http.StatusUnauthorized && answer.Code != http.StatusForbidden, answer.Code
}

func TestEveryRouteAdmitsOnlyThoseItShould(t *testing.T) {
	t.Parallel()
	site := webtest.Serve(twoCustomers(t))
	callers, routes := credentialsOf(site), site.Echo.Routes()
	// Signing out comes last, since it ends the sessions.
	slices.SortFunc(routes, func(a, b *echo.Route) int {
		return strings.Compare(fmt.Sprint(a.Path == "/logout", a.Method, a.Path), fmt.Sprint(b.Path == "/logout", b.Method, b.Path))
	})
	for _, r := range routes {
		route, ruled, most := r.Method+" "+r.Path, []string(nil), []string(nil)
		if r.Name != "signed by Stripe" { // No session or key stands in for that signature.
			ruled, most = ruledFor(t, r), widestFor(route)
		}
		if len(most) > 0 && !slices.Contains(ruled, most[0]) {
			t.Errorf("%s shuts out %s", route, most[0])
		}
		for name, credentials := range callers {
			if _, isPage := promised[r.Name]; isPage && r.Method != http.MethodGet && slices.Contains(ruled, name) {
				if admitted, _ := knock(site, r, credentials, "cross-site"); admitted {
					t.Errorf("%s takes %s's form from another site", route, name)
				}
			}
			switch admitted, status := knock(site, r, credentials, "same-origin"); {
			case status >= http.StatusInternalServerError, most == nil && status < http.StatusBadRequest:
				t.Errorf("%s answers %s with %d", route, name, status)
			case most == nil:
			case admitted && !slices.Contains(most, name):
				t.Errorf("%s admits %s (%d), but is at most for %v", route, name, status, most)
			case admitted != slices.Contains(ruled, name):
				t.Errorf("%s answers %s with %d, but its rule is for %v", route, name, status, ruled)
			}
		}
	}
	if len(routes) < 100 {
		t.Errorf("only %d routes were walked", len(routes))
	}
}

// twoCustomers gives acme one of everything, and the other nothing.
func twoCustomers(t *testing.T) *Shop {
	s := SQLite(t, "2026-04-01T00:00:00+08:00")
	s.Publish("maxcompute")
	s.Customer("acme", "USD", "10000")
	s.Customer("other", "USD", "10000")
	s.Resource("project", "acme", "maxcompute", "")
	s.Send("project", "download", "", `{"bytes": 5000000000, "network": "public"}`)
	Must(s.Store.Purchase(s.Ctx, accounting.Purchase{ID: "reserved", Account: "acme", Product: "maxcompute", Plan: "reserved", Units: 10, Months: 1}))
	s.Advance("2026-04-02T12:00:00+08:00")
	return s
}

func TestAnotherCustomersThingsLookLikeNone(t *testing.T) {
	t.Parallel()
	site := webtest.Serve(twoCustomers(t))
	owner, other := site.SignIn(site.Admit("acme", billing.Owner)), site.SignIn(site.Admit("other", billing.Owner))
	other.Header.Set("Sec-Fetch-Site", "same-origin")
	_, _, err := site.Store.Invite(site.Ctx, auth.Invitation{Account: "acme", Email: "new@example.com", Role: billing.Viewer})
	site.OK(err)
	team := Must(site.Store.Team(site.Ctx, "acme"))
	things := []struct{ prefix, theirs, none string }{
		{"/bills/:", site.Bills("acme")[0].ID.String(), "B-999999"}, {"/records/:", "1", "999999"}, {"/orders/:", "O-000001", "O-999999"},
		{"/resources/:", "project", "nothing"}, {"/subscriptions/:", "reserved", "nothing"},
		{"/team/:", fmt.Sprint(team.Users[0].ID), "999999"}, {"/team/invitations/:", fmt.Sprint(team.Invitations[0].ID), "999999"},
	}
	for _, thing := range things[:5] {
		owner.Get(strings.TrimSuffix(thing.prefix, ":") + thing.theirs).Want(http.StatusOK)
	}
	site.Unchanged(func() {
		for _, r := range site.Echo.Routes() {
			for _, thing := range things {
				if !strings.HasPrefix(r.Path, thing.prefix) {
					continue
				}
				ask := func(id string) *webtest.Page {
					form := url.Values{"role": {"viewer"}, "renewal": {"none"}, "months": {"1"}, "confirm": {id}, "plan": {"payg"}}
					return other.Do(r.Method, pathParameter.ReplaceAllString(r.Path, id), echo.MIMEApplicationForm, strings.NewReader(form.Encode()))
				}
				if theirs, none := ask(thing.theirs), ask(thing.none); theirs.Status != http.StatusNotFound || none.Status != theirs.Status || none.Words() != theirs.Words() {
					t.Errorf("%s %s: another's gives %d, and none gives %d: %.600s", r.Method, r.Path, theirs.Status, none.Status, theirs.Words())
				}
			}
		}
	})
}
