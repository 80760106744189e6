package web_test

import (
	"bytes"
	"fmt"
	"html"
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"meterbook/billing"
	"meterbook/billing/brand"
	"meterbook/jobs"
	"meterbook/jobs/notify/mailtest"
	"meterbook/jobs/pay/stripetest"
	"meterbook/static"
	. "meterbook/store/storetest"
	"meterbook/web"
	"meterbook/web/internal/fixture"
	"meterbook/web/webtest"
)

const prefix = "/My/billing"

// behindProxy serves a site under the prefix of another host. A request for anything else there fails the test.
func behindProxy(t *testing.T, strips bool, serve func(func(*web.Config)) *webtest.Site) *webtest.Site {
	proxy := httptest.NewUnstartedServer(nil)
	var public web.Origin
	Must(0, public.UnmarshalText([]byte("http://"+proxy.Listener.Addr().String()+prefix+"/")))
	site := serve(func(c *web.Config) { c.PublicURL = public.URL })
	proxy.Config.Handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case !strings.HasPrefix(r.URL.Path+"/", prefix+"/"):
			t.Errorf("%s is outside the prefix; it came from %s", r.URL, r.Referer())
		case strips:
			http.StripPrefix(prefix, site.Echo).ServeHTTP(w, r)
		default:
			site.Echo.ServeHTTP(w, r)
		}
	})
	proxy.Start()
	t.Cleanup(proxy.Close)
	site.URL = proxy.URL
	return site
}

func signInUnderPrefix(site *webtest.Site, email billing.Email) *webtest.Visitor {
	v := site.Visitor()
	v.Get(prefix).Press("Sign in", "email", string(email), "password", webtest.Password).Want(http.StatusOK, "Sign out")
	return v
}

// pathsOn returns every attribute that looks like a path, whatever its name. A field's value is not a link.
func pathsOn(page *webtest.Page) (paths []string) {
	for _, node := range page.Find("*").Nodes {
		for _, a := range node.Attr {
			if strings.HasPrefix(a.Val, "/") && a.Key != "value" {
				paths = append(paths, a.Val)
			}
		}
	}
	return paths
}

func TestNothingLeavesThePrefix(t *testing.T) {
	t.Parallel()
	site := behindProxy(t, true, func(adjust func(*web.Config)) *webtest.Site { return webtest.Demo(t, adjust) })
	Must(site.Store.EditBrand(site.Ctx, func(b *brand.Brand) { b.Accent = "#4338ca" }))
	routes := map[string]bool{}
	for _, tr := range []tour{{"", "/login"}, {"harbor@example.com", "/"}, {"admin@example.com", "/admin"}} {
		v := site.Visitor()
		if tr.email != "" {
			v = signInUnderPrefix(site, tr.email)
		}
		for queue := []string{prefix + tr.start}; len(queue) > 0; queue = queue[1:] {
			path, _, _ := strings.Cut(queue[0], "#")
			route, _, _ := strings.Cut(kindOf(site, strings.TrimPrefix(path, prefix)), "?")
			if routes[route] {
				continue
			}
			routes[route] = true
			page := v.Get(path).Want(http.StatusOK)
			for _, found := range pathsOn(page) {
				if page.IsHTML() && (!strings.HasPrefix(found, prefix+"/") || strings.Count(found, prefix) > 1) {
					t.Errorf("%s refers to %s", path, found)
				}
			}
			for _, link := range page.Find("a[href^='/'], link[href], script[src]").EachIter() {
				queue = append(queue, link.AttrOr("href", link.AttrOr("src", "")))
			}
		}
	}
	if len(routes) < 60 || !routes["/brand/style.css"] {
		t.Errorf("only %d routes were reached", len(routes))
	}
	if regexp.MustCompile(`url\(\W?/`).Match(static.File("style.css")) {
		t.Error("the style sheet has a root-relative URL")
	}
}

