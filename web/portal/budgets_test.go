package portal_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/budget"
	"meterbook/billing/notice"
	"meterbook/store/storetest"
	"meterbook/web/webtest"
)

func budgetNotices(shop *storetest.Shop) string {
	var all []string
	for _, n := range shop.Notices("acme", notice.BudgetReached, notice.BudgetForecast) {
		all = append(all, fmt.Sprintf("%s %d%% %s", n.Facts.Month, n.Facts.Percent, n.Facts.Spent))
	}
	return strings.Join(all, ", ")
}

func TestABudgetWarnsOnceAMonthAtEachMark(t *testing.T) {
	storetest.Each(t, "2026-04-25T00:00:00+08:00", func(_ *testing.T, shop *storetest.Shop) {
		shop.Publish("maxcompute-cn")
		shop.Customer("acme", "CNY", "10000")
		shop.Resource("p", "acme", "maxcompute-cn", "")
		v := ownerOf(shop, "acme")
		v.Get("/budgets").Want(http.StatusOK, "No budget yet").Press("Save", "amount", "130", "percents", "100%，50 50")
		// Each day's job costs ¥23, and is billed at 03:00 the next day.
		work := func(days ...int) {
			for _, day := range days {
				shop.Advance(storetest.Time(aprilNoon(1)).AddDate(0, 0, day-1).Format("2006-01-02T15:04:05Z07:00"))
				shop.Send("p", "mapreduce", "", `{"core_seconds": 180000}`)
			}
		}
		work(25, 26, 27)
		shop.Want("after two bills", budgetNotices(shop), "2026-04 0% 138")
		v.Get("/budgets").Want(http.StatusOK, "Whole account Forecast to exceed", "¥69.00 53% of the budget", "¥138.00 106% of the budget", "Notices: 50%, 100%")
		work(28, 29, 30)
		shop.Want("after five", budgetNotices(shop), "2026-04 0% 138, 2026-04 50% 69")
		work(31, 32, 33, 34, 35)
		const both = "2026-04 0% 138, 2026-04 50% 69, 2026-04 100% 138, 2026-05 0% 713, 2026-05 50% 69"
		shop.Want("in May", budgetNotices(shop), both)
		v.Get("/notices").Want(http.StatusOK, "100% of the budget is spent", "April 2026 has reached ¥138.00, against a budget of ¥130.00. This budget does not stop service.", "May 2026 will total ¥713.00")

		v.Get("/budgets").Press("Remove").Want(http.StatusOK, "No budget yet")
		work(36, 37, 38)
		shop.Want("without a budget", budgetNotices(shop), both)
	})
}

func TestAProductsBudgetCountsOnlyThatProduct(t *testing.T) {
	t.Parallel()
	shop := storetest.SQLite(t, adviceStart)
	shop.Publish("maxcompute", "flink")
	shop.Customer("acme", "USD", "1000")
	shop.Resource("p", "acme", "maxcompute", "")
	shop.Resource("w", "acme", "flink", "")
	shop.OK(shop.Store.SetBudget(shop.Ctx, "acme", budget.Budget{Product: "maxcompute", Amount: storetest.Money("6.90"), Percents: []int64{50, 51}}))
	shop.Send("p", "mapreduce", "", `{"core_seconds": 180000}`)
	shop.Advance(aprilNoon(2))
	shop.Want("the notices", budgetNotices(shop), "2026-04 50% 3.45")
}

func TestTheBudgetFormRefusesWhatMakesNoSense(t *testing.T) {
	t.Parallel()
	s := webtest.Serve(storetest.SQLite(t, adviceStart))
	s.Publish("flink", "maxcompute-cn")
	s.Customer("acme", "USD", "0")
	v := s.SignIn(s.Admit("acme", billing.Owner))
	form := v.Get("/budgets")
	for _, c := range [][3]string{
		{"amount", "0", "must be greater than zero"}, {"amount", "1,5", "must be a number"}, {"amount", ",500", "must be a number"},
		{"amount", "1000,500", "must be a number"}, {"product", "nothing", "no published price book"},
		{"percents", "half", "must be whole numbers"}, {"percents", "1001", "from 1 to 1000"}, {"percents", "1 2 3 4 5 6 7 8 9 10 11", "more than 10"},
	} {
		pairs := []string{c[0], c[1], "amount", "100"}
		form.Press("Save", pairs...).Want(http.StatusUnprocessableEntity, c[2], "No budget yet")
	}
	form.Press("Save", "amount", "100", "product", "maxcompute-cn").Want(http.StatusConflict, "sold in CNY")

	saved := form.Press("Save", "amount", "1,000", "product", "flink", "percents", "75", "forecast", "").Want(http.StatusOK, "$1,000.00", "Notices: 75% Change")
	changed := saved.Follow("Change").Press("Save", "amount", "5").Want(http.StatusOK, "$5.00", "Notices: 75% Change")
	wantNone(t, changed, "$1,000.00")

	viewer := s.SignIn(s.Admit("acme", billing.Viewer))
	seen := viewer.Get("/budgets").Want(http.StatusOK, "$5.00")
	viewer.Post("/budgets/remove", url.Values{"product": {"flink"}, "csrf": {seen.Find("[name=csrf]").AttrOr("value", "")}}).Want(http.StatusForbidden)
}
