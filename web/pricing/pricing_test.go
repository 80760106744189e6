package pricing_test

import (
	"net"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"meterbook/billing/book"
	"meterbook/store/storetest"
	"meterbook/web"
	"meterbook/web/webtest"
)

func priceSite(t *testing.T, adjust ...func(*web.Config)) *webtest.Site {
	t.Parallel()
	shop := storetest.SQLite(t, "2026-04-01T00:00:00+08:00")
	shop.Publish("maxcompute-cn", "maxcompute", "flink", "schedulerx", "azure-scheduler", "starter")
	return webtest.Serve(shop, adjust...)
}

// calculate fills in fields, given as "a=1&b=2", that the form must have.
func calculate(t *testing.T, form *webtest.Page, typed string) *webtest.Page {
	t.Helper()
	var pairs []string
	for pair := range strings.SplitSeq(typed, "&") {
		name, text, _ := strings.Cut(pair, "=")
		if strings.HasSuffix(name, ".2") && form.Find("#row-2").Length() == 0 {
			form = form.Press("Add another")
		}
		if form.Find(`#calculator [name="`+name+`"]`).Length() != 1 {
			t.Fatalf("%s has no field %s", form.Path, name)
		}
		pairs = append(pairs, name, text)
	}
	return form.Press("Calculate", pairs...)
}

const fourKeywordQuery = "SELECT DISTINCT n FROM (SELECT k, COUNT(v) AS n FROM t GROUP BY k) s ORDER BY n"

func TestCalculatorsGiveTheWorkedExamples(t *testing.T) {
	const month = "days=30&standalone.1=100&distributed.1=10&workers.1=5&standalone_runs.1=50&distributed_runs.1=50" +
		"&standalone.2=50&distributed.2=2&workers.2=2&standalone_runs.2=50&distributed_runs.2=50"
	v := priceSite(t).Visitor()
	for _, c := range []struct{ product, typed, shows string }{
		{"maxcompute-cn", "stored=50 TB&compression=1", "Estimate ¥383.12|¥383.1168|Total 1 day ¥383.116"},
		{"maxcompute-cn", "stored=250 TB", "Size that is billed 50 TB|Estimate ¥383.12"},
		{"maxcompute-cn", "stored=508&compression=1&hours_stored=1", "Estimate ¥0.01|Minimum charge"},
		{"maxcompute-cn", "stored=100 MB&compression=1", "Estimate ¥0.01|Minimum charge"},
		{"maxcompute-cn", "stored=333,507,833,900&compression=1&hours_stored=15", "¥3.941792 × 15 ÷ 24|Total 1 day ¥2.463"},
		{"maxcompute-cn", "scanned=1,825,361,100.8&statement=" + fourKeywordQuery, "Keywords 4|Complexity 1.5|Estimate ¥0.76|Total 1 day ¥0.765"},
		{"maxcompute-cn", "scanned=7,352,600,872", "Total 1 day ¥2.054"},
		{"maxcompute-cn", "cores=100&hours=0.5", "50 core-hours|Estimate ¥23.00"},
		{"maxcompute-cn", "measure=by_tasks&tasks=50&hours=0.5", "50 core-hours|Estimate ¥23.00"},
		{"maxcompute-cn", "measure=by_log&core_minutes=432.33&stored=0.177 GB&compression=1", "¥3.314|¥0.01|Total 1 day ¥3.324"},
		{"maxcompute-cn", "downloaded=38,199,736", "Total 1 day ¥0.028"},
		{"maxcompute-cn", "days=30&processes=100", "Rounds that the job runs in 10|Reserved ¥1,500.00"},
		{"maxcompute-cn", "processes=100&udf=on", "Rounds that the job runs in 20"},
		// 500 GB of SQL is 150 a day, and a CU is 5 a day.
		{"maxcompute-cn", "scanned=500 GB&reserved=20", "Reserved Cheapest ¥100.00|the same as paying as you go at 30 CU"},
		{"maxcompute-cn", "stored=1,025 TB&compression=1", "range of the list prices. Ask for a quote."},
		{"maxcompute", "stored=50 TB&compression=1", "Estimate $58.61|Total 1 day $58.6076"},
		{"maxcompute", "scanned=1.7 GB&statement=" + fourKeywordQuery, "Total 1 day $0.1117"},
		{"maxcompute", "cores=100&hours=0.5", "Estimate $3.45"},
		{"flink", "region=singapore&cu.1=4&minutes.1=30&cu.2=2&minutes.2=30", "$0.27|$0.18|Estimate $0.45"},
		{"flink", "region=singapore", "Estimate $0.18"},
		{"flink", "created=30", "Estimate $0.09"},
		{"schedulerx", "standalone.1=8&distributed.1=2&workers.1=10&standalone.2=2&distributed.2=3&workers.2=5", "Job hosting 45 CU"},
		{"schedulerx", "standalone.1=204", "Basic Cheapest $3.94"},
		{"schedulerx", "standalone.1=5&distributed.1=3&workers.1=2&distributed_runs.1=48&second_delay.1=2&delay.1=10", "Job scheduling 3,173 CU"},
		{"schedulerx", month, "Basic Cheapest $118.20|Professional $722.40|$3.94|$20.14"},
		{"azure-scheduler", "collections=10", "Standard units 1 billing unit|Estimate $14.00"},
		{"azure-scheduler", "collections=11", "Standard units 2 billing units"},
		{"azure-scheduler", "collections=21", "Standard units 3 billing units"},
		{"azure-scheduler", "collections=101", "P10 Premium Cheapest $140.00"},
		{"azure-scheduler", "collections=10,001", "P10 units 2 billing units|Ask us to raise a limit"},
		{"azure-scheduler", "collections=5,001", "P20 units 2 billing units"},
		{"azure-scheduler", "collections=2&jobs=6&runs_per_hour=60&outbound_auth=on", "Jobs: 6, but the plan allows 5|60, but the plan allows 1" +
			"|Outbound authentication is not in the plan|can have 1 job collection on this plan"},
	} {
		calculate(t, v.Get("/pricing/"+c.product).Follow("Reset"), c.typed).Want(http.StatusOK, strings.Split(c.shows, "|")...)
	}
}

