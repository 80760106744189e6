// Package relink changes the links of a response as it leaves the server, so that handlers and templates can write
// root-relative paths wherever the site is served or shown.
package relink

import (
	"bytes"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/labstack/echo/v4"
	"golang.org/x/net/html"
)

// Rules say how a response changes.
type Rules struct {
	// Path maps each root-relative URL in a header or an attribute.
	Path func(string) string
	// Tag, if set, can change a start tag before Path does. It returns HTML to put after the tag.
	Tag func(*html.Token) string
}

var (
	urlHeaders    = []string{"Location", "HX-Location", "HX-Redirect", "HX-Push-Url", "HX-Replace-Url"}
	urlAttributes = []string{
		"href", "src", "action", "formaction",
		"hx-get", "hx-post", "hx-put", "hx-patch", "hx-delete", "hx-push-url", "hx-replace-url",
	}
)

// Serve runs a handler, or the error page that follows from it, under the rules. Only HTML is buffered.
func (r Rules) Serve(c echo.Context, handle echo.HandlerFunc) error {
	response := c.Response()
	w := &writer{ResponseWriter: response.Writer, rules: r}
	response.Writer = w
	defer func() { response.Writer = w.ResponseWriter }()
	if err := handle(c); err != nil {
		c.Error(err)
	}
	if w.page == nil {
		return nil
	}
	if _, err := w.ResponseWriter.Write(r.page(w.page.Bytes())); err != nil {
		return fmt.Errorf("sending the page: %w", err)
	}
	return nil
}

func (r Rules) url(link string) string {
	if !strings.HasPrefix(link, "/") || strings.HasPrefix(link, "//") {
		return link
	}
	return r.Path(link)
}

func (r Rules) header(h http.Header) {
	for _, name := range urlHeaders {
		if link := h.Get(name); link != "" {
			h.Set(name, r.url(link))
		}
	}
	if delay, link, found := strings.Cut(h.Get("Refresh"), "url="); found {
		h.Set("Refresh", delay+"url="+r.url(link))
	}
}

// page changes the tags that have links. It reads HTML as a browser does and copies all else byte for byte, so a
// user's text is never taken for a link.
func (r Rules) page(source []byte) []byte {
	var out bytes.Buffer
	z := html.NewTokenizer(bytes.NewReader(source))
	for kind := z.Next(); kind != html.ErrorToken; kind = z.Next() { // Reading from memory fails only at the end.
		start := out.Len()
		out.Write(z.Raw()) // Token changes these bytes in place.
		if kind != html.StartTagToken && kind != html.SelfClosingTagToken {
			continue
		}
		tag := z.Token()
		if tag.Data == "noscript" {
			z.NextIsNotRawText()
		}
		before := slices.Clone(tag.Attr)
		after := r.tag(&tag)
		if !slices.Equal(before, tag.Attr) {
			out.Truncate(start)
			out.WriteString(tag.String())
		}
		out.WriteString(after)
	}
	return out.Bytes()
}

func (r Rules) tag(tag *html.Token) (after string) {
	if r.Tag != nil {
		after = r.Tag(tag)
	}
	for i, a := range tag.Attr {
		if slices.Contains(urlAttributes, a.Key) {
			tag.Attr[i].Val = r.url(a.Val)
		}
	}
	return after
}

// writer relies on echo's Response, which always calls WriteHeader first.
type writer struct {
	http.ResponseWriter
	rules Rules
	page  *bytes.Buffer // Set if the response is HTML.
}

func (w *writer) WriteHeader(status int) {
	w.rules.header(w.Header())
	if strings.HasPrefix(w.Header().Get(echo.HeaderContentType), echo.MIMETextHTML) {
		w.Header().Del(echo.HeaderContentLength)
		w.page = new(bytes.Buffer)
	}
	w.ResponseWriter.WriteHeader(status)
}

func (w *writer) Write(part []byte) (int, error) {
	if w.page != nil {
		return w.page.Write(part)
	}
	return w.ResponseWriter.Write(part)
}

// Unwrap lets an http.ResponseController set the connection's deadlines.
func (w *writer) Unwrap() http.ResponseWriter { return w.ResponseWriter }
