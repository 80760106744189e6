package web_test

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/jobs"
	"meterbook/jobs/pay/stripetest"
	"meterbook/web"
	"meterbook/web/internal/fixture"
	"meterbook/web/webtest"
)

// crawl follows every link from a start, and returns a few pages of each kind: the same route with the same parameters.
func crawl(t *testing.T, site *webtest.Site, v *webtest.Visitor, start string, each int) (pages map[string][]string) {
	t.Helper()
	pages = map[string][]string{}
	queued := map[string]bool{start: true}
	for queue := []string{start}; len(queue) > 0; queue = queue[1:] {
		kind := kindOf(site, queue[0])
		if len(pages[kind]) >= each {
			continue
		}
		page := v.Get(queue[0])
		if page.Status != http.StatusOK {
			t.Errorf("%s: status %d", queue[0], page.Status)
		}
		if pages[kind] = append(pages[kind], queue[0]); !page.IsHTML() {
			pages[kind] = slices.Repeat([]string{""}, each) // A download.
			continue
		}
		for _, link := range page.Find("a[href^='/']").EachIter() {
			if path, _, _ := strings.Cut(link.AttrOr("href", ""), "#"); !queued[path] {
				queued[path], queue = true, append(queue, path)
			}
		}
	}
	return pages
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

type tour struct {
	email billing.Email
	start string
}

var tours = []tour{
	{"", "/login"}, {"harbor@example.com", "/"}, {"admin@example.com", "/admin"},
	{"kestrel@example.com", "/"}, {"qingtian@example.com", "/"}, {"haixing@example.com", "/"},
}

func (tr tour) visitor(site *webtest.Site) *webtest.Visitor {
	if tr.email == "" {
		return site.Visitor()
	}
	return site.SignIn(tr.email)
}

// The visitor itself fails on a missing message or an unfilled placeholder.
func TestEveryLinkInTheDemoWorksInBothLanguages(t *testing.T) {
	t.Parallel()
	site := webtest.Demo(t)
	for _, tr := range tours {
		v := tr.visitor(site)
		crawl(t, site, v, tr.start, 4)
		v.Header.Set("Accept-Language", "zh-CN")
		crawl(t, site, v, tr.start, 2)
		v.Get(tr.start).Want(http.StatusOK, "跳到正文")
	}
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

func TestEveryKindOfPageIsAccessibleAndFitsAPhone(t *testing.T) {
	t.Parallel()
	site := demoWithIntegrations(t)
	b, audited := site.Browser(), map[string]bool{}
	b.Open("/login")
	for i, tr := range tours {
		if tr.email != "" {
			b.Speak("en")
			b.SignIn(tr.email)
		}
		for kind, paths := range crawl(t, site, tr.visitor(site), tr.start, 1) {
			route, _, _ := strings.Cut(kind, "?")
			// The later customers are in trouble, which changes these pages.
			troubled := i > 2 && slices.Contains([]string{"/?", "/resources?", "/resources/:id?", "/subscriptions?", "/notices?"}, kind)
			if paths[0] == "" || audited[route] && !troubled {
				continue
			}
			audited[route] = true
			b.Speak("en")
			b.Swap(paths[0])
			flaws := b.Audit(375, false)
			b.Speak("zh")
			b.Swap(paths[0])
			for _, flaw := range append(flaws, b.Audit(1440, true)...) {
				t.Errorf("%s as %s: %s", paths[0], tr.email, flaw)
			}
		}
	}
	t.Logf("audited %d kinds of page", len(audited))
}
