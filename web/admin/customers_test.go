package admin_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
	"meterbook/web"
	"meterbook/web/webtest"
)

const consoleStart = "2026-04-01T00:00:00Z"

// consoleOf serves a shop that sells the starter book, and signs in one of the billing staff.
func consoleOf(s *Shop, adjust ...func(*web.Config)) (*webtest.Site, *webtest.Visitor) {
	s.Publish("starter")
	site := webtest.Serve(s, adjust...)
	return site, site.SignIn(site.Admit("", billing.Billing))
}

// doubleClick sends a form twice, and returns the second answer.
func doubleClick(form *webtest.Page, button string, pairs ...string) *webtest.Page {
	form.Press(button, pairs...).Want(http.StatusOK)
	return form.Press(button, pairs...)
}

func TestStaffCreateFindAndFundACustomer(t *testing.T) {
	Each(t, consoleStart, func(t *testing.T, s *Shop) {
		_, staff := consoleOf(s)
		s.Customer("other", "USD", "0")
		form := staff.Get("/admin/customers").Follow("New customer")
		form.Press("Create", "id", "other", "name", "Acme", "email", "pay@example.com").Want(http.StatusConflict, "is already in use")
		form.Press("Create", "id", "a/c me", "name", "<Acme>", "email", "pay@example.com").Want(http.StatusOK, "has been created")
		found := staff.Get("/admin/customers").Press("Search", "q", "ACME")
		s.Want("rows found", found.Find("tbody tr").Length(), "1")
		customer := found.Follow("<Acme>")

		preview := func(link string, pairs ...string) *webtest.Page {
			return customer.Follow(link).Press("Show a preview", pairs...)
		}
		var transfer *webtest.Page
		s.Unchanged(func() {
			preview("Record a transfer", "amount", "1,5").Want(http.StatusOK, "must be a number")
			transfer = preview("Record a transfer", "amount", "1,200").Want(http.StatusOK, "Current balance $0.00 Transfer +$1,200.00 New balance $1,200.00")
		})
		doubleClick(transfer, "Record $1,200.00", "note", "Wire 17").Want(http.StatusOK, "has been recorded")
		doubleClick(preview("Grant credit", "amount", "50", "expires_at", "2026-04-10"), "Grant $50.00").Want(http.StatusOK, "$1,250.00")
		preview("Record a payout", "amount", "1201").Want(http.StatusOK, "only $1,200.00 in cash")
		doubleClick(preview("Record a payout", "amount", "200"), "Deduct $200.00").Follow("Transactions").Want(http.StatusOK, "Wire 17", "11 April 2026, 00:00")
		s.Advance("2026-04-10T23:59:00Z")
		s.WantBalance("a/c me", "1050")
		s.Advance("2026-04-11T00:00:00Z")
		s.WantBalance("a/c me", "1000")
	})
}

func TestStaffDiscountVoidAndCorrect(t *testing.T) {
	Each(t, consoleStart, func(t *testing.T, s *Shop) {
		_, staff := consoleOf(s)
		s.Customer("acme", "USD", "100")
		customer := staff.Get("/admin/customers/acme")
		terms := customer.Follow("Details and terms")
		terms.Press("Save", "discount", "101").Want(http.StatusUnprocessableEntity, "must be a percentage")
		terms.Press("Save", "discount", "10", "tax_rate", "20", "credit_limit", "50").Want(http.StatusOK, "10% discount · 20% tax · Credit limit $50.00")
		customer.Follow("New resource").Press("Create", "id", "app").Want(http.StatusOK, "has been created")
		s.Send("app", "request", "2026-04-01T00:10:00Z", `{"calls": 101000}`)
		s.Send("app", "request", "2026-04-01T00:20:00Z", `{"calls": 50000}`)
		s.Advance("2026-04-02T02:00:00Z")
		s.WantBalance("acme", "-35") // (100 + 25) × 0.9 × 1.2
		s.Want("overdue within its credit limit", s.Account("acme").IsOverdue(), "false")

		bill := staff.Get("/admin/customers/acme").Follow("All bills").Follow("1 April 2026").Want(http.StatusOK, "$135.00", "First 100,000")
		void := bill.Follow("All 2 usage records").Follow("00:20:00").Follow("Void this record").Want(http.StatusOK, "$135.00 The period without it $108.00 Difference −$27.00")
		void.Press("Void the record", "reason", " ").Want(http.StatusUnprocessableEntity, "Reason is missing")
		doubleClick(void, "Void the record", "reason", "Sent twice").Want(http.StatusOK, "Voided by the operator")
		s.Advance("2026-04-02T03:00:00Z")

		correct := bill.Follow("Correct this bill")
		correct.Press("Show a preview", "amount", "91").Want(http.StatusOK, "only $90.00 before tax")
		back := correct.Press("Show a preview", "amount", "10").Want(http.StatusOK, "so far $108.00", "−$2.00 New total for the period $96.00")
		doubleClick(back, "Return $12.00", "reason", "Outage").Want(http.StatusOK, "Outage")
		correct.Press("Show a preview", "amount", "5", "direction", "more").Press("Charge $6.00 more", "reason", "Support").Want(http.StatusOK)
		s.Want("the bills", s.Totals("acme"), "135 -27* -12* 6*")
		staff.Get("/admin").Want(http.StatusOK, "Revenue this month $85.00", "Prepaid cash held $0.00", "Amount owed $2.00")
	})
}

