package web_test

import (
	"testing"

	"github.com/chromedp/chromedp"

	"meterbook/web/internal/fixture"
	"meterbook/web/webtest"
)

func TestABrowserGoesFromSignInToAUsageRecord(t *testing.T) {
	site, owner := fixture.Warehouse(t, "100")
	site.Send("prod", "mapreduce", "", `{"core_seconds": 180000}`)
	site.Send("prod", "sql", "", `{"bytes": 1825361100.8, "owner": "<i>etl</i>",
		"statement": "SELECT DISTINCT n FROM (SELECT k, COUNT(v) AS n FROM t GROUP BY k) s ORDER BY n"}`)
	site.Send("prod", "sql", "2026-04-01T00:30:00+08:00", `{"bytes": 5, "failed": true}`)
	site.Advance("2026-04-02T12:00:00+08:00")

	b := site.Browser()
	b.SignIn(owner)
	b.Sees("¥76.235")
	b.Click("All bills")
	b.Sees("1 bill, ¥23.765")
	b.Choose("status", "unpaid")
	b.Sees("No matching bills")
	b.Choose("status", "paid")
	b.Click("1 April 2026")
	b.Sees("¥23.765", "2.55 GB × ¥0.30", "rounded down to 3 places")
	b.Click("See 1 query")
	b.Sees("Counted for SQL")
	b.Click("2 queries")
	b.Sees("¥0.765", "Failed queries are free")
	b.Click("1 Apr 2026, 00:00:00")
	b.Sees("<i>etl</i>", "1,825,361,100.8 × 1.5", "SELECT DISTINCT n FROM")
}

func TestABrowserBuysWithALiveQuoteAndATopUp(t *testing.T) {
	site, owner := fixture.Warehouse(t, "2000")
	b := site.Browser()
	b.SignIn(owner)
	b.Open("/buy")
	b.Sees("Pay ¥1,500.00")
	key := func() string {
		return webtest.Run(b, chromedp.Evaluate[string](`document.querySelector("[name=key]").value`))
	}
	first := key()
	b.Type("units", "11")
	b.Sees("Pay ¥1,650.00")
	site.Want("the key that a second click would send", key(), first)
	b.Type("units", "x")
	b.Sees("CU must be a whole number")
	b.Type("units", "20")
	b.Sees("20 CU × ¥150.00 × 1 month")
	b.Click("pay ¥1,000.00 by transfer")
	b.Click("Make a test payment")
	b.Sees("You are on Reserved", "1 May 2026, 00:00 (UTC+8)")

	b.Open("/resources/prod")
	b.Click("+1 month")
	b.Sees("Suspended: expired", "15 May 2026, 00:00 (UTC+8)")
}
