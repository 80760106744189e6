package portal_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/budget"
	"meterbook/jobs"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
	"meterbook/web/internal/fixture"
	"meterbook/web/webtest"
)

// liveSite has an account with 10 dollars, its project app of the sample llm, and its free workspace desk of saas.
func liveSite(t *testing.T) *webtest.Site {
	t.Parallel()
	s := webtest.Serve(SQLite(t, "2026-04-01T09:00:00Z"))
	s.Publish("llm", "saas")
	s.Customer("acme", "USD", "10")
	s.Resource("app", "acme", "llm", "")
	s.Resource("desk", "acme", "saas", "")
	return s
}

func spendOnTokens(s *webtest.Site, dollars int) {
	s.Send("app", "completion", "", fmt.Sprintf(`{"model": "small", "input": %d, "output": 0}`, dollars*1_000_000))
}

func TestEveryPageSaysThatTheFundsAreUsedUpUntilATopUp(t *testing.T) {
	s := liveSite(t)
	v, staff := s.SignIn(s.Admit("acme", billing.Owner)), s.SignIn(s.Admit("", billing.Support))
	Must(s.Store.EditAccount(s.Ctx, "acme", func(a *billing.Account) { a.Threshold = Money("8") }))
	spendOnTokens(s, 4)
	v.Get("/").Want(http.StatusOK, "Not billed yet $4.00", "Available funds $6.00")
	spendOnTokens(s, 8)
	const stopped = "Model API is stopped. No funds are available. Affected: app. " +
		"The balance is $10.00, and $12.00 of usage is not billed yet. Top up more than $2.00 to resume."
	v.Get("/resources/app").Want(http.StatusOK, stopped, "Stopped: no funds")
	s.OK(s.Work(s.Ctx))
	s.Want("the way out", v.Get("/bills").Want(http.StatusOK, stopped).Find(".banner.bad a").AttrOr("href", ""), "/top-up")
	v.Get("/resources").Want(http.StatusOK, "Stopped: no funds", "Active")
	staff.Get("/admin/customers/acme").Want(http.StatusOK, stopped, "Stopped: no funds", "0 of 1,000")
	staff.Get("/admin/resources/app").Want(http.StatusOK, stopped)
	wantNone(t, staff.Get("/admin/resources/desk"), "is stopped")

	Must(s.Store.HoldResource(s.Ctx, "app", true))
	Must(s.Store.HoldResource(s.Ctx, "app", false))
	s.TopUp("acme", "3")
	wantNone(t, v.Get("/bills"), "stopped") // The job has not run yet.
	s.OK(s.Work(s.Ctx))
	v.Get("/notices").Want(http.StatusOK, "Model API: service stopped", "Model API: service is running again",
		"Your balance is $10.00. Less $12.00 of usage that is not billed yet, it is under the threshold",
		"No longer suspended: app. Any that lack funds")
}

func TestTheBannerMentionsNoUnbilledUsageOnceAllIsBilled(t *testing.T) {
	s := liveSite(t)
	spendOnTokens(s, 10)
	s.Advance("2026-04-01T12:00:00Z")
	s.SignIn(s.Admit("acme", billing.Owner)).Get("/").Want(http.StatusOK, "The balance is $0.00. Service starts as soon as you top up.")
}

func TestBarsShowAQuotaAndThenWhatAnUpgradeIncludes(t *testing.T) {
	s := liveSite(t)
	v := s.SignIn(s.Admit("acme", billing.Owner))
	s.Send("desk", "run", "", `{"runs": 800}`)
	s.OK(s.Work(s.Ctx))
	for _, path := range []string{"/", "/resources/desk"} {
		v.Get(path).Want(http.StatusOK, "Runs 800 of 1,000", "Quota of the Free plan", "Resets on 1 May 2026")
	}
	wantNone(t, v.Get("/resources/app"), "800 of")
	s.Send("desk", "run", "", `{"runs": 200}`)
	s.OK(s.Work(s.Ctx))
	banner := v.Get("/notices").Want(http.StatusOK, "80% of the quota is used", "Runs: 800 of the 1,000 that the Free plan allows",
		"Automation App is stopped.", "wait until the quota resets on 1 May 2026").Find(".banner.bad a")
	s.Want("the way out", banner.AttrOr("href", ""), "/resources/desk#plans")

	s.Advance("2026-04-01T10:00:00Z")
	s.TopUp("acme", "20")
	Must(s.Store.Purchase(s.Ctx, accounting.Purchase{ID: "s", Account: "acme", Product: "saas", Plan: "pro", Units: 1, Months: 1}))
	Must(s.Store.ChangeResource(s.Ctx, "desk", "pro", nil))
	s.Send("desk", "run", "", `{"runs": 16200}`)
	s.OK(s.Work(s.Ctx))
	wantNone(t, v.Get("/").Want(http.StatusOK, "16,200 of 20,000 runs"), "Quota of")
	v.Get("/notices").Want(http.StatusOK, "80% of the included usage is used", "Runs: 16,200 of the 20,000 included")
}

