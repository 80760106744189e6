package portal_test

import (
	"net/http"
	"net/url"
	"testing"

	"meterbook/billing"
	"meterbook/billing/subscription"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
	"meterbook/web/internal/fixture"
	"meterbook/web/webtest"
)

func reserve(site *webtest.Site, id billing.SubscriptionID) {
	Must(site.Store.Purchase(site.Ctx, accounting.Purchase{ID: id, Account: "acme", Product: "maxcompute-cn", Plan: "reserved", Units: 10, Months: 1}))
}

func wantBalance(site *webtest.Site, want string) {
	site.T.Helper()
	if got := site.Account("acme").Balance(); got != Money(want) {
		site.T.Errorf("balance = %s, want %s", got, want)
	}
}

func TestADoubleClickBuysOnce(t *testing.T) {
	site, owner := fixture.Warehouse(t, "5000")
	quote := site.SignIn(owner).Get("/buy").Press("Update the price", "units", "1,0").Want(http.StatusOK, "CU must be a whole number").
		Press("Update the price", "units", "10", "auto", "on")
	for range 2 {
		quote.Press("Pay ¥1,500.00").Want(http.StatusOK, "O-000001")
	}
	wantBalance(site, "3500")
	if all := Must(site.Store.Subscriptions(site.Ctx, accounting.SubscriptionFilter{}, billing.Paging{})).Items; len(all) != 1 || all[0].Renewal != subscription.Auto {
		t.Errorf("want one subscription that renews itself, got %+v", all)
	}
}

func TestAnOrderChargesWhatWasShownOrAsksAgain(t *testing.T) {
	site, owner := fixture.Warehouse(t, "5000")
	reserve(site, "cu")
	site.Advance("2026-04-15T23:00:00+08:00")
	v := site.SignIn(owner)
	v.Get("/subscriptions/cu/change?units=9").Want(http.StatusOK, "requires at least 10 units")
	stale := v.Get("/subscriptions/cu/change?units=20").Want(http.StatusOK, "361", "¥752.084")

	site.Advance("2026-04-16T00:30:00+08:00")
	fresh := stale.Press("Pay").Want(http.StatusConflict, "Nothing was charged", "360")
	wantBalance(site, "3500")
	fresh.Press("Pay ¥750.00").Want(http.StatusOK, "Upgrade · 10 → 20 CU").Follow("O-000002").Want(http.StatusOK, "From cash ¥750.00")

	site.Advance("2026-04-21T00:00:00+08:00")
	v.Get("/subscriptions/cu/change?units=10").Press("Confirm, and get ¥500.00 back").Want(http.StatusOK, "Refund to the balance")
	wantBalance(site, "3250")
}

func TestAnOpenRenewalFormDoesNotRenewAgainAfterTheJobHas(t *testing.T) {
	site, owner := fixture.Warehouse(t, "5000")
	reserve(site, "cu")
	Must(site.Store.SetRenewal(site.Ctx, "cu", subscription.Auto, 1))
	form := site.SignIn(owner).Get("/renew?id=cu").Want(http.StatusOK, "1 June 2026")
	site.Advance("2026-04-22T08:00:00+08:00")
	form.Press("Pay").Want(http.StatusConflict, "Nothing was charged", "1 July 2026")
	wantBalance(site, "2000")
}

func TestManySubscriptionsAreManagedAtOnce(t *testing.T) {
	site, owner := fixture.Warehouse(t, "8999")
	reserve(site, "a")
	site.Advance("2026-04-10T00:00:00+08:00")
	reserve(site, "b")
	site.Advance("2026-04-30T09:00:00+08:00")
	v := site.SignIn(owner)
	list := v.Get("/subscriptions").Want(http.StatusOK, "Manual (2)", "15 hours left", "Next reminder: 3 May 2026, 08:00")
	list.Press("Set to automatic").Want(http.StatusUnprocessableEntity, "Select 1 to 100 rows first")
	list.Press("Set to automatic", "id", "a", "id", "b").
		Want(http.StatusConflict, "too close to the expiry of a", "Manual (1)", "Automatic (1)", "Next attempt to renew for 1 month: 1 May 2026, 08:00")

	list.Press("Renew now", "id", "a", "id", "b", "months", "2").Want(http.StatusOK, "¥1.00 short").
		Follow("Top up").Press("Make a test payment").Press("Pay ¥6,000.00").Want(http.StatusOK, "O-000003", "O-000004")
	wantBalance(site, "0")
}

