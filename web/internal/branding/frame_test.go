package branding_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"meterbook/billing"
	"meterbook/billing/brand"
	. "meterbook/store/storetest"
	"meterbook/web/webtest"
)

func allowFrames(site *webtest.Site, origins ...brand.Origin) {
	Must(site.Store.EditBrand(site.Ctx, func(b *brand.Brand) { b.FrameOrigins = origins }))
}

func ancestors(p *webtest.Page) string {
	_, list, _ := strings.Cut(p.Header.Get("Content-Security-Policy"), "frame-ancestors ")
	return list
}

func TestOnlyThePublicPricePageMayBeFramed(t *testing.T) {
	site := starterSite(t)
	stranger, owner := site.Visitor(), site.SignIn(site.Admit("acme", billing.Owner))
	if got := ancestors(stranger.Get("/pricing?in-frame=1")); got != "'none'" {
		t.Errorf("at first %s may frame it", got)
	}
	allowFrames(site, "https://a.example.com", "https://b.example.com")
	const listed = "https://a.example.com https://b.example.com"
	for page, want := range map[*webtest.Page]string{
		stranger.Get("/pricing"): listed, stranger.Get("/pricing/api"): listed, owner.Get("/pricing/api?in-frame=1"): listed,
		stranger.Get("/login?in-frame=1"): "'none'", owner.Get("/?in-frame=1"): "'none'", owner.Get("/pricing/api"): "'none'",
	} {
		if got := ancestors(page); got != want {
			t.Errorf("%s may be framed by %s, want %s", page.Path, got, want)
		}
	}

	owner.Header.Set("Sec-Fetch-Dest", "iframe")
	for _, path := range []string{"/pricing", "/pricing/api", "/pricing/nothing"} {
		page := owner.Get(path)
		if page.Find("body > header, body > footer").Length() > 0 || page.Header.Get("Set-Cookie") != "" || ancestors(page) != listed {
			t.Errorf("%s in a frame has the headers %v, and shows %s", path, page.Header, page.Words())
		}
		for _, link := range page.Find("a:not([href^='#']), form").EachIter() {
			to := link.AttrOr("href", link.AttrOr("action", ""))
			stays := strings.HasPrefix(to, "/pricing")
			if stays != strings.Contains(to, "in-frame=1") || stays == link.Is("[target=_top]") {
				t.Errorf("%s in a frame leads to %s, with the target %q", path, to, link.AttrOr("target", ""))
			}
		}
	}

	// It needs no cookie for the calculator, and gains nothing elsewhere.
	owner.Header.Del("Sec-Fetch-Dest")
	if page := site.Visitor().Post("/pricing/api?in-frame=1", url.Values{"calls": {"5000"}}).Want(http.StatusOK); !strings.Contains(page.Path, "in-frame=1") {
		t.Errorf("the calculator leads to %s", page.Path)
	}
	owner.Post("/settings/preferences?in-frame=1", nil).Want(http.StatusForbidden)
}

// useCalculator waits for htmx to redraw the framed estimate, and returns the frame's address.
const useCalculator = `(async () => {
	const frame = frames[0], field = frame.document.querySelector("input[name=calls]");
	const swapped = new Promise(done => frame.document.addEventListener("htmx:afterSettle", done));
	field.value = "123456";
	field.dispatchEvent(new Event("input", {bubbles: true}));
	await swapped;
	return frame.location.search;
})()`

func TestTheCalculatorWorksInAFrame(t *testing.T) {
	site := starterSite(t)
	// The page around it has the same origin, so that the test can reach into the frame. That origin must be listed too.
	mux := http.NewServeMux()
	mux.Handle("/", site.Echo)
	mux.HandleFunc("/host", func(w http.ResponseWriter, _ *http.Request) {
		Must(fmt.Fprint(w, `<!doctype html><link rel="icon" href="data:,"><p>Host</p><iframe src="/pricing/api" width="900" height="800"></iframe>`))
	})
	host := httptest.NewServer(mux)
	t.Cleanup(host.Close)
	site.URL = host.URL
	allowFrames(site, brand.Origin(host.URL))

	b := site.Browser()
	b.Open("/host")
	b.Sees("Host")
	if query := webtest.Run(b, chromedp.Evaluate[string](useCalculator, chromedp.EvalAwaitPromise)); !strings.Contains(query, "123456") || !strings.Contains(query, "in-frame=1") {
		t.Errorf("the frame is at %s", query)
	}
	if headers := webtest.Run(b, chromedp.Evaluate[int](`frames[0].document.querySelectorAll("body > header").length`)); headers != 0 {
		t.Error("the frame has the site's header")
	}
}
