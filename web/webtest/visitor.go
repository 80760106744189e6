package webtest

import (
	"bytes"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"regexp"
	"strings"

	"github.com/PuerkitoBio/goquery"

	"meterbook/billing"
	"meterbook/store/storetest"
	"meterbook/views/locale"
)

// Visitor is a browser without JavaScript.
type Visitor struct {
	site   *Site
	Client *http.Client
	Header http.Header // Sent with every request.
}

// Visitor returns a visitor who is not signed in.
func (s *Site) Visitor() *Visitor {
	return &Visitor{site: s, Client: &http.Client{Jar: storetest.Must(cookiejar.New(nil))}, Header: http.Header{}}
}

// SignIn returns a visitor who has used the sign-in form.
func (s *Site) SignIn(email billing.Email) *Visitor {
	s.T.Helper()
	v := s.Visitor()
	v.Get("/login").Press("Sign in", "email", string(email), "password", Password).Want(http.StatusOK, "Sign out")
	return v
}

// Page is a response, after any redirects.
type Page struct {
	*goquery.Document
	visitor *Visitor
	Status  int
	Header  http.Header
	Path    string // With its query.
	Body    []byte
}

// Get fetches a page.
func (v *Visitor) Get(path string) *Page {
	v.site.T.Helper()
	return v.Do(http.MethodGet, path, "", nil)
}

// Post sends a form as it is given.
func (v *Visitor) Post(path string, form url.Values) *Page {
	v.site.T.Helper()
	return v.Do(http.MethodPost, path, "application/x-www-form-urlencoded", strings.NewReader(form.Encode()))
}

var unfilled = regexp.MustCompile(locale.Missing + `[^⟧]*|(^|[^$])\{[a-z_]+\}`)

// Do sends any request. A page with a missing message or an unfilled placeholder fails the test.
func (v *Visitor) Do(method, path, contentType string, body io.Reader) *Page {
	v.site.T.Helper()
	request := storetest.Must(http.NewRequestWithContext(v.site.Ctx, method, v.site.URL+path, body))
	request.Header = v.Header.Clone()
	if contentType != "" {
		request.Header.Set("Content-Type", contentType)
	}
	response, err := v.Client.Do(request)
	v.site.OK(err)
	p := &Page{visitor: v, Status: response.StatusCode, Header: response.Header, Path: response.Request.URL.RequestURI()}
	p.Body = storetest.Must(io.ReadAll(response.Body))
	v.site.OK(response.Body.Close())
	p.Document = storetest.Must(goquery.NewDocumentFromReader(bytes.NewReader(p.Body)))
	if prose := p.Find("html").Clone(); p.IsHTML() {
		prose.Find("textarea, pre, code").Remove()
		if flaw := unfilled.FindString(prose.Text()); flaw != "" {
			v.site.T.Errorf("%s shows %q", p.Path, flaw)
		}
	}
	return p
}

// IsHTML reports whether the response is a page, not a download.
func (p *Page) IsHTML() bool { return strings.HasPrefix(p.Header.Get("Content-Type"), "text/html") }

var betweenTags = regexp.MustCompile(`<[^>]*>`)

// Words is the page's text, with one space between words and between elements.
func (p *Page) Words() string {
	spaced := betweenTags.ReplaceAll(p.Body, []byte(" $0"))
	return tidy(storetest.Must(goquery.NewDocumentFromReader(bytes.NewReader(spaced))).Find("body").Text())
}

func tidy(text string) string { return strings.Join(strings.Fields(text), " ") }

// Want ends the test unless the page has a status and shows each text.
func (p *Page) Want(status int, texts ...string) *Page {
	t := p.visitor.site.T
	t.Helper()
	words := p.Words()
	if p.Status != status {
		t.Fatalf("%s: status %d, want %d: %.2000s", p.Path, p.Status, status, words)
	}
	for _, text := range texts {
		if !strings.Contains(words, text) {
			t.Fatalf("%s does not show %q: %.4000s", p.Path, text, words)
		}
	}
	return p
}

func (p *Page) first(selector, text string) *goquery.Selection {
	p.visitor.site.T.Helper()
	found := p.Find(selector).FilterFunction(func(_ int, s *goquery.Selection) bool {
		return strings.Contains(tidy(s.Text()), text)
	})
	if found.Length() == 0 {
		p.visitor.site.T.Fatalf("%s has no %s with %q: %.4000s", p.Path, selector, text, p.Words())
	}
	return found.First()
}

// Follow opens the first link in the page's content that has a text.
func (p *Page) Follow(text string) *Page {
	p.visitor.site.T.Helper()
	return p.visitor.Get(p.first("main a", text).AttrOr("href", ""))
}

// Press sends the form of the first button that has a text, with some fields
// filled in by pairs of names and values.
func (p *Page) Press(text string, pairs ...string) *Page {
	p.visitor.site.T.Helper()
	button := p.first("button", text)
	form := button.Closest("form")
	values := url.Values{}
	fields := form.Find("input[name], select[name], textarea[name]").AddSelection(button.Filter("[name]"))
	for _, field := range fields.EachIter() {
		value := field.AttrOr("value", "")
		switch {
		case field.Is("[type=checkbox], [type=radio]"):
			value = field.AttrOr("value", "on")
			if !field.Is("[checked]") {
				continue
			}
		case field.Is("select"):
			value = field.Find("option[selected]").AttrOr("value", field.Find("option").AttrOr("value", ""))
		case field.Is("textarea"):
			value = field.Text()
		}
		values.Add(field.AttrOr("name", ""), value)
	}
	for i := 0; i < len(pairs); i += 2 {
		values.Del(pairs[i])
	}
	for i := 0; i < len(pairs); i += 2 {
		values.Add(pairs[i], pairs[i+1])
	}
	action := button.AttrOr("formaction", form.AttrOr("action", ""))
	if form.AttrOr("method", "get") == "get" {
		action, _, _ = strings.Cut(action, "#")
		return p.visitor.Get(action + "?" + values.Encode())
	}
	return p.visitor.Post(action, values)
}
