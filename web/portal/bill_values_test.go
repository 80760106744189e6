package portal_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/store/storetest"
	"meterbook/web/webtest"
	"meterbook/web/webtest/pdftest"
)

// oddModel is a value with characters that matter in pages, URLs, JSON and spreadsheets.
const oddModel = `=a/b <i>&"100%"`

const pricingBook = `
product: shop
name: Shop
currency: USD
timezone: UTC
cycle: day
rounding: {places: 2, mode: half_up}
events:
  completion: {model: text, input: number, output: {default: 0}}
  payment: {amount: number}
  sample: {mbps: number}
  sent: {n: number}
dimensions:
  model:
    large: {name: Large, rates: {input: 5, output: 25}}
    '` + oddModel + `': {rates: {input: 1, output: 5}}
    "*": {rates: {input: 2, output: 0}}
    #more
meters:
  input: {event: completion, aggregate: sum, value: input}
  output: {event: completion, aggregate: sum, value: output}
  volume: {event: payment, aggregate: sum, value: amount}
  p95: {name: Bandwidth, event: sample, aggregate: percentile, percent: 95, value: mbps}
  emails: {event: sent, aggregate: sum, value: n}
  hours: {aggregate: hours}
charges:
  input: {quantity: input, unit: tokens, by: model, per: 1000000, price: input, summary: "{quantity} sent to {model}."}
  output: {quantity: output, unit: tokens, by: model, per: 1000000, price: output}
  card: {quantity: volume, unit: USD, each: {percent: 2.9, flat: 0.30, maximum: 5}}
  transit: {quantity: p95, unit: Mbps, price: 1}
  metered: {quantity: emails, unit: e-mails, accumulate: true, free: 1000, tiers: [{up_to: 10000, price: 0.01}, {price: 0.005}]}
  emails: {quantity: emails, unit: e-mails, scope: account, accumulate: true, package: 1000, price: 0.90}
  server: {quantity: ceil(hours), unit: hours, accumulate: true, price: 0.10, maximum: 6}
plans:
  payg: {charges: [input, output, card, transit, metered]}
  credited: {charges: [input], credit: {amount: 30}}
  hourly: {charges: [server, emails], included: {emails: hours * 10}}
  pro: {charges: [emails], included: {emails: 50000}, prepaid: {unit: seat, monthly: 20}}
  scale: {charges: [emails], included: {emails: 100000}, prepaid: {unit: seat, monthly: 90}}
renewal: {months: [1]}
`

// pricingShop publishes pricingBook with some texts replaced, and signs in to acme.
func pricingShop(s *storetest.Shop, edits ...string) (*webtest.Site, *webtest.Visitor) {
	source := strings.NewReplacer(edits...).Replace(pricingBook)
	storetest.Must(s.Store.Publish(s.Ctx, storetest.Must(book.Load([]byte(source))), time.Time{}))
	s.Customer("acme", "USD", "1000")
	site := webtest.Serve(s)
	return site, site.SignIn(site.Admit("acme", billing.Viewer))
}

func complete(s *storetest.Shop, model string, input, output int) {
	s.Send("a", "completion", "", fmt.Sprintf(`{"model": %q, "input": %d, "output": %d}`, model, input, output))
}

// focusOf returns acme's FOCUS rows for a month of 2026, having checked them against the specification's rules.
func focusOf(s *storetest.Shop, v *webtest.Visitor, month string) []map[string]string {
	s.T.Helper()
	rows := exportedRows(v.Get("/explorer/focus?month=2026-" + month))
	checkFocus(s, "acme", calendar.Month.At(storetest.Time("2026-"+month+"-15T00:00:00Z"), time.UTC), rows)
	return rows
}

