package checkout_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"meterbook/web/webtest"
)

func TestAStrangerGetsAPaidPlanInFiveScreens(t *testing.T) {
	for name, hasScripts := range map[string]bool{"with scripts": true, "without scripts": false} {
		t.Run(name, func(t *testing.T) {
			s := newShop(t)
			b := s.Browser()
			if !hasScripts {
				b.DisableScripts()
			}
			var screens []string
			sees := func(texts ...string) {
				b.Sees(texts...)
				path := webtest.Run(b, chromedp.Evaluate[string](`location.pathname.split("/").map((p, i) => i > 1 ? "ID" : p).join("/")`))
				screens = slices.Compact(append(screens, path))
				if hasScripts { // axe needs them.
					s.Want("flaws of "+path, strings.Join(slices.Concat(b.Audit(375, true), b.AuditLook(1280, false)), "; "), "")
				}
			}
			b.Open("/pricing/saas")
			b.Click("Yearly")
			sees("$10 per seat a month")
			b.Click("Choose Team")
			b.Sees("3 seats × $120.00 for 12 months")
			b.Type("units", "4")
			if hasScripts {
				b.Sees("$480.00")
			}
			b.Type("email", "kim@example.com")
			b.Click("Create an account")
			sees("Check your e-mail", "$480.00")
			b.Open(s.mailedLink())
			sees("Create the account")
			b.Type("name", "Kim Ltd")
			b.Type("password", "a brand new password")
			b.Click("Create the account")
			sees("Team · 4 seats", "Pay $480.00 by card")
			b.Click("Keep the card")
			b.Click("Pay $480.00 by card")
			b.Click("Pay at the fake")
			sees("You are on Team", "workspace-1", "Active", "1 April 2027")

			s.Want("the screens", strings.Join(screens, " "), "/pricing/ID /checkout /register/ID /checkout /checkout/ID")
			s.wantPlans("team | team")
			s.Want("cards at Stripe", s.stripe.Cards(), "1")
		})
	}
}

func TestAChoiceOutlastsARefreshInFlight(t *testing.T) {
	s := newShop(t)
	b := s.Browser()
	b.Open("/checkout?product=saas&plan=team")
	// The term is chosen once the price of four seats has been asked for, and five are typed once the term's has.
	webtest.Run(b, chromedp.Evaluate[bool](`(steps => (document.addEventListener("htmx:beforeSend", () => steps.length && setTimeout(steps.shift())), true))([
		() => document.getElementById("months-12").click(),
		() => (e => (e.value = 5, e.dispatchEvent(new Event("input", {bubbles: true}))))(document.querySelector("[name=units]")),
	])`))
	b.Type("units", "4")
	b.Sees("5 seats × $120.00 for 12 months")
}
