package api

import (
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/labstack/echo/v4"
	"github.com/tidwall/gjson"

	"meterbook/billing"
	"meterbook/jobs"
	"meterbook/store/storetest"
)

func TestMain(m *testing.M) { storetest.Main(m) }

// april is midnight on 1 April in Shanghai, where the worked examples start.
const april = "2026-04-01T00:00:00+08:00"

// site is the API on a loopback server, and a client with a key.
type site struct {
	*storetest.Shop
	echo   *echo.Echo
	server *httptest.Server
	key    billing.Secret
}

func serve(shop *storetest.Shop) *site {
	s := &site{Shop: shop, echo: echo.New(), key: storetest.Must(shop.Store.CreateKey(shop.Ctx, "backend", billing.FullScope))}
	Mount(s.echo, Config{
		Store: shop.Store, Jobs: jobs.New(jobs.Config{Store: shop.Store}), PublicURL: &url.URL{Scheme: "https", Host: "billing.example.com"},
	})
	s.server = httptest.NewServer(s.echo)
	shop.T.Cleanup(s.server.Close)
	return s
}

func each(t *testing.T, test func(*testing.T, *site)) {
	t.Helper()
	storetest.Each(t, april, func(t *testing.T, shop *storetest.Shop) { test(t, serve(shop)) })
}

// withProject has the starter book, an account with 100 dollars, and its resource p1.
func (s *site) withProject() *site {
	s.Publish("starter")
	s.Customer("acme", "USD", "100")
	s.Resource("p1", "acme", "api", "")
	return s
}

// call is a request like "GET /clock", and what its answer must have: by gjson
// path, the exact JSON, or after a ~ a part of the text.
type call struct {
	request string
	body    string
	status  int
	want    has
}

type has map[string]string

type answer struct {
	gjson.Result
	status int
	header http.Header
	body   []byte
}

// send makes a request. Headers are written like "Name: value".
func (s *site) send(request string, body io.Reader, headers ...string) answer {
	s.T.Helper()
	method, path, _ := strings.Cut(request, " ")
	r := storetest.Must(http.NewRequestWithContext(s.Ctx, method, s.server.URL+prefix+path, body))
	r.Header.Set("Authorization", "Bearer "+string(s.key))
	r.Header.Set("Content-Type", "application/json")
	for _, header := range headers {
		name, value, _ := strings.Cut(header, ": ")
		r.Header.Set(name, value)
	}
	response, err := s.server.Client().Do(r)
	s.OK(err)
	text, err := io.ReadAll(response.Body)
	s.OK(err)
	s.OK(response.Body.Close())
	return answer{gjson.ParseBytes(text), response.StatusCode, response.Header, text}
}

func (s *site) do(c call, headers ...string) answer {
	s.T.Helper()
	got := s.send(c.request, strings.NewReader(c.body), headers...)
	if got.status != c.status {
		s.T.Fatalf("%s %.200s: status %d, want %d: %.1000s", c.request, c.body, got.status, c.status, got.Raw)
	}
	for path, want := range c.want {
		value := got.Get(path)
		if part, loose := strings.CutPrefix(want, "~"); loose && !strings.Contains(value.String(), part) || !loose && value.Raw != want {
			s.T.Errorf("%s %.200s: %s is %s, want %s, in %.1000s", c.request, c.body, path, value.Raw, want, got.Raw)
		}
	}
	s.checkDocumented(c.request, got)
	return got
}

func (s *site) run(calls ...call) {
	s.T.Helper()
	for _, c := range calls {
		s.do(c)
	}
}

func clockTo(now string) call { return call{"POST /clock", `{"now":"` + now + `"}`, 200, nil} }
