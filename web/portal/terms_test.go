package portal_test

import (
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	. "meterbook/store/storetest"
	"meterbook/web/webtest"
	"meterbook/web/webtest/pdftest"
)

const saasBook = `product: saas
name: Mailer
resource: {en: project, plural: projects}
currency: USD
timezone: UTC
cycle: day
events: {sent: {n: number}, hush_call: {}}
meters: {emails: {event: sent, aggregate: sum, value: n}, calls: {event: hush_call, aggregate: count}}
charges:
  emails: {name: E-mails, quantity: emails, unit: e-mail, price: 0.01}
  hush: {name: Hush rate, quantity: emails + calls, unit: e-mail, price: 0.0037}
plans:
  free: {charges: [emails]}
  pro: {prepaid: {monthly: 20, terms: {12: 200}, maximum: 1, trial: 14d}}
  scale: {prepaid: {monthly: 90, maximum: 1}}
  team: {prepaid: {unit: {en: seat, plural: seats}, monthly: 12, terms: {12: 120}, maximum: 50}}
  hushed: {name: Hush deal, private: true, charges: [hush], features: {hush_line: true}, prepaid: {unit: hush, monthly: 7}}
renewal: {months: [1, 12], reminders: [-3], prorate: term, fall_back: free}
notes: [{text: Hush note, charges: [hush]}]
`

// saasSite has two accounts with 1,000 dollars and a project each, from 1 April. It leaves out some of the book's plans.
func saasSite(t *testing.T, without ...string) *webtest.Site {
	source := saasBook
	for _, plan := range without {
		source = regexp.MustCompile(`(?m)^  `+plan+`: .*\n`).ReplaceAllString(source, "")
	}
	s := SQLite(t, "2026-04-01T00:00:00Z")
	Must(s.Store.Publish(s.Ctx, Must(book.Load([]byte(source))), time.Time{}))
	for _, id := range []billing.AccountID{"acme", "other"} {
		s.Customer(id, "USD", "1000")
		s.Resource(billing.ResourceID(id)+"-app", id, "saas", "")
	}
	return webtest.Serve(s)
}

// crawl follows the links from a page, taking one of each kind of page, and hands over the text of each page and PDF.
func crawl(t *testing.T, v *webtest.Visitor, start string, check func(path, text string)) {
	values := regexp.MustCompile(`=[^&]*`)
	seen, queue := map[string]bool{}, []string{start}
	for ; len(queue) > 0; queue = queue[1:] {
		p := v.Get(queue[0]).Want(http.StatusOK)
		if p.Header.Get("Content-Type") == "application/pdf" {
			check(p.Path, pdftest.Text(t, p.Body))
		} else if p.IsHTML() {
			check(p.Path, p.Words()+Must(p.Find("select").Parent().Html()))
		}
		for _, a := range p.Find("a[href^='/']").EachIter() {
			link, _, _ := strings.Cut(a.AttrOr("href", ""), "#")
			if kind := values.ReplaceAllString(link, ""); !seen[kind] {
				seen[kind] = true
				queue = append(queue, link)
			}
		}
	}
}

