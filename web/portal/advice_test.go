package portal_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/explore"
	"meterbook/store/accounting"
	"meterbook/store/storetest"
	"meterbook/web/webtest"
)

const adviceStart = "2026-04-01T00:00:00+08:00"

func aprilNoon(day int) string { return fmt.Sprintf("2026-04-%02dT12:00:00+08:00", day) }

// ownerOf serves the shop, and signs an account's owner in.
func ownerOf(shop *storetest.Shop, account billing.AccountID) *webtest.Visitor {
	s := webtest.Serve(shop)
	return s.SignIn(s.Admit(account, billing.Owner))
}

func wantNone(t *testing.T, p *webtest.Page, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if strings.Contains(p.Words(), text) {
			t.Errorf("%s shows %q: %s", p.Path, text, p.Words())
		}
	}
}

// A core-hour is ¥0.46, and 10 CU are ¥50 a day.
func TestAdviceWeighsASubscriptionAgainstPayingAsYouGo(t *testing.T) {
	storetest.Each(t, adviceStart, func(t *testing.T, shop *storetest.Shop) {
		shop.Publish("maxcompute-cn")
		shop.Customer("acme", "CNY", "100000")
		shop.Resource("busy", "acme", "maxcompute-cn", "")
		shop.Resource("leftover", "acme", "maxcompute-cn", "")
		for id, region := range map[billing.SubscriptionID]billing.RegionID{"east": "shanghai", "spare": "shenzhen"} {
			storetest.Must(shop.Store.Purchase(shop.Ctx, accounting.Purchase{ID: id, Account: "acme", Product: "maxcompute-cn", Plan: "reserved", Region: region, Units: 10, Months: 1}))
		}
		storetest.Must(shop.Store.CreateResource(shop.Ctx, accounting.NewResource{ID: "calm", Account: "acme", Product: "maxcompute-cn", Plan: "reserved", Region: "shanghai"}))
		v := ownerOf(shop, "acme")
		v.Get("/subscriptions/east").Want(http.StatusOK, "covered no usage yet")

		shop.Skip(aprilNoon(11))
		for day := 1; day <= 10; day++ {
			shop.Send("busy", "mapreduce", aprilNoon(day), `{"core_seconds": 1800000}`)
			shop.Send("calm", "mapreduce", aprilNoon(day), `{"core_seconds": 180000}`)
			shop.Send("leftover", "storage", aprilNoon(day), `{"bytes": 508}`)
		}
		page := v.Get("/advice").Want(http.StatusOK, "4 ways to lower your costs", "1 April 2026 to 10 April 2026",
			"Move 2 projects from Pay as you go to Reserved Saves ¥1,800.00 Bills for usage −¥2,300.00 A new subscription 10 CU +¥500.00", "saves money up to 46 CU",
			"Move calm from Reserved to Pay as you go Saves ¥270.00", "when east expires on 1 May 2026",
			"Move leftover from Pay as you go to Reserved Costs ¥500.00 more",
			"leftover looks idle", "since 4 April 2026, and its share of the bills was ¥0.07", "spare covers no resource")
		wantNone(t, page, "busy looks idle", "calm looks idle", "east covers no")
		page.Follow("Buy").Want(http.StatusOK, "¥1,500")
		v.Get("/subscriptions/east").Want(http.StatusOK, "Pay as you go ¥230.00", "The subscription cost ¥500.00", "extra ¥270.00",
			"500 core-hours · ¥230.00", "3 April 2026 ¥23.00", "3 April 2026 50 core-hours")

		shop.Send("leftover", "sql", aprilNoon(11), `{"bytes": 1}`)
		wantNone(t, v.Get("/advice"), "looks idle")
		shop.Customer("other", "CNY", "0")
		ownerOf(shop, "other").Get("/advice").Want(http.StatusOK, "No usage to compare yet")
	})
}

func TestAdviceKeepsToTheLimitsAndEndsOnceItIsTaken(t *testing.T) {
	t.Parallel()
	shop := storetest.SQLite(t, "2026-04-01T00:00:00Z")
	shop.Publish("schedulerx", "azure-scheduler")
	shop.Customer("acme", "USD", "100000")
	create := func(id billing.ResourceID, product billing.ProductID, plan billing.PlanID, jobs string) {
		storetest.Must(shop.Store.CreateResource(shop.Ctx, accounting.NewResource{ID: id, Account: "acme", Product: product, Plan: plan, Attributes: billing.Data{"jobs": {Text: jobs}}}))
	}
	create("small", "schedulerx", "professional", "1000")
	create("large", "schedulerx", "professional", "1001")
	create("first", "azure-scheduler", "p10", "6")
	create("second", "azure-scheduler", "p10", "5")
	create("empty", "azure-scheduler", "p10", "0")
	shop.Skip("2026-05-03T12:00:00+08:00")
	shop.Send("small", "run", aprilNoon(2), `{"job": "too early", "times": 5000}`)
	shop.Send("small", "run", aprilNoon(3), `{"job": "a", "times": 10200}`)

	v := ownerOf(shop, "acme")
	page := v.Get("/advice").Want(http.StatusOK, "3 April 2026 to 2 May 2026", "Move small from Professional to Basic Saves $20.14", "Logging",
		"Move 3 job collections from P10 Premium to Standard Saves $126.00", "Move first from P10 Premium to Standard Costs $14.00 more",
		"Move second from P10 Premium to Free Costs the same", "empty looks idle", "$46.6")
	wantNone(t, page, "Move large", "first from P10 Premium to Free", "job collections from P10 Premium to Free", "first looks idle")
	page.Follow("Change the plan of small").Press("Basic").Want(http.StatusOK)
	wantNone(t, v.Get("/advice").Want(http.StatusOK, "Move small from Basic to Professional Costs $20.14 more"), "Saves $20.14")
}

func TestAdviceStopsAtItsBoundAndCanGoFurther(t *testing.T) {
	t.Parallel()
	shop := storetest.SQLite(t, adviceStart)
	shop.Publish("flink")
	shop.Customer("acme", "USD", "100000")
	for i := range 14 {
		shop.Resource(billing.ResourceID(fmt.Sprint("w", i)), "acme", "flink", "")
	}
	shop.Skip(shop.Now().Add(720 * time.Hour).Format(time.RFC3339))
	// 50,000 steps at 14 × 5 an hour are the hour that is running, and 713 before it.
	quick := storetest.Must(shop.Store.Advice(shop.Ctx, "acme", "flink", explore.Quick))
	shop.Want("the quick study", fmt.Sprint(quick.Cut, quick.Span.Length()), "true 713h0m0s")
	// An idle workspace is $0.18 an hour.
	further := ownerOf(shop, "acme").Get("/advice").Follow("Analyze more days").Want(http.StatusOK, "14 ways", "its share of the bills was $30.24")
	wantNone(t, further, "too much usage")
}