func TestFormsMailAndStripeStayUnderThePrefix(t *testing.T) {
	for _, strips := range []bool{true, false} {
		t.Run(fmt.Sprint("strips=", strips), func(t *testing.T) {
			t.Parallel()
			shop, smtp, stripe := SQLite(t, webtest.DemoTime), mailtest.Start(t), stripetest.Start(t)
			shop.Publish("starter", "saas")
			shop.Customer("acme", "USD", "0")
			shop.Resource("a/b", "acme", "api", "")
			site := behindProxy(t, strips, func(adjust func(*web.Config)) *webtest.Site {
				return webtest.Serve(shop, adjust, func(c *web.Config) {
					c.Mailer = smtp.Mailer(shop, c.PublicURL)
					c.Jobs = jobs.New(jobs.Config{Store: shop.Store, StripeURL: stripe.URL})
				})
			})
			fixture.ConnectStripe(site)

			v := site.Visitor()
			page := v.Get(prefix+"/resources/a%2Fb").Press("Sign in", "email", string(site.Admit("acme", billing.Owner)), "password", webtest.Password)
			if page.Want(http.StatusOK, "Example API").Path != prefix+"/resources/a%2Fb" {
				t.Errorf("signing in leads to %s", page.Path)
			}
			if outside := v.Client.Jar.Cookies(Must(url.Parse(site.URL + "/My/app"))); len(outside) > 0 {
				t.Errorf("the rest of the host gets the cookies %v", outside)
			}
			v.Get(prefix+"/nothing").Want(http.StatusNotFound).Follow("home page").Want(http.StatusOK, "Overview")

			const text = `<a href="/bills"> href="/bills"`
			saved := v.Get(prefix+"/settings").Press("Save", "name", "/bills", "address", text).Want(http.StatusOK, "Saved")
			if !bytes.Contains(saved.Body, []byte(html.EscapeString(text))) || saved.Find("[name=name]").AttrOr("value", "") != "/bills" {
				t.Errorf("a user's text has changed: %s", saved.Body)
			}

			back := stripe.Pay(fixture.CheckoutURL(v.Get(prefix+"/top-up").Press("Continue to Stripe", "pay", "$100")))
			v.Get(strings.TrimPrefix(back, site.URL)).Want(http.StatusOK, "added to your balance")

			order := v.Get(prefix+"/pricing/saas").Follow("Choose Team").Press("Update the price", "months", "12")
			back = stripe.Pay(fixture.CheckoutURL(order.Press("Pay $260.00 by card"))) // 3 × 120 − 100
			v.Get(strings.TrimPrefix(back, site.URL)).Want(http.StatusOK, "You are on Team").Follow("Manage your plan").Want(http.StatusOK)

			v.Get(prefix+"/team").Press("Invite", "email", "new@example.com").Want(http.StatusOK)
			if letters := smtp.Letters(); len(letters) != 1 || !strings.Contains(letters[0].Text, site.URL+prefix+"/invitation/") {
				t.Errorf("the mail is %+v", letters)
			}

			v.Get(prefix+"/api/v1/openapi.json").Want(http.StatusOK, `"servers":[{"description":"The server that this document came from.","url":"`+prefix+`"}]`)
			v.Get(prefix+"/readyz").Want(http.StatusOK, "ok")
			direct := httptest.NewRecorder()
			site.Echo.ServeHTTP(direct, httptest.NewRequestWithContext(site.Ctx, http.MethodGet, "/readyz", nil))
			if direct.Code != http.StatusOK {
				t.Errorf("a probe without the prefix gets %d", direct.Code)
			}
			saved.Press("Sign out").Want(http.StatusOK, "Sign in")
			v.Get(prefix+"/").Want(http.StatusOK, "Sign in")
		})
	}
}

func TestHTMXWorksUnderThePrefix(t *testing.T) {
	t.Parallel()
	shop := SQLite(t, webtest.DemoTime)
	shop.Publish("starter", "saas")
	shop.Customer("acme", "USD", "0")
	shop.Resource("shop", "acme", "api", "")
	site := behindProxy(t, true, func(adjust func(*web.Config)) *webtest.Site { return webtest.Serve(shop, adjust) })
	b := site.Browser()
	b.Open(prefix + "/resources")
	b.Type("email", string(site.Admit("acme", billing.Owner)))
	b.Type("password", webtest.Password)
	b.Click("Sign in")
	b.Sees("Example API")
	b.Type("q", "x")
	b.Sees("No resources here")
	if got := webtest.Run(b, chromedp.Evaluate[string](`location.pathname + " " + location.search.includes("q=x")`)); got != prefix+"/resources true" {
		t.Errorf("htmx leaves the browser at %s", got)
	}
	b.Click("Clear the filters") // A link that htmx has swapped in.
	b.Sees("Pay as you go")

	b.Open(prefix + "/checkout?product=saas&plan=team")
	b.Type("units", "4")
	b.Click("Order, and pay $48.00 by transfer")
	b.Click("Make a test payment")
	b.Sees("You are on Team · 4 seats")
}

func TestAPublicURLMayHaveAPlainPath(t *testing.T) {
	for text, want := range map[string]string{
		"HTTPS://Example.com:443/Billing/": "https://example.com/Billing", "http://example.com/": "http://example.com",
		"https://example.com/a/../b": "", "https://example.com//a": "", "https://example.com/a b": "", "https://example.com/a;b": "",
		"https://example.com/a%2Fb": "", "https://example.com/a?b": "",
	} {
		var o web.Origin
		if err := o.UnmarshalText([]byte(text)); (err != nil) != (want == "") || err == nil && o.URL.String() != want {
			t.Errorf("%s gives %v, %v", text, o.URL, err)
		}
	}
}
