// Package stripetest is a stateful fake of Stripe on loopback, which can be made to fail. It shares no code with the
// real library.
package stripetest

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
)

// The secrets of every fake.
const (
	Key           = "sk_test_fakeKey0123456789"
	SigningSecret = "whsec_fakeSecret0123456789"
)

// object is a Stripe object, as JSON.
type object map[string]any

func (o object) text(name string) string {
	text, _ := o[name].(string)
	return text
}

func (o object) amount() int64 { return o["amount"].(int64) }

// Trouble says how the fake misbehaves. With the zero value it works normally.
type Trouble struct {
	Down         bool   // It answers nothing but 500.
	LosesAnswers bool   // It does what is posted, and then answers 500.
	Revoked      bool   // It no longer takes the key.
	Decline      string // The code with which saved cards fail.
	Refuse       string // The code with which sessions and refunds are refused.
	Unreadable   string // The kind of object, like setup_intent, that the key may neither list nor expand.
}

// Fake is one Stripe account.
type Fake struct {
	URL string

	mu      sync.Mutex
	trouble Trouble
	objects []object // Oldest first.
	answers map[string]answer
	events  []Event
}

type answer struct {
	status int
	body   []byte
	asked  string
}

// Start serves a fake until the test ends.
func Start(t testing.TB) *Fake {
	f := &Fake{answers: map[string]answer{}}
	routes := http.NewServeMux()
	for pattern, handle := range map[string]func(*http.Request) (int, object){
		"POST /v1/checkout/sessions":           f.createSession,
		"POST /v1/payment_intents":             f.createIntent,
		"POST /v1/refunds":                     f.createRefund,
		"POST /v1/payment_methods/{id}/detach": f.detach,
		"GET /v1/checkout/sessions/{id}":       f.getSession,
		"GET /v1/checkout/sessions":            f.list("checkout.session"),
		"GET /v1/payment_intents":              f.list("payment_intent"),
		"GET /v1/refunds":                      f.list("refund"),
		"GET /v1/disputes":                     f.list("dispute"),
		"GET /v1/events":                       f.list("event"),
		"GET /v1/setup_intents":                f.list("setup_intent"),
		"GET /v1/payment_methods":              f.list("payment_method"),
	} {
		routes.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			a := f.answer(r, handle)
			w.Header().Set("Stripe-Should-Retry", "false") // The library would wait half a second.
			w.WriteHeader(a.status)
			_, _ = w.Write(a.body) // The caller notices.
		})
	}
	routes.HandleFunc("/checkout/{id}", f.page)
	server := httptest.NewServer(routes)
	t.Cleanup(server.Close)
	f.URL = server.URL
	return f
}

func encode(status int, o object) answer {
	body, err := json.Marshal(o)
	if err != nil {
		panic(err)
	}
	return answer{status: status, body: body}
}

func failure(status int, kind, code, message string) (int, object) {
	return status, object{"error": object{"type": kind, "code": code, "message": message}}
}

func invalid(code string) (int, object) {
	return failure(http.StatusBadRequest, "invalid_request_error", code, "The request is wrong: "+code)
}

func forbidden(kind string) (int, object) {
	return failure(http.StatusForbidden, "invalid_request_error", "", "The key lacks the permission "+kind+"_read.")
}

func (f *Fake) answer(r *http.Request, handle func(*http.Request) (int, object)) answer {
	defer f.lock()()
	broken := encode(failure(http.StatusInternalServerError, "api_error", "", "Something went wrong."))
	switch key := strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer "); {
	case f.trouble.Down || r.ParseForm() != nil:
		return broken
	case key != Key && key != strings.Replace(Key, "test", "live", 1) || f.trouble.Revoked:
		return encode(failure(http.StatusUnauthorized, "invalid_request_error", "", "Invalid API Key provided: "+key))
	case r.Method == http.MethodGet:
		return encode(handle(r))
	}
	once := r.Header.Get("Idempotency-Key")
	a, seen := f.answers[once]
	if !seen {
		a = encode(handle(r))
		a.asked = r.Form.Encode()
		f.answers[once] = a
	}
	switch {
	case a.asked != r.Form.Encode():
		return encode(failure(http.StatusBadRequest, "idempotency_error", "", "The key was used with other parameters."))
	case f.trouble.LosesAnswers:
		return broken
	}
	return a
}

func (f *Fake) lock() (unlock func()) {
	f.mu.Lock()
	return f.mu.Unlock
}

// Misbehave changes how requests are answered from now on.
func (f *Fake) Misbehave(t Trouble) {
	defer f.lock()()
	f.trouble = t
}

// ForgetKeys drops the idempotency keys, as Stripe does after a day.
func (f *Fake) ForgetKeys() {
	defer f.lock()()
	clear(f.answers)
}

func (f *Fake) add(kind, prefix string, o object) object {
	o["object"] = kind
	o["id"] = fmt.Sprint(prefix, "_", len(f.objects)+1)
	f.objects = append(f.objects, o)
	return o
}

func (f *Fake) get(id string) object {
	for _, o := range f.objects {
		if o["id"] == id {
			return o
		}
	}
	return nil
}