func TestTheDebtIsOnEveryPageUntilItIsPaid(t *testing.T) {
	site, owner := fixture.Warehouse(t, "3")
	site.Send("prod", "mapreduce", "", `{"core_seconds": 180000}`)
	site.Advance("2026-04-02T04:00:00+08:00")
	v := site.SignIn(owner)
	for _, path := range []string{"/", "/bills", "/orders", "/resources/prod"} {
		v.Get(path).Want(http.StatusOK, "overdue by ¥20.00", "service stops on 3 April 2026, 03:00 (UTC+8)")
	}
	v.Get("/new-resource").Press("Create the project", "id", "more").Want(http.StatusConflict, "The account is overdue by ¥20.00")

	v.Get("/resources").Press("+1 day").Want(http.StatusOK, "Suspended: overdue", "Resources will be released on 17 April 2026, 03:00")
	v.Get("/top-up").Press("Make a test payment", "amount", "1,5").Want(http.StatusUnprocessableEntity, "Amount in CNY must be a number").
		Press("Make a test payment", "amount", "20").Want(http.StatusOK, "+¥20.00")
	v.Get("/resources").Want(http.StatusOK, "Active")
	inbox := v.Get("/notices").Want(http.StatusOK, "service resumed", "service suspended", "Unread")
	if read := inbox.Press("Mark all as read"); read.Find("main .badge").Length() > 0 {
		t.Error("a notice is still marked as new")
	}
}

func TestAResourceIsCreatedAndReleasedByItsName(t *testing.T) {
	site, owner := fixture.Warehouse(t, "0")
	const name = "a/b?c=<d>%20 项目"
	v := site.SignIn(owner)
	form := v.Get("/new-resource")
	form.Press("Create the project", "id", "prod").Want(http.StatusConflict, "The name prod is already in use")
	form.Press("Create the project", "id", name, "plan", "reserved").Want(http.StatusConflict, "needs an active subscription")
	dialog := form.Press("Create the project", "id", name, "region", "shanghai").Want(http.StatusOK, name, "China (Shanghai)").
		Follow("Release this project").Want(http.StatusOK, "deletes all its data")
	dialog.Press("Release permanently", "name", "prod").Want(http.StatusUnprocessableEntity, "Name does not match")
	dialog.Press("Release permanently", "name", name).Want(http.StatusOK, "Released on 1 April 2026")
}

func TestABlockedPlanChangeListsEveryReason(t *testing.T) {
	t.Parallel()
	v := webtest.Demo(t).SignIn("harbor@example.com")
	v.Get("/resources/harbor-reports").Press("Switch to", "plan", "free").Want(http.StatusConflict,
		"Jobs: 6, but the plan allows 5", "60, but the plan allows 1", "Outbound authentication is not in the plan", "An account can have 1 on the plan Free")
}

func TestOnlyASandboxHasPretendMoneyAndAClock(t *testing.T) {
	t.Parallel()
	site := webtest.Serve(SQLite(t, ""))
	site.Customer("acme", "CNY", "0")
	v := site.SignIn(site.Admit("acme", billing.Owner))
	page := v.Get("/top-up").Want(http.StatusOK, "Bank transfer")
	if page.Find("form[action='/top-up/pretend'], form[action='/clock']").Length() > 0 {
		t.Error("a real database offers a sandbox's forms")
	}
	form := url.Values{"csrf": {page.Find("[name=csrf]").AttrOr("value", "")}, "amount": {"5"}, "by": {"day"}, "from": {fixture.April}}
	v.Post("/top-up/pretend", form).Want(http.StatusConflict, "only in a sandbox")
	v.Post("/clock", form).Want(http.StatusForbidden)
	form.Del("csrf")
	v.Post("/logout", form).Want(http.StatusForbidden)
	wantBalance(site, "0")
}

func TestAFailedRenewalShowsOnTheOverviewAndInTheList(t *testing.T) {
	site := webtest.Demo(t)
	v := site.SignIn("haixing@example.com")
	v.Get("/").Want(http.StatusOK, "routing-reserved could not be renewed from the balance")
	v.Get("/subscriptions").Want(http.StatusOK, "Renewal failed")
}
