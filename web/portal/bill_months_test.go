package portal_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/rating"
	"meterbook/store/accounting"
	"meterbook/store/storetest"
	"meterbook/views/documents"
	"meterbook/web/webtest/pdftest"
)

func aprilNight(day int) string { return fmt.Sprintf("2026-04-%02dT02:00:00Z", day) }

func sendMail(s *storetest.Shop, count int) billing.Event {
	return s.Send("a", "sent", "", fmt.Sprintf(`{"n": %d}`, count))
}

func subscribe(s *storetest.Shop, plan billing.PlanID) {
	storetest.Must(s.Store.Purchase(s.Ctx, accounting.Purchase{
		ID: "mail", Account: "acme", Product: "shop", Plan: plan, Units: 1, Months: 1,
	}))
}

func usageRows(rows []map[string]string) []map[string]string {
	return slices.DeleteFunc(rows, func(row map[string]string) bool { return row["x_BillId"] == "" })
}

func TestAnAccumulatingLineShowsItsMonthSoFar(t *testing.T) {
	storetest.Each(t, detailsStart, func(t *testing.T, s *storetest.Shop) {
		site, v := pricingShop(s)
		s.Resource("a", "acme", "shop", "payg")
		first := sendMail(s, 4000)
		for day := 2; day <= 4; day++ {
			s.Advance(aprilNight(day))
			sendMail(s, 4000)
		}
		s.Advance(aprilNight(5))

		third := v.Get("/bills/B-000003").Want(http.StatusOK, "4,000 e-mails 2 tiers $35.00", "1 April 2026 to 30 April 2026",
			"8,000 earlier + 4,000 in this period 12,000 e-mails", "10,000 e-mails × $0.01 $100.00", "$105.00 − $70.00 $35.00")
		pdftest.Want(t, third.Follow("PDF").Body, "8,000 earlier + 4,000 in this period", "$105.00 − $70.00")
		v.Get("/bills/B-000004").Want(http.StatusOK, "4,000 e-mails $0.005 $20.00")
		s.Want("FOCUS", exportedColumns(focusOf(s, v, "04"), "ConsumedQuantity", "ListUnitPrice", "BilledCost"),
			"1000|0|0\n3000|0.01|30\n4000|0.01|40\n3000|0.01|30\n1000|0.005|5\n4000|0.005|20")

		// Without the first day, the others cost 30, 40 and 35 in place of 40, 35 and 20.
		site.SignIn(site.Admit("", billing.Billing)).Get("/admin/records/1/void").
			Want(http.StatusOK, "Difference −$30.00", "3 later periods change $10.00", "Total −$20.00")
		s.OK(s.Store.VoidEvent(s.Ctx, first.Source, first.ID, "Sent twice"))
		s.Advance("2026-04-05T04:00:00Z")
		s.WantBalance("acme", "895")
		v.Get("/bills/B-000008").Want(http.StatusOK, "earlier in its billing month", "$15.00")
		focusOf(s, v, "04")
	})
}

func TestADowngradeBillsWhatIsNoLongerIncluded(t *testing.T) {
	t.Parallel()
	s := storetest.SQLite(t, detailsStart)
	_, v := pricingShop(s)
	subscribe(s, "scale")
	s.Resource("a", "acme", "shop", "scale")
	sendMail(s, 100_000)
	s.Advance("2026-04-16T00:00:00Z")
	storetest.Must(s.Store.Change(s.Ctx, accounting.Change{ID: "mail", Plan: "pro"}))
	s.Advance(aprilNight(17))

	v.Get("/bills/B-000001").Want(http.StatusOK, "100,000 e-mails Included $0.00", "100,000, in full")
	page := v.Get("/bills/B-000002").Want(http.StatusOK, "100,000 earlier + 0 in this period", "allowance shrank 25,000 e-mails",
		"Included with Pro 50,000 × 15 days on the plan ÷ 30 days 25,000 e-mails",
		"Included with Scale 100,000 × 15 days on the plan ÷ 30 days 50,000 e-mails",
		"100,000 − 75,000 25,000 e-mails", "25 packages × $0.90", "$22.50 − $0.00 $22.50")
	pdftest.Want(t, page.Follow("PDF").Body, "25 packages × $0.90")
	for by, want := range map[string]string{"charge": "Emails", "resource": "Usage that is no longer included"} {
		v.Get("/explorer?by="+by).Want(http.StatusOK, want+" Shop $22.50")
	}
	s.Want("FOCUS", exportedColumns(usageRows(focusOf(s, v, "04")), "ConsumedQuantity", "PricingQuantity", "ListCost", "BilledCost"),
		"100000|100000|0|0\n-25000|-25000|0|0\n25000|25|22.5|22.5")

	// A record of the day of the downgrade bears only its own package.
	s.Send("a", "sent", "2026-04-16T05:00:00Z", `{"n": 1000}`)
	s.Advance("2026-04-17T04:00:00Z")
	v.Get("/records/2").Want(http.StatusOK, "$23.40 × 1,000 ÷ 26,000 $0.90")
}

