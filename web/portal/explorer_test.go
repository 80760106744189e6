package portal_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/store/accounting"
	"meterbook/store/metering"
	"meterbook/store/storetest"
	"meterbook/web/webtest"
)

// explorerBook has prices that can be worked out in the head.
const explorerBook = `
product: lab
name: Lab
currency: USD
timezone: UTC
cycle: day
close_after: 1h
rounding: {places: 2, mode: half_up}
regions: {north: {name: North}, south: {name: South}}
events:
  query: {rows: number, note: {default: ""}, id: {default: 0}}
  size: {gb: number}
meters:
  rows: {event: query, aggregate: sum, value: rows}
  gb: {event: size, aggregate: time_weighted, value: gb}
charges:
  rows: {name: Rows, quantity: rows, unit: row, price: 1}
  disk: {name: Disk, quantity: gb, unit: GB, price: 24}
plans:
  payg: {name: Metered, charges: [rows, disk]}
  team: {name: Team, charges: [disk], prepaid: {unit: seat, monthly: 300}}
renewal: {months: [1], at: "09:00", attempts: [-1], reminders: [-1], release_after: 30d}
`

const explorerStart = "2026-04-01T00:00:00Z"

// explorerSite has the account acme, with the resources a in the north and b in the south.
func explorerSite(shop *storetest.Shop) *webtest.Visitor {
	storetest.Must(shop.Store.Publish(shop.Ctx, storetest.Must(book.Load([]byte(explorerBook))), time.Time{}))
	shop.Customer("acme", "USD", "100000")
	shop.Resource("a", "acme", "lab", "")
	storetest.Must(shop.Store.CreateResource(shop.Ctx, accounting.NewResource{ID: "b", Account: "acme", Product: "lab", Region: "south"}))
	site := webtest.Serve(shop)
	return site.SignIn(site.Admit("acme", billing.Owner))
}

// cellsOf returns a column of the rows that a selector finds.
func cellsOf(p *webtest.Page, rows string, columns ...int) string {
	var all []string
	for _, row := range p.Find(rows).EachIter() {
		var cells []string
		for _, column := range columns {
			cell := row.Children().Eq(column).Clone()
			cell.Find(".sub").Remove()
			cells = append(cells, strings.TrimSpace(cell.Text()))
		}
		all = append(all, strings.Join(cells, " "))
	}
	return strings.Join(all, "; ")
}

