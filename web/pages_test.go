package web_test

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"

	"meterbook/billing"
	"meterbook/jobs"
	"meterbook/jobs/pay/stripetest"
	"meterbook/store/storetest"
	"meterbook/web"
	"meterbook/web/internal/fixture"
	"meterbook/web/webtest"
)

// tour is a visitor, and the page from which they follow links.
type tour struct {
	email billing.Email // Empty for one who is not signed in.
	start string
}

// varied has the routes whose pages differ by customer or product, and how many of them each tour opens.
var varied = map[string]int{
	"/": 1, "/balance": 1, "/budgets": 1, "/notices": 1, "/resources": 1, "/resources/:id": 2, "/subscriptions": 1,
	"/subscriptions/:id": 1, "/bills": 1, "/bills/:id": 1, "/invoices": 1, "/invoices/:id": 1,
	"/admin/customers/:id": 20, "/admin/products/:id": 10, "/admin/products/:id/prices": 10,
}

// sample is a page to audit, in both languages.
type sample struct {
	tour
	english, chinese *webtest.Page
}

// crawler opens one page of each kind: the same route with the same parameters.
type crawler struct {
	site    *webtest.Site
	opened  map[string]int  // By kind.
	seen    map[string]bool // Routes, and the shapes of elements.
	samples []sample
}

// crawl follows a tour's links. The visitor itself fails on a missing message or an unfilled placeholder.
func (c *crawler) crawl(tr tour) {
	v := c.site.Visitor()
	if tr.email != "" {
		v = c.site.SignIn(tr.email)
	}
	queued := map[string]bool{tr.start: true}
	for queue := []string{tr.start}; len(queue) > 0; queue = queue[1:] {
		path := queue[0]
		kind := kindOf(c.site, path)
		route, parameters, _ := strings.Cut(kind, "?")
		most := 1
		switch {
		case route == "/pricing/:product" && tr.email == "":
			most = 10
		case parameters == "" && varied[route] > 0:
			kind, most = kind+string(tr.email), varied[route]
		}
		c.opened[kind]++
		if c.opened[kind] > most {
			continue
		}
		page := v.Get(path)
		if page.Status != http.StatusOK {
			c.site.T.Errorf("%s as %s: status %d", path, tr.email, page.Status)
		}
		if !page.IsHTML() {
			continue
		}
		if c.showsSomethingNew(route, page) || path == tr.start {
			v.Header.Set("Accept-Language", "zh-CN")
			c.samples = append(c.samples, sample{tr, page, v.Get(path).Want(http.StatusOK, "跳到正文")})
			v.Header.Del("Accept-Language")
		}
		for _, link := range page.Find("a[href^='/']").EachIter() {
			if path, _, _ := strings.Cut(link.AttrOr("href", ""), "#"); !queued[path] {
				queued[path], queue = true, append(queue, path)
			}
		}
	}
}

// showsSomethingNew reports whether a page is its route's first, or has an element of a tag and class that no earlier
// page had in such a parent.
func (c *crawler) showsSomethingNew(route string, page *webtest.Page) bool {
	before := len(c.seen)
	c.seen[route] = true
	shape := func(e *goquery.Selection) string { return goquery.NodeName(e) + "." + e.AttrOr("class", "") }
	for _, e := range page.Find("body *:not(svg *)").EachIter() {
		c.seen[shape(e.Parent())+">"+shape(e)] = true
	}
	return len(c.seen) > before
}

func kindOf(site *webtest.Site, path string) string {
	u, _ := url.Parse(path)
	c := site.Echo.NewContext(nil, nil)
	site.Echo.Router().Find(http.MethodGet, u.EscapedPath(), c)
	var names []string
	for name := range u.Query() {
		names = append(names, name)
	}
	slices.Sort(names)
	return c.Path() + "?" + strings.Join(names, "&")
}

// demoWithIntegrations adds what the demo lacks because it contacts no host: a card payment and a webhook that fails.
func demoWithIntegrations(t *testing.T) *webtest.Site {
	fake, service := stripetest.Start(t), httptest.NewServer(http.NotFoundHandler())
	t.Cleanup(service.Close)
	site := webtest.Demo(t, func(c *web.Config) { c.Jobs = jobs.New(jobs.Config{Store: c.Store, StripeURL: fake.URL}) })
	fixture.ConnectStripe(site)
	customer := site.SignIn("harbor@example.com")
	back := fake.Pay(fixture.CheckoutURL(customer.Get("/top-up").Press("Continue to Stripe", "pay", "100", "save", "on")))
	customer.Get(strings.TrimPrefix(back, site.URL)).Want(http.StatusOK, "added to your balance")
	staff := site.SignIn("admin@example.com")
	staff.Get("/admin/webhooks").Press("Add an endpoint", "url", service.URL).Follow("I have copied it").Press("Send a test")
	staff.Get("/admin/webhooks/1").Want(http.StatusOK, "404 Not Found")
	return site
}

