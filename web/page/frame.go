package page

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/labstack/echo/v4"
	"golang.org/x/net/html"

	"meterbook/web/internal/relink"
)

// The price page can be shown in a frame on the operator's sites. There it is public: it reads and sets no cookies,
// so it works where a browser blocks them, and a framing site has no signed-in page to lay anything over.

const (
	// frameParameter marks the URLs within a frame. No calculator's input has a hyphen in its name.
	frameParameter = "in-frame"
	framedKey      = "framed"
)

func isPricePage(path string) bool {
	product, found := strings.CutPrefix(path, "/pricing/")
	return path == "/pricing" || found && !strings.Contains(product, "/")
}

func isFramed(c echo.Context) bool { return c.Get(framedKey) != nil }

// serveInFrames recognises a request from a frame, and changes the response's links for it.
func serveInFrames(next echo.HandlerFunc) echo.HandlerFunc {
	rules := relink.Rules{Path: stayInFrame, Tag: leaveFrame}
	return func(c echo.Context) error {
		if !isPricePage(c.Path()) {
			return next(c)
		}
		r := c.Request()
		c.Response().Header().Add(echo.HeaderVary, "Sec-Fetch-Dest")
		query := r.URL.Query()
		if !query.Has(frameParameter) && r.Header.Get("Sec-Fetch-Dest") != "iframe" {
			return next(c)
		}
		query.Del(frameParameter)
		r.URL.RawQuery = query.Encode()
		r.Header.Del(echo.HeaderCookie)
		c.Set(framedKey, true)
		return rules.Serve(c, next)
	}
}

// stayInFrame marks a link to another view of the price page.
func stayInFrame(link string) string {
	u, err := url.Parse(link)
	if err != nil || !isPricePage(u.EscapedPath()) {
		return link
	}
	u.RawQuery = strings.TrimPrefix(u.RawQuery+"&"+frameParameter+"=1", "&")
	return u.String()
}

// leaveFrame makes a link or a form that leads to any other page open it in the whole window.
func leaveFrame(tag *html.Token) (after string) {
	attribute := func(name string) string {
		if i := slices.IndexFunc(tag.Attr, func(a html.Attribute) bool { return a.Key == name }); i >= 0 {
			return tag.Attr[i].Val
		}
		return ""
	}
	if tag.Data != "a" && tag.Data != "form" || attribute("target") != "" {
		return ""
	}
	u, err := url.Parse(cmp.Or(attribute("href"), attribute("action")))
	switch {
	case err != nil || u.Scheme != "" || u.Host != "" || u.Path != "" && !isPricePage(u.EscapedPath()):
		tag.Attr = append(tag.Attr, html.Attribute{Key: "target", Val: "_top"})
	case tag.Data == "form" && !strings.EqualFold(attribute("method"), http.MethodPost):
		// A browser replaces the query of such a form's action with its fields.
		return `<input type="hidden" name="` + frameParameter + `" value="1"/>`
	}
	return ""
}

// allowFraming lets the operator's sites frame the price page, unless it is a signed-in user's.
func (c *Context) allowFraming() {
	origins := c.Page.Brand.FrameAncestors()
	if origins != "" && isPricePage(c.Path()) && c.Page.User.ID == 0 {
		c.Response().Header().Set(echo.HeaderContentSecurityPolicy, contentPolicy+origins)
	}
}
