package stripetest

import (
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
)

// pageSize is small, so that a caller that reads only the first page fails its test.
const pageSize = 2

func (f *Fake) list(kind string) func(*http.Request) (int, object) {
	return func(r *http.Request) (int, object) {
		if kind == f.trouble.Unreadable {
			return forbidden(kind)
		}
		page := []object{}
		after := r.FormValue("starting_after")
		for _, o := range slices.Backward(f.objects) {
			differs := func(name string) bool { return r.Form.Has(name) && r.FormValue(name) != o.text(name) }
			if after == "" && o["object"] == kind && !differs("customer") && !differs("payment_intent") {
				page = append(page, o)
			}
			if o["id"] == after {
				after = ""
			}
		}
		return http.StatusOK, object{
			"object": "list", "data": page[:min(len(page), pageSize)], "has_more": len(page) > pageSize,
		}
	}
}

func number(r *http.Request, name string) int64 {
	n, _ := strconv.ParseInt(r.FormValue(name), 10, 64) // Zero is refused like any amount that is too small.
	return n
}

func metadata(r *http.Request, name string) object {
	return object{"meterbook": r.FormValue(name + "[meterbook]")}
}

func (f *Fake) createSession(r *http.Request) (int, object) {
	if f.trouble.Refuse != "" {
		return invalid(f.trouble.Refuse)
	}
	if r.FormValue("managed_payments[enabled]") != "false" { // As on an account that has it on by default.
		return invalid("managed_payments")
	}
	s := f.add("checkout.session", "cs", object{
		"mode": r.FormValue("mode"), "status": "open", "payment_status": "unpaid", "metadata": metadata(r, "metadata"),
		"success_url":       r.FormValue("success_url"),
		"amount_total":      number(r, "line_items[0][price_data][unit_amount]"),
		"currency":          r.FormValue("line_items[0][price_data][currency]"),
		"customer_creation": r.FormValue("customer_creation"),
		"intent_data": object{
			"metadata":           metadata(r, "payment_intent_data[metadata]"),
			"setup_future_usage": r.FormValue("payment_intent_data[setup_future_usage]"),
		},
	})
	s["url"] = f.URL + "/checkout/" + s.text("id")
	return http.StatusOK, s
}

func (f *Fake) getSession(r *http.Request) (int, object) {
	s := maps.Clone(f.get(r.PathValue("id")))
	if s == nil {
		return invalid("resource_missing")
	}
	for _, asked := range slices.Concat(r.Form["expand[0]"], r.Form["expand[1]"]) {
		if slices.Contains(strings.Split(asked, "."), f.trouble.Unreadable) {
			return forbidden(f.trouble.Unreadable)
		}
		name, withMethod := strings.CutSuffix(asked, ".payment_method")
		if s[name] == nil {
			continue
		}
		intent := maps.Clone(f.get(s.text(name)))
		if withMethod {
			intent["payment_method"] = f.get(intent.text("payment_method"))
		}
		s[name] = intent
	}
	return http.StatusOK, s
}

func (f *Fake) createIntent(r *http.Request) (int, object) {
	switch method := f.get(r.FormValue("payment_method")); {
	case method == nil || method.text("customer") == "" || method.text("customer") != r.FormValue("customer"):
		return invalid("resource_missing")
	case r.FormValue("off_session") != "true" || r.FormValue("confirm") != "true":
		return invalid("parameter_missing")
	case r.Form.Has("payment_method_types[0]"): // As from API version 2026-09-30.
		return invalid("parameter_unknown")
	case number(r, "amount") < 50:
		return invalid("amount_too_small")
	}
	intent := f.add("payment_intent", "pi", object{
		"amount": number(r, "amount"), "currency": r.FormValue("currency"), "customer": r.FormValue("customer"),
		"metadata": metadata(r, "metadata"), "client_secret": "pi_secret_fake",
	})
	f.finish(intent, f.trouble.Decline)
	if f.trouble.Decline == "" {
		return http.StatusOK, intent
	}
	status, body := failure(http.StatusPaymentRequired, "card_error", f.trouble.Decline, "Your card was declined.")
	body["error"].(object)["payment_intent"] = intent
	return status, body
}

// finish makes an intent succeed, or fail with a code.
func (f *Fake) finish(intent object, code string) {
	if code != "" {
		intent["status"] = "requires_payment_method"
		intent["last_payment_error"] = object{"type": "card_error", "code": code}
		f.emit("payment_intent.payment_failed", intent)
		return
	}
	intent["status"] = "succeeded"
	intent["amount_received"] = intent["amount"]
	f.emit("payment_intent.succeeded", intent)
}

func (f *Fake) createRefund(r *http.Request) (int, object) {
	if f.trouble.Refuse != "" {
		return invalid(f.trouble.Refuse)
	}
	return http.StatusOK, f.refund(r.FormValue("payment_intent"), number(r, "amount"), metadata(r, "metadata"))
}

func (f *Fake) refund(intent string, amount int64, metadata object) object {
	refund := f.add("refund", "re", object{
		"payment_intent": intent, "amount": amount, "status": "succeeded", "metadata": metadata,
	})
	f.emit("refund.created", refund)
	f.emit("charge.refunded", object{"object": "charge", "payment_intent": intent})
	return refund
}

func (f *Fake) detach(r *http.Request) (int, object) {
	method := f.get(r.PathValue("id"))
	if method.text("customer") == "" {
		return invalid("payment_method_unexpected_state")
	}
	delete(method, "customer")
	return http.StatusOK, method
}
