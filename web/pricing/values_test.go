package pricing_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/store/storetest"
	"meterbook/web/webtest"
)

// smallSite sells the four small samples, and text messages to 2,000 networks with five charges.
func smallSite(t *testing.T) *webtest.Site {
	t.Parallel()
	shop := storetest.SQLite(t, "2026-04-01T00:00:00Z")
	shop.Publish("llm", "saas", "vps", "payments")
	var source strings.Builder
	source.WriteString(`
product: sms
name: SMS
currency: USD
timezone: UTC
events: {sent: {network: text, n: number}}
meters: {n: {event: sent, aggregate: sum, value: n}}
charges:
  sending: {quantity: n, by: network, price: a}
  bulk: {quantity: n, by: network, tiers: [{up_to: 100, price: a}, {price: b}]}
  lookup: {quantity: n, by: network, per: 1000, price: b}
  receipts: {quantity: n, by: network, package: 10, price: b}
  carrier: {quantity: n, by: network, each: {percent: b}}
dimensions:
  network:
`)
	for i := 1; i <= 2000; i++ {
		fmt.Fprintf(&source, "    net/%d: {name: \"<b>Carrier %[1]d\", rates: {a: 0.%04[1]d, b: 2}}\n", i)
	}
	storetest.Must(shop.Store.Publish(shop.Ctx, storetest.Must(book.Load([]byte(source.String()))), time.Time{}))
	return webtest.Serve(shop)
}

func TestPricePagesExplainEveryKindOfPrice(t *testing.T) {
	site := smallSite(t)
	v := site.Visitor()
	for path, texts := range map[string][]string{
		"": {"$1.00–$5.00 per 1,000,000 tokens", "2.9% + $0.30 per payment", "$0.009 per hour, at most $6.00 a month"},
		"/llm": {"Large $5.00 $25.00", "Included credit — $30.00 a month", "Service stops until you top up", "Estimate $81.40",
			"Input · Medium", "Included credit −$30.00 × 1 month"},
		"/saas?runs=60000&members=5&months=12": {
			"20,000 runs included each month, then $2.00 per 1,000 runs", "10,000 runs per seat included each month",
			"$120.00 per seat for 12 months", "Quota: Runs 1,000 a month", "Members 1 3 1 per seat", "its workspaces move to Free", "Estimate $840.00",
			"Runs: 60,000 a month, but the plan allows 1,000.", "5 seats × $120.00 = $600.00 every 12 months, for 12 months"},
		"/vps": {"1,000 GB per server included each month", "It never costs more than $6.00 a month.", "Estimate $6.00"},
		"/payments?card_count=100&card_size=19.99": {"0.8% per payment, at most $5.00", "Estimate $88.00"},
	} {
		v.Get("/pricing"+path).Want(http.StatusOK, texts...)
	}
	site.SignIn(site.Admit("", billing.Billing)).Get("/admin/products/llm").Want(http.StatusOK, "Large $5.00 $25.00")
}

func TestADimensionIsOneTableThatCanBeSearchedWithoutScripts(t *testing.T) {
	page := smallSite(t).Visitor().Get("/pricing/sms?network.1=net/7&n_count.1=1&n_size.1=10&periods=2")
	page.Want(http.StatusOK, "1–50 of 2,000", "<b>Carrier 1 net/1 $0.0001 $0.0001 $2.00 $2.00 $2.00 2%", "$0.0001–$0.20 per unit")
	if rows, options := page.Find(".values tbody tr").Length(), page.Find("option").Length(); rows != 50 || options > 2020 {
		t.Errorf("the page has %d rows and %d options", rows, options)
	}
	page.Follow("Next page").Want(http.StatusOK, "51–100 of 2,000", "net/51")

	page.Press("Search", "values-1-search", "carrier NET/199").Want(http.StatusOK, "1–11 of 11", "net/1999")
	// The calculator keeps its inputs: 0.01 + 0.01 + 0.02 + 2 + 0.20, for two months.
	page.Press("Search", "values-1-search", "mars").Want(http.StatusOK, "Nothing matches.", "Estimate $4.48")
}
