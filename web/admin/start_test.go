package admin_test

import (
	"net/http"
	"os/exec"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"meterbook/billing"
	"meterbook/billing/tax"
	"meterbook/store/accounting"
	"meterbook/store/storetest"
	"meterbook/web/webtest"
)

func TestFromAnEmptyDatabaseToAFirstBill(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("curl"); err != nil {
		storetest.Lacking(t, "curl is not installed")
	}
	site := webtest.Serve(storetest.SQLite(t, "2026-03-30T10:00:00Z"))
	b := site.Browser()
	text := func(selector string) string {
		return webtest.Run(b, chromedp.Evaluate[string](`document.querySelector("`+selector+`").textContent`))
	}
	b.Open("/setup/" + string(storetest.Must(site.Store.SetupLink(site.Ctx))))
	b.Type("email", "owner@example.com")
	b.Type("password", webtest.Password)
	b.Click("Create the admin")

	b.Click("Enter your details")
	b.Type("name", "Example Cloud")
	b.Click("Save")
	b.Click("Create a product")
	b.Click("Create the draft")
	b.Type("charges/transfer/price", "0.2")
	b.Click("Save the draft")
	b.Sees("now costs something else")
	b.Click("Review and publish")
	b.Click("Update all")
	b.Sees("The first version takes effect immediately")
	b.Click("Publish version 1")

	b.Click("Create a key")
	b.Type("name", "service")
	b.Click("Create the key")
	b.Sees("Copy your new key now")
	key := text(".secret pre")
	b.Click("Get started")
	b.Click("Add a customer")
	b.Type("id", "acme")
	b.Type("name", "Acme")
	b.Type("email", "acme@example.com")
	b.Click("Create the customer")
	b.Sees("The customer has been created")
	b.Click("Get started")
	b.Click("Create the resource")
	b.Type("id", "shop")
	b.Click("Create the project")
	b.Sees("The resource has been created")
	b.Click("Get started")

	b.Sees("Waiting for the event")
	request := exec.CommandContext(site.Ctx, "sh", "-c", text("#request"))
	request.Env = append(request.Environ(), "API_KEY="+key, "no_proxy=127.0.0.1")
	if answer, err := request.CombinedOutput(); err != nil || !strings.Contains(string(answer), `"accepted":1`) {
		t.Fatalf("%v: %s", err, answer)
	}
	b.Sees("An event has arrived: request for shop")
	b.Click("+1 day")
	b.Click("See the bill")
	b.Sees("API calls", "$127.00") // 100,000 × 0.001 + 50,000 × 0.0005 + 10 GB × 0.2.
}

func TestTheKindOfBusinessChoosesTheSampleAndTheSteps(t *testing.T) {
	t.Parallel()
	site := webtest.Serve(storetest.SQLite(t, "2026-03-30T10:00:00Z"))
	owner := site.SignIn(site.Admit("", billing.Owner))
	for _, c := range []struct{ kind, sample, has, lacks string }{
		{"An API, paid in advance", "llm", "The serve check", "Tax rules"},
		{"Subscriptions", "saas", "Sign-ups", "The first bill"},
		{"Hosting", "vps", "Your customers", "A subscription"},
		{"Fees on transactions", "payments", "Tax rules", "The serve check"},
		{"Something else", "starter", "An event", "Getting paid"},
	} {
		owner.Get("/admin/start").Press(c.kind)
		page := owner.Get("/admin/start")
		if steps := page.Find(".checklist h2").Text(); !strings.Contains(steps, c.has) || strings.Contains(steps, c.lacks) {
			t.Errorf("%s has the steps %s", c.kind, steps)
		}
		site.Want(c.kind, page.Follow("Create a product").Find("[name=sample] [selected]").AttrOr("value", ""), c.sample)
	}
	owner.Get("/admin/start").Press("Hosting", "kind", "bakery").Want(http.StatusUnprocessableEntity, "is not one of the choices")
}

func TestTheStepsOfEachKindTickThemselvesOff(t *testing.T) {
	t.Parallel()
	site := webtest.Serve(storetest.SQLite(t, "2026-03-31T10:00:00Z"))
	owner := site.SignIn(site.Admit("", billing.Owner))
	undone := func(kind string) (steps []string) {
		for _, h := range owner.Get("/admin/start").Press(kind).Find(".checklist h2:not(:has(.good))").EachIter() {
			steps = append(steps, strings.Join(strings.Fields(h.Text())[1:], " "))
		}
		return steps
	}
	site.Publish("llm", "saas")
	owner.Get("/admin/start").Press("Hosting").Follow("Import customers").Want(http.StatusOK, "Spreadsheet")
	owner.Get("/admin/start").Follow("Enter bank details").Press("Save", "name", "Example Cloud", "transfer", "Example Bank, 000")
	site.Customer("acme", "USD", "0")
	site.Resource("chat", "acme", "llm", "")
	site.Want("an API", undone("An API"), "[An API key A first payment An event The serve check The first bill]")
	owner.Get("/admin/start").Want(http.StatusOK, "/api/v1/resources/chat'", `"serve": false, "why_not": ["no_funds"]`).
		Follow("Record a transfer").Want(http.StatusOK)
	site.TopUp("acme", "100")
	owner.Get("/admin/start").Want(http.StatusOK, `"serve": true, "why_not": []`)
	site.Want("subscriptions", undone("Subscriptions"),
		"[Tax rules Optional Sign-ups Optional A subscription An API key An event The serve check The first invoice]")
	owner.Get("/admin/start").Follow("Buy a subscription").Want(http.StatusOK)

	storetest.Must(site.Store.EditTaxRules(site.Ctx, func(tax.Rules) (tax.Rules, error) {
		return tax.Rules{{Category: "outside_scope"}}, nil
	}))
	site.OK(site.Store.SetSignUpURL(site.Ctx, "https://app.example.com/sign-up"))
	storetest.Must(site.Store.CreateKey(site.Ctx, "service", billing.EventsScope))
	storetest.Must(site.Store.Purchase(site.Ctx, accounting.Purchase{ID: "pro", Account: "acme", Product: "saas", Plan: "pro", Units: 1, Months: 1}))
	site.Send("chat", "completion", "", `{"model": "small", "input": 1000, "output": 100}`)
	site.Advance("2026-04-01T01:00:00Z")
	site.Want("subscriptions, at the end", undone("Subscriptions"), "[The serve check]")
	site.Want("hosting", undone("Hosting"), "[A webhook Optional The serve check]")

	storetest.Must(site.Store.ReleaseResource(site.Ctx, "chat"))
	form := owner.Get("/admin/start").Follow("Create the resource")
	site.Want("the plan of a subscriber's resource", form.Find("[name=plan] [selected]").AttrOr("value", ""), "pro")
}
