package pay_test

import (
	"bufio"
	"bytes"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"meterbook/jobs/pay/stripetest"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
)

// startMock runs stripe-mock, which knows the shape of every request. Unless both of its addresses are given, it binds every interface.
func startMock(t *testing.T) string {
	program, err := exec.LookPath("stripe-mock")
	if err != nil {
		Lacking(t, "stripe-mock is not on PATH; run `make tools test`")
	}
	mock := exec.Command(program, "-http-addr", "127.0.0.1:0", "-https-addr", "127.0.0.1:0")
	output := Must(mock.StdoutPipe())
	if err := mock.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = mock.Process.Kill(), mock.Wait() }) // Wait only says that it was killed.
	for lines := bufio.NewScanner(output); lines.Scan(); {
		if address, found := strings.CutPrefix(lines.Text(), "Listening for HTTP at address: "); found {
			go func() { _, _ = io.Copy(io.Discard, output) }() // It logs each request.
			return "http://" + address
		}
	}
	t.Fatal("stripe-mock did not start")
	return ""
}

func askMock(mock, method, path string, header http.Header, body []byte) (int, []byte) {
	request := Must(http.NewRequest(method, mock+path, bytes.NewReader(body)))
	request.Header = header.Clone()
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return 0, []byte(err.Error())
	}
	defer func() { _ = response.Body.Close() }() // It has been read.
	return response.StatusCode, Must(io.ReadAll(response.Body))
}

// The fake drives the flows, and stripe-mock sees a copy of each request.
func TestEveryRequestHasAShapeThatStripeTakes(t *testing.T) {
	t.Parallel()
	mock, fake := startMock(t), stripetest.Start(t)
	form := http.Header{"Authorization": {"Bearer " + stripetest.Key}, "Content-Type": {"application/x-www-form-urlencoded"}}
	if status, _ := askMock(mock, http.MethodPost, "/v1/refunds", form, []byte("amonut=1")); status != http.StatusBadRequest {
		t.Fatalf("stripe-mock answers %d to a misspelt parameter", status)
	}
	var mu sync.Mutex
	seen, id, onward := map[string]bool{}, regexp.MustCompile(`_\d+`), httputil.NewSingleHostReverseProxy(Must(url.Parse(fake.URL)))
	both := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body := Must(io.ReadAll(r.Body))
		if status, answer := askMock(mock, r.Method, r.URL.RequestURI(), r.Header, body); status != http.StatusOK {
			t.Errorf("%s %s %s: %d %s", r.Method, r.URL, body, status, answer)
		}
		mu.Lock()
		seen[r.Method+" "+id.ReplaceAllString(strings.TrimPrefix(r.URL.Path, "/v1/"), "")] = true
		mu.Unlock()
		r.Body = io.NopCloser(bytes.NewReader(body))
		onward.ServeHTTP(w, r)
	}))
	defer both.Close()

	k := connect(SQLite(t, at("04-01")), fake, both.URL)
	Must(k.refund(k.pay("10"), "4", ""))
	k.fake.Pay(Must(k.visit(accounting.Checkout{Amount: Money("10"), Consent: true})))
	k.saveCard()
	k.work("20")
	k.advance("04-03")
	k.reconcile()
	k.wantCharged("[1000 1000 400]")
	mu.Lock()
	defer mu.Unlock()
	k.Want("the requests", strings.Join(slices.Sorted(maps.Keys(seen)), ", "), "GET checkout/sessions, GET checkout/sessions/cs, GET disputes, GET events, "+
		"GET payment_intents, GET payment_methods, GET refunds, GET setup_intents, "+
		"POST checkout/sessions, POST payment_intents, POST payment_methods/pm/detach, POST refunds")
}