func TestALinesRecordsAreThoseOfItsOwnBillingMonth(t *testing.T) {
	t.Parallel()
	s := storetest.SQLite(t, detailsStart)
	_, v := pricingShop(s, "payg: {charges: [input, output, card, transit, metered]}",
		"payg: {charges: [input, output, card, transit, metered]}\n  seats: {prepaid: {unit: seat, monthly: 1}}")
	s.Resource("a", "acme", "shop", "payg")
	sendMail(s, 600)
	sendMail(s, 900)
	s.Advance("2026-04-01T12:00:00Z")
	subscribe(s, "seats")
	sendMail(s, 1200)
	s.Advance(detailsBilled)

	page := v.Get("/bills/B-000001").Want(http.StatusOK, "month from 1 Apr 12:00",
		"0 earlier + 1,500 in this period", "0 earlier + 1,200 in this period")
	s.Want("the first month's", recordRows(page.Follow("See 2").Want(http.StatusOK, "$2.00", "$3.00")), "2")
	s.Want("the second's", recordRows(page.Follow("See 1").Want(http.StatusOK, "1,200 e-mails")), "1")
	v.Get("/bills/B-000001/records?resource=a&charge=metered&month=April").Want(http.StatusBadRequest)
	s.Want("FOCUS", exportedColumns(usageRows(focusOf(s, v, "04")), "ChargePeriodStart", "BilledCost"),
		"2026-04-01T00:00:00Z|0\n2026-04-01T00:00:00Z|5\n2026-04-01T12:00:00Z|0\n2026-04-01T12:00:00Z|2")
}

func TestALineIsExplainedByTheVersionThatItsMonthKeeps(t *testing.T) {
	t.Parallel()
	s := storetest.SQLite(t, detailsStart)
	_, v := pricingShop(s)
	s.Resource("a", "acme", "shop", "payg")
	sendMail(s, 8000)
	flat := strings.Replace(pricingBook, "tiers: [{up_to: 10000, price: 0.01}, {price: 0.005}]", "price: 0.02", 1)
	storetest.Must(s.Store.Publish(s.Ctx, storetest.Must(book.Load([]byte(flat))), storetest.Time("2026-04-02T00:00:00Z")))
	s.Advance(aprilNight(2))
	sendMail(s, 4000)
	s.Advance(aprilNight(3))

	v.Get("/bills/B-000002").Want(http.StatusOK, "at the prices of version 1", "Above 10,000 e-mails 1,000 e-mails × $0.005", "Prices, version 1")
	s.Want("FOCUS", exportedColumns(focusOf(s, v, "04")[2:], "SkuPriceId", "ListCost"), "shop/metered/v1/tier1|30\nshop/metered/v1/tier2|5")
}

func TestTheIncludedCreditIsExplainedEverywhere(t *testing.T) {
	t.Parallel()
	s := storetest.SQLite(t, "2026-04-16T00:00:00Z")
	_, v := pricingShop(s)
	storetest.Must(s.Store.EditAccount(s.Ctx, "acme", func(a *billing.Account) { a.Terms.Discount = exact.Int(10) }))
	s.Resource("a", "acme", "shop", "credited")
	complete(s, "large", 2_000_000, 0)
	s.Advance(aprilNight(17))
	complete(s, "large", 10_684_000, 0)
	s.Advance("2026-04-21T00:00:00Z")

	// The month's charges are 10 and 53.42, and half a month earns 15.
	page := v.Get("/bills/B-000002").Want(http.StatusOK, "Included credit −$5.00", "$30.00 × 15 days on the plan ÷ 30 days $15.00",
		"Input $63.42", "the smaller of the two $15.00", "$10.00 − $15.00 −$5.00")
	pdftest.Want(t, page.Follow("PDF").Body, "Included credit", "$10.00 − $15.00")
	v.Get("/explorer?by=value").Want(http.StatusOK, "Large Shop $63.42", "Included credit −$15.00")

	storetest.Must(s.Store.ReleaseResource(s.Ctx, "a")) // Five days earn 5, so 10 are taken back.
	s.Advance(aprilNight(22))
	v.Get("/bills/B-000003").Want(http.StatusOK, "Included credit $10.00", "$15.00 − $5.00 $10.00")
	s.Want("FOCUS", exportedColumns(focusOf(s, v, "04"), "ChargeCategory", "ListCost", "BilledCost"),
		"Usage|10|9\nCredit|-9|-9\nUsage|53.42|48.078\nCredit|-4.5|-4.5\nCredit|9|9")
}

func TestATerminalShowsACapAndAnIncludedFormula(t *testing.T) {
	t.Parallel()
	b := storetest.Must(book.Load([]byte(pricingBook + `examples:
  - {name: x, total: 0, plan: hourly, from: 2026-04-01, to: 2026-04-04, events: [{type: sent, time: 2026-04-03, data: {n: 1000}}]}`)))
	var out strings.Builder
	if err := documents.WriteStatements(&out, b, storetest.Must(rating.RunExample(b, b.Examples[0]))); err != nil {
		t.Fatal(err)
	}
	text := strings.Join(strings.Fields(out.String()), " ")
	for _, want := range []string{
		"48 earlier + 24 in this period 72 hours", "Maximum charge $6.00", "$6.00 − $4.80 $1.20",
		"hours × 10 = 72 × 10 720 e-mails", "1,000 − 720 280 e-mails", "Total: $6.90 (3 bills)",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in\n%s", want, &out)
		}
	}
}
