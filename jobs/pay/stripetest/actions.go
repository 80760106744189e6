package stripetest

import (
	"crypto/hmac"
	"crypto/sha256"
	"fmt"
	"maps"
	"net/http"
	"path"
	"time"
)

// Event is the body of a webhook.
type Event []byte

// Sign returns the Stripe-Signature header for the event at a time.
func (e Event) Sign(secret string, at time.Time) string {
	mac := hmac.New(sha256.New, []byte(secret))
	mac.Write(fmt.Appendf(nil, "%d.%s", at.Unix(), e))
	return fmt.Sprintf("t=%d,v1=%x", at.Unix(), mac.Sum(nil))
}

func (f *Fake) emit(kind string, about object) {
	e := f.add("event", "evt", object{
		"type": kind, "api_version": "2020-08-27", "data": object{"object": maps.Clone(about)},
	})
	f.events = append(f.events, encode(0, e).body)
}

// Events returns the events since the last call. The fake sends no webhooks itself.
func (f *Fake) Events() (events []Event) {
	defer f.lock()()
	events = f.events
	f.events = nil
	return events
}

// page is Checkout, with one button.
func (f *Fake) page(w http.ResponseWriter, r *http.Request) {
	if r.Method == http.MethodPost {
		http.Redirect(w, r, f.Pay(r.URL.Path), http.StatusSeeOther)
		return
	}
	const html = `<!doctype html><link rel="icon" href="data:,"><form method="post"><button>Pay at the fake</button></form>`
	_, _ = fmt.Fprint(w, html) // The browser notices.
}

// Pay completes the session at an address with a card, and returns where the customer is sent.
func (f *Fake) Pay(address string) (back string) {
	defer f.lock()()
	s := f.complete(address)
	if s["mode"] == "payment" {
		s["payment_status"] = "paid"
		f.finish(f.get(s.text("payment_intent")), "")
	}
	f.emit("checkout.session.completed", s)
	return s.text("success_url")
}

func (f *Fake) complete(address string) object {
	s := f.get(path.Base(address))
	method := f.add("payment_method", "pm", object{
		"type": "card", "card": object{"brand": "visa", "last4": "4242", "exp_month": 4, "exp_year": 2031},
	})
	s["status"] = "complete"
	if s["customer_creation"] == "always" {
		s["customer"] = f.add("customer", "cus", object{})["id"]
	}
	intent := maps.Clone(s["intent_data"].(object))
	intent["payment_method"] = method["id"]
	if s["mode"] == "setup" || intent["setup_future_usage"] == "off_session" {
		method["customer"] = s["customer"]
	}
	if s["mode"] == "setup" {
		intent["status"] = "succeeded"
		s["setup_intent"] = f.add("setup_intent", "seti", intent)["id"]
		s["payment_status"] = "no_payment_required"
		return s
	}
	intent["status"] = "processing"
	intent["amount"] = s["amount_total"]
	intent["currency"] = s["currency"]
	intent["customer"] = s["customer"]
	s["payment_intent"] = f.add("payment_intent", "pi", intent)["id"]
	return s
}

// Debit completes a session with a bank debit. Finish later ends it, with a failure if it is given a code.
func (f *Fake) Debit(address string) (finish func(code string)) {
	defer f.lock()()
	s := f.complete(address)
	f.emit("checkout.session.completed", s)
	return func(code string) {
		defer f.lock()()
		f.finish(f.get(s.text("payment_intent")), code)
		if code != "" {
			f.emit("checkout.session.async_payment_failed", s)
			return
		}
		s["payment_status"] = "paid"
		f.emit("checkout.session.async_payment_succeeded", s)
	}
}

// Refund makes a refund as Stripe's dashboard does, and returns its id.
func (f *Fake) Refund(intent string, amount int64) string {
	defer f.lock()()
	return f.refund(intent, amount, object{}).text("id")
}

// Dispute opens a dispute, and returns its id.
func (f *Fake) Dispute(intent string, amount int64, status string) string {
	defer f.lock()()
	d := f.add("dispute", "dp", object{"payment_intent": intent, "amount": amount, "status": status})
	f.emit("charge.dispute.created", d)
	return d.text("id")
}

// Set changes a field of the object with an id or an address, and emits an event about it.
func (f *Fake) Set(id, field string, value any, event string) {
	defer f.lock()()
	o := f.get(path.Base(id))
	o[field] = value
	f.emit(event, o)
}

// Amounts lists the amount of each payment_intent or refund that succeeded, oldest first.
func (f *Fake) Amounts(kind string) (amounts []int64) {
	defer f.lock()()
	for _, o := range f.objects {
		if o["object"] == kind && o["status"] == "succeeded" {
			amounts = append(amounts, o.amount())
		}
	}
	return amounts
}

// Cards counts the cards that can still be charged.
func (f *Fake) Cards() (count int) {
	defer f.lock()()
	for _, o := range f.objects {
		if o["object"] == "payment_method" && o.text("customer") != "" {
			count++
		}
	}
	return count
}
