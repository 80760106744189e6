package pricing_test

import (
	"net/http"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
	"meterbook/web/webtest"
)

func cardSite(t *testing.T, samples ...string) *webtest.Site {
	t.Parallel()
	shop := SQLite(t, "2026-04-01T00:00:00Z")
	shop.Publish(samples...)
	return webtest.Serve(shop)
}

// buttons lists the text and address of each card's button.
func buttons(p *webtest.Page) string {
	var all []string
	for _, a := range p.Find(".plan a.button[target=_top]").EachIter() {
		all = append(all, a.Text()+" "+a.AttrOr("href", ""))
	}
	return strings.Join(all, "; ")
}

func TestTheOnlyProductOpensOnItsPlans(t *testing.T) {
	s := cardSite(t, "saas")
	monthly := s.Visitor().Get("/pricing").Want(http.StatusOK, "$0 a month", "$20 a month", "$12 per seat a month from 3 seats",
		"1,000 runs a month", "20,000 runs a month", "10,000 runs per seat a month", "Yearly save 16%")
	yearly := monthly.Follow("Yearly").Want(http.StatusOK, "$16.67 a month $200.00 for 12 months", "$10 per seat a month $120.00 per seat for 12 months")
	s.Want("the buttons", buttons(yearly), "Start for free /checkout?plan=free&product=saas; "+
		"Try Pro free for 14 days /checkout?months=12&plan=pro&product=saas&trial=on; "+
		"Choose Team /checkout?months=12&plan=team&product=saas")
}

func TestCardsKnowTheCustomersPlan(t *testing.T) {
	s := cardSite(t, "saas")
	s.Customer("acme", "USD", "20")
	Must(s.Store.Purchase(s.Ctx, accounting.Purchase{ID: "own", Account: "acme", Product: "saas", Plan: "pro", Units: 1, Months: 1}))
	page := s.SignIn(s.Admit("acme", billing.Owner)).Get("/pricing").Want(http.StatusOK, "Pro Your plan")
	s.Want("the buttons", buttons(page), "Switch to Free /subscriptions/own/cancel; Manage your plan /subscriptions/own; "+
		"Switch to Team /checkout?months=1&plan=team&product=saas")
}

func TestWithoutRegistrationTheButtonsLeadToTheOperator(t *testing.T) {
	s := cardSite(t, "payments")
	options := s.SignIn(s.Admit("", billing.Owner)).Get("/admin/sign-in")
	options.Press("Set the address", "sign_up_url", "javascript:alert(1)").Want(http.StatusUnprocessableEntity, "must be a web address")
	options.Press("Set the address", "sign_up_url", "https://example.com/join?from=prices").Want(http.StatusOK, "Saved.")
	const link = "https://example.com/join?from=prices&plan=standard&product=payments"
	s.Want("the button", buttons(s.Visitor().Get("/pricing")), "Get started "+link)
	checkout := s.Visitor().Get("/checkout").Want(http.StatusOK, "Already have an account? Sign in")
	s.Want("the checkout's button", checkout.Find("main a.primary").AttrOr("href", ""), link)
}

func TestEverySampleHasAPriceAndOpensOnAnExample(t *testing.T) {
	want := map[string][]string{
		"saas":            {"Estimate $20.00"}, // 10,000 runs are beyond Free, and within Pro.
		"llm":             {"$0 a month, plus usage", "$25 a month"},
		"vps":             {"$6 a month at most $0.009 per hour"},
		"payments":        {"2.9% + $0.30 per payment", "Estimate $17.50"},                                // 10 × (50 × 2.9% + 0.30)
		"azure-scheduler": {"$14 per billing unit", "one for each 10 job collections", "Estimate $28.00"}, // 12 collections are two units.
		"flink":           {"Estimate $0.54"},                                                             // (4 + 2) CU × 0.09
		"maxcompute":      {"$22 per CU a month from 10 CU"},
		"maxcompute-cn":   {"¥150 per CU a month"},
		"schedulerx":      {"Job hosting"},
	}
	s := cardSite(t)
	for sample, texts := range want {
		s.Publish(sample)
		page := s.Visitor().Get("/pricing/"+sample).Want(http.StatusOK, append(texts, "This is an example")...)
		if total := page.Find("#estimate .total").Text(); strings.TrimLeft(total, "$¥") == "0.00" {
			t.Errorf("%s opens on %s", sample, total)
		}
	}
	s.Visitor().Get("/pricing/saas").Follow("Reset").Press("Calculate").Want(http.StatusOK, "Estimate $0.00")
}
