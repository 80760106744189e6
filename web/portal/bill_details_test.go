package portal_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/PuerkitoBio/goquery"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/store/accounting"
	"meterbook/store/storetest"
	"meterbook/web/webtest"
	"meterbook/web/webtest/pdftest"
)

const detailsBook = `
product: shop
name: Shop
currency: USD
timezone: UTC
cycle: day
close_after: 1h
rounding: {places: 2, mode: half_up}
events:
  payment: {amount: number}
  disk: {gib: number}
  surge: {rate: number}
meters:
  large: {event: payment, aggregate: count, when: amount >= 100}
  tiny: {name: Tiny, event: payment, aggregate: count, when: amount < 1}
  volume: {event: payment, aggregate: sum, value: amount}
  stored: {event: disk, aggregate: max, value: gib}
  held: {event: disk, aggregate: time_weighted, value: gib}
  surge: {event: surge, aggregate: max, value: rate}
  shops: {aggregate: resources}
charges:
`

// detailsShop sells one charge, named fee, to acme, whose resources are a and b.
func detailsShop(s *storetest.Shop, charge string) *webtest.Visitor {
	source := detailsBook + "  fee: {name: Fee, unit: GiB, " + charge + "}\n"
	storetest.Must(s.Store.Publish(s.Ctx, storetest.Must(book.Load([]byte(source))), time.Time{}))
	s.Customer("acme", "USD", "1000")
	s.Resource("a", "acme", "shop", "")
	s.Resource("b", "acme", "shop", "")
	site := webtest.Serve(s)
	return site.SignIn(site.Admit("acme", billing.Viewer))
}

const detailsStart, detailsBilled = "2026-04-01T00:00:00Z", "2026-04-02T02:00:00Z"

func pay(s *storetest.Shop, resource billing.ResourceID, times int, amount string) (last billing.Event) {
	for range times {
		last = s.Send(resource, "payment", "", `{"amount": `+amount+`}`)
	}
	return last
}

func recordRows(p *webtest.Page) int { return p.Find("main tbody tr").Length() }

func TestABillSaysWhereExpiredCreditCameIn(t *testing.T) {
	for credit, want := range map[string][2]string{
		"50": {"Paid by credit that has since expired", "That credit has expired, so the balance is unchanged"},
		"15": {"$5.00 deducted from the balance, and $15.00 from credit", "$5.00 returned to the balance, and $15.00 to credit that has expired"},
	} {
		t.Run(credit, func(t *testing.T) {
			storetest.Each(t, detailsStart, func(t *testing.T, s *storetest.Shop) {
				v := detailsShop(s, "quantity: volume, price: 1")
				storetest.Must(s.Store.TopUp(s.Ctx, accounting.TopUp{
					Account: "acme", Amount: storetest.Money(credit), Credit: true, ExpiresAt: storetest.Time("2026-04-02T00:30:00Z"),
				}))
				event := pay(s, "a", 1, "20")
				s.Advance(detailsBilled)
				s.OK(s.Store.VoidEvent(s.Ctx, event.Source, event.ID, "Sent twice"))
				s.Advance("2026-04-02T03:00:00Z")

				first := v.Get("/bills/B-000001").Want(http.StatusOK, want[0])
				first.Follow("1 usage record").Want(http.StatusOK, "Voided after this bill", "$20.00")
				pdftest.Want(t, v.Get("/bills/B-000002").Want(http.StatusOK, want[1]).Follow("PDF").Body, "expired")
				v.Get("/bills/B-000002/records?resource=a").Want(http.StatusOK, "Voided by the operator, so it is not billed")
				v.Get("/balance").Want(http.StatusOK, "went to credit that has expired")
			})
		})
	}
}

func TestNoMoneyIsSaidToBeTakenWhenNoneWas(t *testing.T) {
	t.Parallel()
	s := storetest.SQLite(t, detailsStart)
	v := detailsShop(s, "quantity: volume, price: 1, free: 10")
	event := pay(s, "a", 1, "30")
	s.Advance(detailsBilled)
	pay(s, "a", 1, "5")
	s.Advance("2026-05-02T00:00:00Z")
	v.Get("/bills/B-000002").Want(http.StatusOK, "Nothing was charged or returned")
	s.OK(s.Store.VoidEvent(s.Ctx, event.Source, event.ID, "Sent twice"))
	s.Advance("2026-06-02T00:00:00Z")
	pdftest.Want(t, v.Get("/invoices/INV-000002/pdf").Body, "Credit note INV-000002", "has been credited to your balance", "reverses INV-000001")
}

func TestALineCountsAndListsOnlyTheRecordsThatItsMeterCounted(t *testing.T) {
	storetest.Each(t, detailsStart, func(t *testing.T, s *storetest.Shop) {
		v := detailsShop(s, "quantity: large, price: 1")
		pay(s, "a", 1, "100")
		pay(s, "a", 103, "5")
		pay(s, "a", 1, "250")
		s.Advance(detailsBilled)
		page := v.Get("/bills/B-000001").Want(http.StatusOK, "Fee 2 payment", "All 105 usage records")
		counted := page.Follow("See 2 payment").Want(http.StatusOK, "Counted for Fee")
		s.Want("records listed", recordRows(counted), "2")
		if n := recordRows(counted.Follow("105 payment")); n <= 2 {
			t.Errorf("the tab of all payments lists %d", n)
		}

		var amounts []string
		for p := (billing.Paging{Limit: 1}); len(amounts) == 0 || p.After != ""; {
			page := storetest.Must(s.Store.LineRecords(s.Ctx, 1, bill.LineFilter{Resource: "a", Charge: "fee", Meter: "large"}, p))
			amounts, p.After = append(amounts, page.Items[0].Data["amount"].Text), page.Next
		}
		s.Want("page by page", amounts, "[100 250]")
		v.Get("/bills/B-000001/records?resource=a&charge=fee&meter=shops").Want(http.StatusNotFound)
	})
}