func TestExplorerGroupsSpreadsAndCompares(t *testing.T) {
	storetest.Each(t, explorerStart, func(t *testing.T, shop *storetest.Shop) {
		v := explorerSite(shop)
		storetest.Must(shop.Store.Purchase(shop.Ctx, accounting.Purchase{ID: "seats", Account: "acme", Product: "lab", Plan: "team", Units: 1, Months: 1}))
		shop.Advance("2026-04-04T12:00:00Z")
		shop.Send("a", "query", "2026-04-02T10:00:00Z", `{"rows": 5}`)
		shop.Send("a", "query", "2026-04-03T10:00:00Z", `{"rows": 7}`)
		shop.Send("b", "size", "2026-04-03T00:00:00Z", `{"gb": 2}`)
		shop.Advance("2026-04-04T18:00:00Z")
		shop.Send("a", "query", "", `{"rows": 3}`)

		// The 3rd is billed: 7 rows and 48 of disk. The 4th so far is 3 rows and 18 hours of disk, 36.
		const days = "/explorer?from=2026-04-03&to=2026-04-04"
		for query, want := range map[string]string{
			"":                          "Lab $94.00 $39.00 $305.00",
			"&orders=spread":            "Lab $114.00 $39.00 $25.00",
			"&step=hour":                "Lab $94.00 $39.00 $305.00",
			"&by=resource":              "b $84.00 $36.00 $0.00; a $10.00 $3.00 $5.00; seats $0.00 $0.00 $300.00",
			"&by=region&orders=spread":  "South $84.00 $36.00 $0.00; North $30.00 $3.00 $25.00",
			"&by=plan&orders=spread":    "Metered $94.00 $39.00 $5.00; Team $20.00 $0.00 $20.00",
			"&by=charge&orders=spread":  "Disk $84.00 $36.00 $0.00; Team $20.00 $0.00 $20.00; Rows $10.00 $3.00 $5.00",
			"&by=charge&product=absent": "",
		} {
			shop.Want(query, cellsOf(v.Get(days+query).Want(http.StatusOK), "#groups tbody tr", 0, 1, 2, 3), want)
		}
		p := v.Get(days).Want(http.StatusOK, "1 April 2026 to 2 April 2026", "−$211.00 −69%")
		shop.Want("the bars", cellsOf(p, ".data tbody tr", 1, 2), "$55.00 $0.00; $0.00 $39.00")
		v.Get(p.Find("svg a").AttrOr("href", "")).Want(http.StatusOK, "1 bill, $55.00")
		v.Get("/explorer?step=month&from=2026-04-01&to=2026-04-30").Want(http.StatusOK, "$399.00", "1 March 2026 to 31 March 2026", "Purchase · seats")
		v.Get("/explorer?step=hour&from=2026-03-01").Want(http.StatusOK, "From makes the range longer than 14 days")
		v.Get("/explorer?from=2026-04-04&to=2026-04-03").Want(http.StatusOK, "To cannot be before the start date")

		// Late usage is estimated as what it adds, and then counts once, as billed.
		shop.Send("a", "query", "2026-04-03T11:00:00Z", `{"rows": 100}`)
		shop.Want("with late usage", cellsOf(v.Get(days), "#groups tbody tr", 1, 2), "$194.00 $139.00")
		shop.Advance("2026-04-05T01:00:00Z")
		shop.Want("once settled", cellsOf(v.Get(days), "#groups tbody tr", 1, 2), "$206.00 $0.00")
	})
}

// sendBusyDay reports more events than a page waits to have read.
func sendBusyDay(shop *storetest.Shop) {
	for range 5 {
		reports := make([]metering.IncomingEvent, 500)
		for i := range reports {
			reports[i] = shop.Event("a", "query", "", `{"rows": 2}`)
		}
		storetest.Must(shop.Store.Ingest(shop.Ctx, reports))
	}
	shop.Send("a", "query", "", `{"rows": 9}`)
}

func TestABusyAccountsEstimateComesAfterThePageOnlyOnce(t *testing.T) {
	shop := storetest.SQLite(t, explorerStart)
	v := explorerSite(shop)
	for _, c := range [][2]string{{"/", "$5,009.00"}, {"/explorer", "$10,018.00"}} {
		path, total := c[0], c[1]
		sendBusyDay(shop)
		p := v.Get(path)
		wantNone(t, p, total)
		p.Follow("Calculate the estimate").Want(http.StatusOK, "Not billed yet "+total)
		v.Get(path).Want(http.StatusOK, "Not billed yet "+total)
	}
	v.Get("/usage?sort=cost").Follow("Calculate the costs").Want(http.StatusOK, "≈ $9.00")
	shop.Want("rows exported, over several batches", len(exportedRows(v.Get("/usage/export"))), "5002")
}

func TestOverviewForecastsTheMonthAndTheBalance(t *testing.T) {
	shop := storetest.SQLite(t, explorerStart)
	v := explorerSite(shop)
	shop.Send("a", "size", "", `{"gb": 100}`)
	shop.Advance("2026-04-11T06:00:00Z")
	// 2,400 a day leaves 76,000 after ten days, which lasts for 31 more.
	v.Get("/").Want(http.StatusOK, "Not billed yet $600.00", "Forecast for the month $72,000.00", "Balance runs out 12 May 2026")
}