func TestABudgetStopsServiceUntilItIsRaised(t *testing.T) {
	s := liveSite(t)
	v := s.SignIn(s.Admit("acme", billing.Owner))
	v.Get("/budgets").Press("Save", "amount", "5", "stop", "on").Want(http.StatusOK, "Stops service when spent")
	spendOnTokens(s, 5)
	s.OK(s.Work(s.Ctx))
	budgets := v.Get("/notices").Want(http.StatusOK, "This budget stops service once it is spent",
		"The monthly budget of $5.00 is spent", "resets on 1 May 2026").Follow("Raise the budget")
	raised := budgets.Want(http.StatusOK, "Service stopped", "Spent so far $5.00").Follow("Change").Press("Save", "amount", "6")
	wantNone(t, raised.Want(http.StatusOK, "Within budget", "Stops service when spent"), "is stopped")
}

func TestTheBannerOfALargeAccountDoesNotWaitForItsUsage(t *testing.T) {
	s := liveSite(t)
	for i := range 90 {
		s.Resource(billing.ResourceID(fmt.Sprint("p", i)), "acme", "llm", "")
	}
	spendOnTokens(s, 10)
	s.OK(s.Work(s.Ctx))
	overview := s.SignIn(s.Admit("acme", billing.Owner)).Get("/")
	overview.Want(http.StatusOK, "91 resources are stopped", "Available funds …").
		Follow("Calculate the estimate").Want(http.StatusOK, "Available funds $0.00", "and 81 more")
}

func TestUnbilledUsageTopsUpAutomatically(t *testing.T) {
	s, fake := fixture.StripeSite(t)
	fixture.ConnectStripe(s)
	s.Publish("llm")
	s.Resource("app", "acme", "llm", "")
	v := s.SignIn(s.Admit("acme", billing.Owner))
	address := fixture.CheckoutURL(v.Get("/top-up").Press("Continue to Stripe", "pay", "30", "save", "on"))
	v.Get(strings.TrimPrefix(fake.Pay(address), s.URL)).Want(http.StatusOK, "added to your balance")
	v.Get("/top-up").Press("Top up automatically", "below", "20", "add", "50")
	runner := jobs.New(jobs.Config{Store: s.Store, StripeURL: fake.URL})
	for _, step := range []struct {
		spend   int
		balance string
	}{{10, "30"}, {1, "80"}, {1, "80"}} {
		spendOnTokens(s, step.spend)
		s.OK(runner.RunDue(s.Ctx))
		s.WantBalance("acme", step.balance)
	}
	s.Want("the number of bills", len(s.Bills("acme")), "0")
	v.Get("/").Want(http.StatusOK, "Available funds $68.00")
}

func TestPagesOfStoppedServiceAreAccessible(t *testing.T) {
	s := liveSite(t)
	s.OK(s.Store.SetBudget(s.Ctx, "acme", budget.Budget{Product: "llm", Amount: Money("10"), Stop: true}))
	spendOnTokens(s, 10)
	s.Send("desk", "run", "", `{"runs": 1000}`)
	s.OK(s.Work(s.Ctx))
	b := s.Browser()
	b.SignIn(s.Admit("acme", billing.Owner))
	b.Sees("1,000 of 1,000")
	flaws := b.Audit(375, false)
	b.Click("Upgrade")
	b.Sees("Stopped: quota")
	for _, flaw := range append(flaws, b.AuditLook(1440, true)...) {
		t.Error(flaw)
	}
}