func TestRecordLinksOfLinesWithSeveralMetersOrResources(t *testing.T) {
	t.Parallel()
	for charge, want := range map[string]string{
		"quantity: large + tiny":           "2 payment (Large): 2, 1 payment (Tiny): 1, 1 payment: 1",
		"quantity: large + volume":         "6 payment: 6, 2 payment: 2",
		"quantity: volume, scope: account": "6 payment: 6, 2 payment: 2",
		"quantity: large, scope: account":  "Billable payment: 2, Billable payment: 1",
	} {
		s := storetest.SQLite(t, detailsStart)
		v := detailsShop(s, charge+", price: 1")
		pay(s, "a", 2, "100")
		pay(s, "a", 3, "5")
		pay(s, "a", 1, "0.5")
		pay(s, "b", 1, "100")
		pay(s, "b", 1, "5")
		s.Advance(detailsBilled)
		links := v.Get("/bills/B-000001").Find(`.working a[href*="/records"]`).Map(func(_ int, link *goquery.Selection) string {
			return fmt.Sprint(strings.TrimPrefix(link.Text(), "See "), ": ", recordRows(v.Get(link.AttrOr("href", ""))))
		})
		s.Want(charge, strings.Join(links, ", "), want)
	}
}

// The resource a has 100 GiB from 06:00 and 200 from 12:00, and b has 91 from 18:00.
func TestAChartSaysHowItsBarsRelateToItsLine(t *testing.T) {
	t.Parallel()
	for charge, want := range map[string]string{
		"quantity: stored, scope: account": "The line's 291 GiB is measured over the whole period, but each bar is measured separately",
		"quantity: stored":                 "Each bar is an hour. The highest is the line's 200 GiB.",
		"quantity: held, scope: account":   "Their average is the line's 147.75 GiB.", // (100 × 6 + 200 × 12 + 91 × 6) ÷ 24
		"quantity: volume":                 "They add up to the line's 21 GiB.",
		"quantity: volume - shops":         "",
	} {
		s := storetest.SQLite(t, detailsStart)
		v := detailsShop(s, charge+", price: 1")
		s.Advance("2026-04-01T20:00:00Z")
		s.Send("a", "disk", "2026-04-01T06:00:00Z", `{"gib": 100}`)
		s.Send("a", "disk", "2026-04-01T12:00:00Z", `{"gib": 200}`)
		s.Send("b", "disk", "2026-04-01T18:00:00Z", `{"gib": 91}`)
		s.Send("a", "payment", "2026-04-01T06:00:00Z", `{"amount": 14}`)
		pay(s, "a", 1, "7")
		s.Advance(detailsBilled)
		page := v.Get("/bills/B-000001").Want(http.StatusOK, want)
		s.Want(charge+" has a chart", page.Find(".chart").Length() > 0, fmt.Sprint(want != ""))
	}
}

func TestAPriceInBriefNamesWhatRaisesIt(t *testing.T) {
	t.Parallel()
	for charge, want := range map[string][2]string{
		"tiers: [{price: 0, flat: 50}]":  {"$0.00 per GiB, plus $50.00 flat", "7 GiB $0.00 + $50.00 $50.00"},
		"price: 1, free: 10, minimum: 3": {"$1.00 per GiB, at least $3.00", "7 GiB Minimum charge $3.00"},
		"price: 1, factor: surge":        {"$1.00 per GiB × Factor", "7 GiB $1.00 $14.00"},
	} {
		s := storetest.SQLite(t, detailsStart)
		v := detailsShop(s, "quantity: volume, "+charge)
		pay(s, "a", 1, "7")
		s.Send("a", "surge", "", `{"rate": 2}`)
		s.Advance(detailsBilled)
		v.Get("/pricing").Want(http.StatusOK, want[0])
		page := v.Get("/bills/B-000001").Want(http.StatusOK, want[1])
		if strings.Contains(charge, "factor") {
			page.Follow("See 1 surge").Want(http.StatusOK, "it is part of the multiplier for Fee")
			s.Want("bars in 30 days", v.Get("/").Find("details.data tbody tr").Length(), "30")
		}
	}
}

func TestAPlanIncludesOnlyWhatNoneOfItsChargesBills(t *testing.T) {
	t.Parallel()
	const plans = `
  pro: {name: Pro overage, quantity: volume, unit: GiB, price: 2}
  scale: {name: Scale overage, quantity: volume / 2, unit: GiB, price: 1}
  checks: {name: Checks, quantity: large, unit: GiB, price: 3}
plans:
  payg: {charges: [checks]}
  pro: {charges: [pro], prepaid: {unit: seat, monthly: 10}}
  scale: {charges: [scale], prepaid: {unit: seat, monthly: 20}}
renewal: {months: [1], at: "09:00", attempts: [-1], reminders: [-1], release_after: 30d}
`
	s := storetest.SQLite(t, detailsStart)
	storetest.Must(s.Store.Publish(s.Ctx, storetest.Must(book.Load([]byte(detailsBook+plans))), time.Time{}))
	webtest.Serve(s).Visitor().Get("/pricing/shop").Want(http.StatusOK,
		"Pro overage — $2.00 per GiB — Scale overage — — $1.00 per GiB Checks $3.00 per GiB Included Included")
}