func TestEachValueHasItsOwnLinesRecordsAndRows(t *testing.T) {
	storetest.Each(t, "2026-04-29T00:00:00Z", func(t *testing.T, s *storetest.Shop) {
		_, v := pricingShop(s)
		s.Resource("a", "acme", "shop", "payg")
		complete(s, "large", 600_000, 200_000)
		complete(s, "large", 400_000, 0)
		complete(s, oddModel, 8_000_000, 1_000_000)
		complete(s, "unlisted", 500_000, 0)
		s.Advance("2026-04-30T02:00:00Z")

		page := v.Get("/bills/B-000001").Want(http.StatusOK, "$24.00", "Input · Large", "Output · "+oddModel, "Input · Other",
			"$5.00 per 1,000,000", "1,000,000 tokens sent to Large.", "200,000 tokens × $25.00 ÷ 1,000,000 $5.00")
		pdftest.Want(t, page.Follow("PDF").Body, "Input · Large", "Output · "+oddModel)
		large := page.Follow("See 2").Want(http.StatusOK, "Counted for Input · Large", "$8.00", "$2.00")
		s.Want("the records of a line", recordRows(large), "2")
		s.Want("those of an odd value", recordRows(page.Follow("See 1").Want(http.StatusOK, "$13.00")), "1")

		odd := url.QueryEscape(oddModel)
		for value, want := range map[string]string{"large": "2", odd: "1", "*": "1", "unlisted": "1", "larg": "0"} {
			s.Want("the records of "+value, recordRows(v.Get("/usage?value="+value)), want)
			s.Want("the top ones of "+value, recordRows(v.Get("/usage?sort=cost&value="+value)), want)
		}
		byValue := v.Get("/explorer?by=value").Want(http.StatusOK, oddModel+" Shop $13.00", "Large Shop $10.00", "Other Shop $1.00")
		s.Want("the top row's records", recordRows(v.Get(byValue.Find("#groups a").AttrOr("href", "")).Want(http.StatusOK, "$13.00")), "1")
		v.Get("/explorer?by=charge&value="+odd).Want(http.StatusOK, "Input Shop $8.00", "Output Shop $5.00", "Total $13.00")
		v.Get("/explorer?value=large").Want(http.StatusOK, "Total $10.00")

		s.Want("the export", exportedColumns(exportedRows(v.Get("/usage/export?value=*")), "model", "#by", "#cost"), "unlisted|*|1")
		s.Want("the sums", exportedColumns(exportedRows(v.Get("/usage/export?sum=day")), "charge", "by", "records", "cost"),
			"input|*|1|1\ninput|'"+oddModel+"|1|8\ninput|large|2|5\noutput|*|1|0\noutput|'"+oddModel+"|1|5\noutput|large|2|5")
		rows := focusOf(s, v, "04")
		s.Want("FOCUS", exportedColumns(rows[1:3], "SkuId", "PricingQuantity", "PricingUnit", "ListUnitPrice", "x_DimensionValue"),
			"shop/output/model=large|0.2|1000000 Tokens|25|large\n"+
				`shop/input/model==a%2Fb <i>&"100%25"|8|1000000 Tokens|1|'`+oddModel)
		s.Want("its details", rows[0]["SkuPriceDetails"], `{"x_Model":"large"}`)

		s.Send("a", "completion", "2026-04-29T05:00:00Z", `{"model": "large", "input": 200000}`)
		s.Advance("2026-04-30T04:00:00Z")
		v.Get("/bills/B-000002").Want(http.StatusOK, "a · Input · Large")
		s.Advance("2026-05-02T00:00:00Z")
		pdftest.Want(t, v.Get("/invoices/INV-000001/pdf").Body, "Input · Large", "1,200,000 tokens", "$6.00")
	})
}

func TestABillWithManyValuesIsPagedAndSearched(t *testing.T) {
	t.Parallel()
	s := storetest.SQLite(t, detailsStart)
	var rows strings.Builder
	for n := 1; n <= 50; n++ {
		fmt.Fprintf(&rows, "m%d: {rates: {input: %[1]d, output: 0}}\n    ", n)
	}
	_, v := pricingShop(s, "#more", rows.String())
	s.Resource("a", "acme", "shop", "payg")
	for n := 1; n <= 50; n++ {
		complete(s, fmt.Sprint("m", n), 1_000_000, 0)
	}
	s.Advance(detailsBilled)

	lines := func(p *webtest.Page) int { return p.Find("summary.line").Length() }
	// Model n costs n dollars: 1 to 50 make 1,275, and 1 to 10 make 55.
	first := v.Get("/bills/B-000001").Want(http.StatusOK, "Input · m50", "10 other lines $55.00", "$1,275.00")
	s.Want("the first page", lines(first), "40")
	s.Want("the second", lines(first.Follow("10 other lines").Want(http.StatusOK, "Input · m1 ", "40 other lines $1,220.00")), "10")
	s.Want("a search", lines(v.Get("/bills/B-000001?q=M5").Want(http.StatusOK, "48 other lines $1,220.00")), "2")
	v.Get("/bills/B-000001?q=nothing&skip=9&skip_lines=900").Want(http.StatusOK, "No line matches")
	s.Want("past the end", lines(v.Get("/bills/B-000001?skip_lines=900")), "1")
}

func TestFeesAndPercentilesCanBeFollowedByHand(t *testing.T) {
	t.Parallel()
	s := storetest.SQLite(t, detailsStart)
	_, v := pricingShop(s)
	s.Resource("a", "acme", "shop", "payg")
	pay(s, "a", 2, "19.99")
	pay(s, "a", 1, "1000")
	for n := 20; n >= 1; n-- {
		s.Send("a", "sample", "", fmt.Sprintf(`{"mbps": %d}`, n))
	}
	v.Get("/records/1").Want(http.StatusOK, "This record's fee", "$0.88")
	s.Advance(detailsBilled)

	// The fees are 0.88, 0.88 and 5.
	v.Get("/bills/B-000001").Want(http.StatusOK, "2.9% + $0.30 $6.76", "2.9% × 1,039.98 USD $30.15942", "3 × $0.30 $0.90",
		"at most $5.00", "−$24.29942", "Sum of 3 fees $6.76", "sample 19 of 20 from the lowest: 95% × 20, rounded up 19")
	v.Get("/records/1").Want(http.StatusOK, "2.9% × 19.99 + $0.30 $0.87971", "$0.88")
	v.Get("/records/3").Want(http.StatusOK, "2.9% × 1,000 + $0.30 $29.30", "Maximum fee $5.00")
	s.Want("FOCUS", exportedColumns(focusOf(s, v, "04"), "PricingQuantity", "PricingUnit", "ListUnitPrice"),
		"1039.98|USD|0.029\n3|Events|0.3\n19|Mbps|1")
}
