//go:build unix

package outage

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"meterbook/jobs/pay"
	"meterbook/jobs/pay/stripetest"
	. "meterbook/store/storetest"
	"meterbook/web/internal/fixture"
	"meterbook/web/webtest"
)

// A buyer who pays by card has part of the price in the balance. One who does not has some to spare.
const (
	shortBalance = 40
	spareBalance = 5
)

// cards is the fake Stripe, which the servers of both databases share.
type cards struct {
	*stripetest.Fake
	mutex sync.Mutex
	paid  []int64 // In cents.
}

// pay completes a session, and returns where the buyer is sent and the webhook's body.
func (c *cards) pay(session string) (back string, event stripetest.Event) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	back, events := c.Pay(session), c.Events()
	c.paid = append(c.paid, 100*(seatForTerm-shortBalance))
	return back, events[len(events)-1]
}

func (c *cards) audit(t *testing.T) {
	if got := c.Amounts("payment_intent"); !slices.Equal(got, c.paid) {
		t.Errorf("Stripe has charged %v, want %v", got, c.paid)
	}
}

// buyers each buy one seat in the checkout, and repeat any request that gets no answer.
type buyers struct {
	*killer
	cards             *cards
	byBalance, byCard []string
	rounds            int
	aim               work          // If it is set, the next request gets a kill.
	took              time.Duration // How long such a request takes when it is left alone.
	last              time.Duration // How long the last request took.
}

// checkOut makes each purchase twice: once to time a step, and once to kill the server within that time. The rounds
// take turns in how the order is paid, and in who first tells of a card payment.
func (b *buyers) checkOut() {
	b.rounds++
	for _, aim := range []work{checkout, cardPayment} {
		byCard, byWebhook := aim == cardPayment || b.rounds%2 == 0, b.rounds%2 == 1
		b.buy(byCard, byWebhook, func(step work, send func()) {
			if b.last = 0; step == aim {
				defer func() { b.took = b.last }()
			}
			send()
		})
		b.buy(byCard, byWebhook, func(step work, send func()) {
			if step == aim && b.left > 0 {
				b.aim = aim
			}
			send()
		})
	}
}

// buy sends each request that moves money through a function.
func (b *buyers) buy(byCard, byWebhook bool, do func(step work, send func())) {
	id := "b" + b.newID()
	if b.open(id); byCard {
		b.topUp(id, shortBalance)
		b.byCard = append(b.byCard, id)
	} else {
		b.topUp(id, seatForTerm+spareBalance)
		b.byBalance = append(b.byBalance, id)
	}
	v := (&webtest.Site{Shop: &Shop{T: b.t, Ctx: b.t.Context()}, URL: publicURL}).Visitor()
	v.Client.Transport = b
	link := b.send(request{
		route: "POST /api/v1/accounts/" + id + "/portal-links", body: `{"next": "/checkout?product=calls&plan=seats&auto=off"}`,
	})
	page := v.Get(strings.TrimPrefix(gjson.Get(link, "url").Str, publicURL))
	do(checkout, func() { page = page.Press("Pay $") })
	if byCard {
		back, event := b.cards.pay(fixture.CheckoutURL(page))
		v.Header.Set("Stripe-Signature", event.Sign(stripetest.SigningSecret, time.Now()))
		webhook := func() {
			if status := v.Do(http.MethodPost, pay.WebhookPath, "application/json", bytes.NewReader(event)).Status; status/100 != 2 {
				b.t.Errorf("the webhook got %d", status)
			}
		}
		first, second := func() { page = v.Get(strings.TrimPrefix(back, publicURL)) }, webhook
		if byWebhook {
			first, second = second, first
		}
		do(cardPayment, first)
		second()
	}
	page.Want(http.StatusOK, "You are on")
}

// RoundTrip sends a request to the server that runs now, and again after a kill.
func (b *buyers) RoundTrip(r *http.Request) (*http.Response, error) {
	if aim := b.aim; aim != "" {
		b.aim = ""
		if response := b.interrupt(r, aim); response != nil {
			return response, nil
		}
	}
	began := time.Now()
	response, err := forward(b.server, r)
	if b.last == 0 { // Not a redirect's.
		b.last = time.Since(began)
	}
	return response, err
}

// interrupt kills the server soon after it has been sent a request, and returns the response if one came first.
func (b *buyers) interrupt(r *http.Request, aim work) (response *http.Response) {
	sent, answered := make(chan struct{}), make(chan *http.Response, 1)
	wasSent := sync.OnceFunc(func() { close(sent) })
	go func(s *server) {
		defer wasSent()
		response, _ := forward(s, r.WithContext(whenSent(r.Context(), wasSent))) //nolint:bodyclose // Nil after the kill, or in memory.
		answered <- response
	}(b.server)
	<-sent
	b.kill(b.took, aim, func() bool {
		response = <-answered
		return response == nil
	})
	return response
}

// forward sends a copy of a request to a server, and reads all of the response.
func forward(s *server, r *http.Request) (*http.Response, error) {
	local := r.Clone(r.Context())
	local.URL.Host = strings.TrimPrefix(s.url, "http://")
	if r.GetBody != nil {
		local.Body = Must(r.GetBody())
	}
	response, err := client.Transport.RoundTrip(local)
	if err != nil {
		return nil, err
	}
	body, err := io.ReadAll(response.Body)
	if err := errors.Join(err, response.Body.Close()); err != nil {
		return nil, err
	}
	response.Body, response.Request = io.NopCloser(bytes.NewReader(body)), r
	return response, nil
}

func (b *buyers) audit() {
	for _, id := range b.byBalance {
		b.wantBalance(id, spareBalance)
	}
	for _, id := range b.byCard {
		b.wantBalance(id, 0)
	}
	all := int64(len(b.byBalance) + len(b.byCard))
	for table, want := range map[string]int64{
		"checkouts": all, "orders": all, "subscriptions": all, "resources": all, "payments": int64(len(b.byCard)),
	} {
		b.want("the buyers' "+table, want, fmt.Sprintf(`SELECT COUNT(*) FROM %s WHERE account_id LIKE 'b%%'`, table))
	}
}