func TestPricesArePublicInBothLanguages(t *testing.T) {
	v := priceSite(t).Visitor()
	list := v.Get(v.Get("/login").Find("header a[href*=pricing]").AttrOr("href", ""))
	list.Follow("MaxCompute (China)").Want(http.StatusOK, "First 100 GB ¥0.0192 per GB", "Above 102,400 GB ¥0.006 per GB",
		"at least ¥0.01", "¥150.00 per CU a month", "by 06:00 the next day", "Uploads and internal downloads are free")
	list.Follow("Flink").Want(http.StatusOK, "UAE (Dubai) $0.0854", "China (Zhangjiakou) Closed $0.05")
	v.Header.Set("Accept-Language", "zh")
	for _, link := range list.Find("main .foot a").EachIter() {
		v.Get(link.AttrOr("href", "")).Want(http.StatusOK, "预估费用", "费用曲线")
	}
	for _, path := range []string{"/pricing/nothing", "/pricing/flink?version=2", "/pricing/flink?version=x"} {
		v.Get(path).Want(http.StatusNotFound)
	}
}

func TestPricesNameTheirVersion(t *testing.T) {
	s := priceSite(t)
	dearer := strings.Replace(storetest.Must(book.Sample("flink")).Source, "新加坡}, rates: {cu_hour: 0.09}", "新加坡}, rates: {cu_hour: 0.2}", 1)
	dearer, _, _ = strings.Cut(dearer, "examples:")
	storetest.Must(s.Store.Publish(s.Ctx, storetest.Must(book.Load([]byte(dearer))), s.Now().Add(24*time.Hour)))
	v := s.Visitor()
	v.Get("/pricing").Want(http.StatusOK, "New prices coming")
	next := v.Get("/pricing/flink").Want(http.StatusOK, "Estimate $0.54", "New prices apply from 2 April 2026, 00:00 (UTC+8)").Follow("See version 2")
	calculate(t, next, "cu.1=1").Want(http.StatusOK, "not in effect yet", "Estimate $0.60")
	s.Advance("2026-04-02T00:00:00+08:00")
	v.Get("/pricing/flink?version=1").Want(http.StatusOK, "have been replaced", "Estimate $0.54").Follow("today's prices").Want(http.StatusOK, "Estimate $1.20")
}