func TestEveryKindOfPageInTheDemoWorksInBothLanguages(t *testing.T) {
	t.Parallel()
	site := demoWithIntegrations(t)
	c := &crawler{site: site, opened: map[string]int{}, seen: map[string]bool{}}
	c.crawl(tour{"", "/login"})
	c.crawl(tour{"harbor@example.com", "/"}) // It has the most kinds of page.
	for _, hint := range site.Config.Hints {
		c.crawl(tour{billing.Email(hint.Email), map[bool]string{false: "/", true: "/admin"}[hint.Staff]})
	}
	t.Logf("%d kinds of page, and %d to audit", len(c.opened), len(c.samples))
	if len(c.samples) < 100 {
		t.Errorf("only %d pages were reached", len(c.samples))
	}

	t.Run("and is accessible and fits a phone", func(t *testing.T) {
		b := webtest.Serve(storetest.SQLite(t, webtest.DemoTime)).Browser() // It only supplies the styles.
		b.Open("/login")
		for _, s := range c.samples {
			b.Show(s.english)
			for _, flaw := range b.Audit(375, false) {
				t.Errorf("%s as %s: %s", s.english.Path, s.email, flaw)
			}
		}
		for _, s := range c.samples {
			b.Show(s.chinese)
			for _, flaw := range b.AuditLook(1440, true) {
				t.Errorf("%s as %s, wide, dark and in Chinese: %s", s.chinese.Path, s.email, flaw)
			}
		}

		b.Show(&webtest.Page{Body: []byte(`<html lang="en"><title>Flaws</title><main><h1>Flaws</h1><input>
			<p><font color="#333333">Too faint</font></p><nobr>` + strings.Repeat("Too wide. ", 50) + `</nobr>
			<div>Only its colour tells <a href="/">a link</a> from the text around it.</div></main>`)})
		flaws := strings.Join(b.Audit(1440, true), "\n")
		for _, want := range []string{"label: ", "color-contrast: ", "link-in-text-block: ", "too wide: "} {
			if !strings.Contains(flaws, want) {
				t.Errorf("the audit of a bad page has no %q: %s", want, flaws)
			}
		}
	})
}

func TestOnlyTheDemoHasAButtonForEachSignIn(t *testing.T) {
	t.Parallel()
	site := webtest.Demo(t)
	for button, shows := range map[string]string{
		"admin@example.com": "Dashboard", "Lumen Assistants": "Lumen Assistants", "Pinecone Agency": "Pinecone Labs",
	} {
		site.Visitor().Get("/login").Press(button).Want(http.StatusOK, "Sign out", shows)
	}
	site.Want("a customer goes on to the page", site.Visitor().Get("/invoices").Press("Atlas Freight").Path, "/invoices")
	site.Want("the staff cannot", site.Visitor().Get("/invoices").Press("admin@example.com").Path, "/admin")

	var products []string
	for _, link := range site.Visitor().Get("/pricing").Find("main a[href^='/pricing/']").EachIter() {
		path, _, _ := strings.Cut(link.AttrOr("href", ""), "?")
		products = append(products, strings.TrimPrefix(path, "/pricing/"))
	}
	site.Want("the first products", slices.Compact(products)[:4], "[llm saas vps payments]")

	for _, clock := range []string{webtest.DemoTime, ""} { // A sandbox, and a real server.
		other := webtest.Serve(storetest.SQLite(t, clock))
		storetest.Must(other.Store.AddUser(other.Ctx, billing.User{Email: "admin@example.com", Role: billing.Owner}, webtest.Password))
		if body := string(other.Visitor().Get("/login").Want(http.StatusOK).Body); strings.Contains(body, "example.com") || strings.Contains(body, "demo") {
			t.Errorf("with the clock at %q, the sign-in page gives a sign-in away: %s", clock, body)
		}
	}
}

func TestChargesWithOneNameShareARowOfThePlans(t *testing.T) {
	t.Parallel()
	webtest.Demo(t).SignIn("admin@example.com").Get("/admin/products/saas").Want(http.StatusOK,
		"Runs · Pro, Team", "Runs · Enterprise", "then $2.00 per 1,000 runs $1.20 per 1,000 runs Quota: Runs")
}