func TestHourlyBillsRollUpByDay(t *testing.T) {
	shop := storetest.SQLite(t, "2026-04-01T00:00:00+08:00")
	shop.Publish("flink")
	shop.Customer("acme", "USD", "1000")
	shop.Resource("stream", "acme", "flink", "")
	shop.Skip("2026-05-22T03:30:00+08:00")
	shop.Tampered = true // Rating 1,227 bills again is slow, and no part of this test.
	site := webtest.Serve(shop)
	v := site.SignIn(site.Admit("acme", billing.Owner))

	// An idle workspace costs 0.18 an hour.
	first := v.Get("/bills").Want(http.StatusOK, "1,227 bills")
	shop.Want("the first page", cellsOf(first, "tbody tr", 2), "3 hourly bills"+strings.Repeat("; 24 hourly bills", 49))
	shop.Want("the second", cellsOf(v.Get(first.Find("[rel=next]").AttrOr("href", "")), "tbody tr", 0, 4), "2 April 2026 $4.32; 1 April 2026 $4.32")
	shop.Want("a day's hours", first.Follow("21 May 2026").Want(http.StatusOK, "24 bills, $4.32").Find("tbody tr").Length(), "24")
	hours := v.Get("/explorer?step=hour&from=2026-05-21&to=2026-05-21")
	v.Get(hours.Find("svg a").Eq(5).AttrOr("href", "")).Want(http.StatusOK, "1 bill, $0.18", "05:00–06:00")
}

func TestUsageRecordsAreFilteredFoundAndRanked(t *testing.T) {
	storetest.Each(t, explorerStart, func(t *testing.T, shop *storetest.Shop) {
		v := explorerSite(shop)
		shop.Customer("other", "USD", "10000")
		shop.Resource("theirs", "other", "lab", "")
		shop.Skip("2026-04-07T00:00:00Z")
		// Record i is e<i>, has i × 7 mod 61 rows, and is run by ann if i is even. Two share each instant.
		var reports []metering.IncomingEvent
		for i := 1; i <= 60; i++ {
			at := storetest.Time(explorerStart).Add(time.Duration(i/2) * 4 * time.Hour).Format(time.RFC3339)
			data := fmt.Sprintf(`{"rows": %d, "owner": %q, "note": "ann"}`, i*7%61, []string{"ann", "Ann_%"}[i%2])
			reports = append(reports, shop.Event([]billing.ResourceID{"a", "a", "b"}[i%3], "query", at, data))
		}
		storetest.Must(shop.Store.Ingest(shop.Ctx, reports))
		theirs := shop.Send("theirs", "query", "2026-04-02T00:00:00Z", `{"rows": 999}`)
		shop.Send("b", "size", "2026-04-01T00:00:00Z", `{"gb": 1}`)
		shop.Advance("2026-04-07T12:00:00Z")
		shop.Send("b", "query", "", `{"rows": 57.5}`)

		first := v.Get("/usage?type=query")
		shop.Want("the latest", cellsOf(first, "tbody tr:nth-child(-n+3)", 4), "≈ $57.50; $54.00; $47.00")
		shop.Want("the oldest", cellsOf(v.Get(first.Find("[rel=next]").AttrOr("href", "")), "tbody tr", 3), "16 row; 9 row; 2 row; 56 row; 49 row; 42 row; 35 row; 28 row; 21 row; 14 row; 7 row")
		for query, want := range map[string]string{
			"owner=ann": "30", "owner=Ann_%25": "30", "owner=an": "0", "resource=b": "22", "resource=theirs": "0", "type=size": "1",
			"from=2026-04-02&to=2026-04-02": "12", "resource=b&owner=ann": "10", "to=2026-03-31": "0", "id=" + string(theirs.ID): "0", "id=e7&resource=b": "1",
		} {
			shop.Want(query, v.Get("/usage?"+query).Want(http.StatusOK).Find("tbody tr").Length(), want)
		}
		dearest := v.Get("/usage").Press("Filter", "sort", "cost")
		shop.Want("the top 10 by cost", cellsOf(dearest, "tbody tr", 4), "$60.00; $59.00; $58.00; ≈ $57.50; $57.00; $56.00; $55.00; $54.00; $53.00; $52.00")
		dearest.Follow("7 Apr 2026").Want(http.StatusOK, "≈ $57.50", "not billed yet")
		v.Get("/usage?id=e2").Follow("1 Apr 2026").Want(http.StatusOK, "$14.00", "Run by ann")
		v.Get("/usage?after=x").Want(http.StatusBadRequest)
	})
}