func TestACalculatorKeepsWhatWasTypedAndCanBeShared(t *testing.T) {
	s := priceSite(t)
	form := s.Visitor().Get("/pricing/maxcompute-cn").Follow("Reset")
	wrong := calculate(t, form, "stored=lots&compression=0&scanned=2 GB").Want(http.StatusOK, "No estimate yet", "Enter a size, like 500 MB", "The minimum is 1.")
	s.Want("what was typed", wrong.Find("[name=stored]").AttrOr("value", "")+wrong.Find("[name=scanned]").AttrOr("value", ""), "lots2 GB")

	const statement = "select '<b>JOIN</b>'  from t join u -- ORDER BY\ngroup  by k"
	shared := calculate(t, form, "scanned=10 GB&statement="+statement)
	s.Want("the address", shared.Path, "/pricing/maxcompute-cn?"+url.Values{"scanned": {"10 GB"}, "statement": {statement}}.Encode())
	opened := s.Visitor().Get(shared.Path).Want(http.StatusOK, "Estimate ¥3.00", "20 GB ¥6.00 ¥50.00")
	s.Want("the statement", opened.Find("pre").Text(), statement)
	s.Want("the marks", opened.Find("pre *").Text(), "joingroup  by")

	calculate(t, form, "scanned=1 GB&statement="+strings.Repeat("a JOIN ", 4000)).Want(http.StatusOK, "Estimate ¥1.20", "too long to share")
	calculate(t, form, "statement="+strings.Repeat("a JOIN ", 5000)).Want(http.StatusOK, "longer than 32,768 bytes")

	two := calculate(t, s.Visitor().Get("/pricing/flink"), "cu.1=4&cu.2=1").Want(http.StatusOK, "Estimate $0.63")
	two.Press("Remove Level 1").Want(http.StatusOK, "Estimate $0.27")
}

func TestPricesLimitEachClient(t *testing.T) {
	_, loopback, _ := net.ParseCIDR("127.0.0.0/8")
	s := priceSite(t, func(c *web.Config) { c.TrustedProxies = []*net.IPNet{loopback} })
	v, served := s.Visitor(), 0
	v.Header.Set("X-Forwarded-For", "2001:db8::1")
	for ; served < 2000 && v.Get("/pricing/nothing").Status != http.StatusTooManyRequests; served++ {
	}
	if served < 200 || served == 2000 {
		t.Errorf("%d requests were served before the first refusal", served)
	}
	v.Header.Set("X-Forwarded-For", "2001:db8:1::1")
	v.Get("/pricing").Want(http.StatusOK)
}

func TestACalculatorFollowsTheTyping(t *testing.T) {
	b := priceSite(t).Browser()
	b.Open("/pricing/maxcompute-cn?blank-form=1")
	b.Type("stored", "250 TB")
	b.Sees("¥383.12", "Size that is billed 50 TB")
	b.Choose("measure", "by_log")
	b.Sees("Core-minutes")
	b.Type("core_minutes", "x")
	b.Sees("Enter a number")
	b.Type("core_minutes", "3k")
	b.Sees("¥406.12")
	b.Click("Link to this estimate")
	b.Sees("¥406.12", "Core-minutes")
}