func TestStaffRaiseALimitAndManageAResource(t *testing.T) {
	Each(t, consoleStart, func(t *testing.T, s *Shop) {
		_, staff := consoleOf(s)
		s.Publish("azure-scheduler")
		s.Customer("acme", "USD", "100")
		s.Resource("first", "acme", "azure-scheduler", "free")
		s.Resource("second", "acme", "azure-scheduler", "")
		staff.Get("/admin/resources/second").Want(http.StatusOK, "can have 1 on the plan Free")

		terms, limit := staff.Get("/admin/customers/acme/terms"), "azure-scheduler/free/max_resources"
		terms.Press("Raise the limit", "limit", limit, "value", "1").Want(http.StatusUnprocessableEntity, "greater than the plan's limit of 1")
		terms = doubleClick(terms, "Raise the limit", "limit", limit, "value", "2")
		s.Want("raised limits", s.Account("acme").Raised, "[{azure-scheduler free max_resources 2}]")
		resource := staff.Get("/admin/resources/second").Press("Switch to Free").Want(http.StatusOK, "The plan has been changed")
		terms.Press("Remove")
		s.Want("raised limits", s.Account("acme").Raised, "[]")

		resource = doubleClick(resource, "Suspend")
		s.WantState("second", billing.Suspended)
		release := resource.Press("Resume").Follow("Release this")
		s.WantState("second", billing.Active)
		release.Press("Release permanently", "name", "first").Want(http.StatusUnprocessableEntity, "does not match")
		release.Press("Release permanently", "name", "second").Want(http.StatusOK, "has been released")
		s.WantState("second", billing.Released)
	})
}

func TestStaffPostponeARelease(t *testing.T) {
	Each(t, consoleStart, func(t *testing.T, s *Shop) {
		_, staff := consoleOf(s)
		s.Customer("acme", "USD", "49")
		buySeats(s, "seats", "acme", 1, false)
		s.Resource("app", "acme", "api", "team")
		s.Advance("2026-05-02T00:00:00Z")
		resource := staff.Get("/admin/resources/app").Want(http.StatusOK, "Resources will be released on 31 May 2026")
		resource.Press("Postpone", "until", "2026-05-20").Want(http.StatusUnprocessableEntity, "must be after")
		doubleClick(resource, "Postpone", "until", "2026-06-09").Want(http.StatusOK, "Resources will be released on 10 June 2026, 00:00")
		s.Advance("2026-06-09T23:00:00Z")
		s.WantState("app", billing.Suspended)
		s.Advance("2026-06-10T00:00:00Z")
		s.WantState("app", billing.Released)
	})
}

func TestStaffViewAPortalMarkedAndReadOnly(t *testing.T) {
	t.Parallel()
	s := SQLite(t, consoleStart)
	site, staff := consoleOf(s)
	for _, id := range []billing.AccountID{"acme", "other"} {
		s.Customer(id, "USD", "100")
		Must(s.Store.CreateResource(s.Ctx, accounting.NewResource{ID: billing.ResourceID(id + "-app"), Account: id, Product: "api"}))
	}
	staff.Get("/bills").Want(http.StatusForbidden)
	const mark = "You are viewing the portal as acme."
	home := staff.Get("/admin/customers/acme").Press("View their portal").Want(http.StatusOK, mark, "$100.00")
	for _, link := range home.Find(".menu nav a").EachIter() {
		staff.Get(link.AttrOr("href", "")).Want(http.StatusOK, mark)
	}
	staff.Get("/resources/other-app").Want(http.StatusNotFound, mark)
	s.Want("forms on a resource's page, besides the way back", staff.Get("/resources/acme-app").Find("main form").Length(), "1")
	s.Unchanged(func() {
		form := url.Values{"csrf": {home.Find("[name=csrf]").AttrOr("value", "")}, "name": {"acme-app"}, "amount": {"5"}}
		staff.Post("/resources/acme-app/release", form).Want(http.StatusForbidden)
		staff.Post("/top-up/pretend", form).Want(http.StatusForbidden)
	})
	s.Want("the mark in the console", strings.Contains(staff.Get("/admin/customers/other").Want(http.StatusOK).Words(), mark), "false")
	staff.Get("/admin/audit?account=acme").Want(http.StatusOK, "portal.view")
	s.Want("the way back", home.Press("Back to the console").Path, "/admin/customers/acme")
	staff.Get("/bills").Want(http.StatusForbidden)

	customer := site.SignIn(site.Admit("other", billing.Owner))
	customer.Client.Jar.SetCookies(Must(url.Parse(site.URL)), []*http.Cookie{{Name: "meterbook_viewing", Value: "acme"}})
	customer.Get("/resources/acme-app").Want(http.StatusNotFound)
}