func TestAFlatPlanFromTrialToFallBackNeverMentionsUnits(t *testing.T) {
	t.Parallel()
	site := saasSite(t, "team")
	owner := site.SignIn(site.Admit("acme", billing.Owner))
	form := owner.Get("/resources/acme-app").Follow("Switch to Pro").
		Want(http.StatusOK, "1 month $20.00", "12 months save 16% $200.00", "Free trial of 14 days")
	order := form.Press("Update the price", "trial", "on", "auto", "off").Press("Start the trial").Want(http.StatusOK, "Pro · Free trial of 14 days")
	owner.Get("/resources/acme-app").Want(http.StatusOK, "Trial · 14 days left")
	if strings.Contains(owner.Get("/buy?trial=on").Want(http.StatusOK, "Pay $20.00").Words(), "Free trial of") {
		t.Error("a second trial is offered")
	}

	sub := order.Follow("Manage your plan")
	sub.Follow("Upgrade or downgrade").Want(http.StatusOK, "Choose something else").
		Press("Update the price", "plan", "scale").Press("Confirm").Want(http.StatusOK, "Pro → Scale")
	sub.Follow("Upgrade or downgrade").Press("Update the price", "plan", "pro").Press("Update the price", "when", "next").
		Press("Schedule the change").Want(http.StatusOK, "The next renewal changes it to Pro").
		Press("Withdraw the change").Want(http.StatusOK, "has been withdrawn").
		Follow("Renew").Want(http.StatusOK, "Pay $90.00").Follow("Renew with a change").
		Press("Update the price", "plan", "pro").Press("Schedule the change")
	site.Send("acme-app", "sent", "", `{"n": 9000}`)
	site.Advance("2026-04-16T00:00:00Z")
	owner.Get("/notices").Want(http.StatusOK, "Your Mailer trial ends soon", "Your Mailer trial has ended", "1 resource continues on the plan Free")
	sub.Follow("Renew").Press("Update the price", "months", "12").Want(http.StatusOK, "$200.00 for 12 months").
		Press("Pay $200.00").Want(http.StatusOK, "Scale → Pro · 12 months")
	owner.Get(sub.Path).Want(http.StatusOK, "$200.00 for 12 months", "acme-app")

	units := regexp.MustCompile(`(?i).{0,40}\bunits?\b.{0,40}`)
	crawl(t, owner, "/", func(path, text string) {
		if found := units.FindString(text); found != "" {
			t.Errorf("%s says %q", path, found)
		}
	})
}

func TestTheStaffBuyChangeAndRenewAPrivatePlanThatNobodyElseSees(t *testing.T) {
	t.Parallel()
	site := saasSite(t)
	staff := site.SignIn(site.Admit("", billing.Billing))
	form := staff.Get("/admin/customers/acme").Follow("Buy a subscription")
	form.Press("Update the price", "plan", "hushed", "units", "1000").Want(http.StatusOK, "$6,000.00 short", "Record a transfer")
	sub := form.Press("Update the price", "plan", "hushed", "units", "10", "resources", "acme-app").
		Want(http.StatusOK, "New balance: $930.00").Press("Pay $70.00").Follow("acme-saas-1").Want(http.StatusOK, "acme-app")
	sub.Follow("Upgrade or downgrade").Press("Update the price", "units", "12").Want(http.StatusOK, "÷ 720 hours").Press("Pay $14.00")
	sub.Follow("Upgrade or downgrade").Press("Update the price", "plan", "team", "when", "next").Press("Schedule the change").
		Follow("Renew").Want(http.StatusOK, "Team · 12 seats", "$144.00")
	site.Send("acme-app", "sent", "", `{"n": 9000}`)
	site.Send("other-app", "sent", "", `{"n": 9000}`)
	site.Advance("2026-04-03T00:00:00Z")

	owner := site.SignIn(site.Admit("acme", billing.Owner))
	owner.Get("/resources/acme-app").Want(http.StatusOK, "Hush deal is a private plan", "Hush rate")
	owner.Get("/bills/"+site.Bills("acme")[0].ID.String()).Want(http.StatusOK, "Hush rate", "Hush note")
	if page := owner.Get("/subscriptions/acme-saas-1/change"); page.Find("[name=plan]").Length() != 1 || strings.Contains(page.Words(), "Withdraw") {
		t.Errorf("the customer is offered a way off the plan: %s", page.Words())
	}
	hidden := func(path, text string) {
		if found := regexp.MustCompile(`(?i).{0,40}(hush|0\.0037).{0,40}`).FindString(text); found != "" {
			t.Errorf("%s shows %q", path, found)
		}
	}
	for _, path := range []string{"/pricing", "/pricing/saas", "/advice", "/buy"} {
		hidden(path+", for its own customer,", owner.Get(path).Want(http.StatusOK).Words())
	}
	crawl(t, site.Visitor(), "/pricing", hidden)
	other := site.SignIn(site.Admit("other", billing.Owner))
	crawl(t, other, "/", hidden)
	owner.Get("/usage").Want(http.StatusOK, "Hush call")
	hidden("a misspelt plan", other.Get("/new-resource").Press("Create", "id", "x", "plan", "hashed").Want(http.StatusUnprocessableEntity).Words())
}
