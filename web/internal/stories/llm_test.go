package stories_test

import (
	"net/http"
	"regexp"
	"strings"
	"testing"

	. "meterbook/store/storetest"
	"meterbook/web/webtest"
)

// Tokenworks sells language models by the token. For a million tokens in and out, large costs 3 and 15, medium 2 and 10,
// small 1 and 5, and vision-1, which comes later, 4 and 20. The shop verifies the database at the end.
func TestAPrepaidLanguageModelAPI(t *testing.T) {
	Each(t, "2026-04-01T09:00:00Z", func(t *testing.T, shop *Shop) {
		s := newLLMStory(t, shop)
		s.theOperatorSetsUp()
		s.kimSignsUp()
		s.kimRunsOutOfMoney()
		s.aModelIsAddedInMidMonth()
		s.aBudgetStopsService()
		s.aprilIsInvoiced()
		s.kimSubscribesInMay()
		s.aFreePlanStopsAtItsQuota()
	})
}

func (s *llmStory) theOperatorSetsUp() {
	o := s.operator
	o.Get("/setup/"+string(Must(s.Store.SetupLink(s.Ctx)))).
		Press("Create the admin", "email", "operator@example.com", "password", webtest.Password)
	o.Get("/admin/seller").Press("Save", "name", "Tokenworks", "address", "1 Main St", "country", "US").Want(http.StatusOK)

	rates := o.Get("/admin/new-product").Press("Create the draft", "sample", "llm").
		Want(http.StatusOK, "Rates by model", "input USD per 1,000,000 tokens")
	rates.Follow("Prices").Follow("Edit the rates by model").Follow("large").
		Want(http.StatusOK, "The rate output is in USD per 1,000,000 tokens.").
		Press("Save the draft", "rates/input", "$3", "rates/output", "15").Follow("Review and publish").
		Want(http.StatusOK, "$23.00 $19.00"). // The first example: 1 × 3 + 0.2 × 15 + 8 × 1 + 1 × 5.
		Press("Update all").Press("Publish version 1").Want(http.StatusOK, "has been published")

	key := o.Get("/admin/keys").Press("Create the key", "name", "gateway").Find(".secret pre").Text()
	s.gateway.Header.Set("Authorization", "Bearer "+key)
	o.Get("/admin/webhooks").Press("Add an endpoint", "url", s.endpoint).Want(http.StatusOK, "Signing secret")
	o.Get("/admin/sign-in").Press("Save", "open", "on").Want(http.StatusOK)
}

func (s *llmStory) kimSignsUp() {
	s.kim.Get("/pricing").Want(http.StatusOK, "Large $3.00 $15.00").Follow("Choose Pay as you go").
		Press("Create an account", "email", "kim@example.com").Want(http.StatusOK, "Check your e-mail")
	Must(s.Config.Mailer.DeliverLinks(s.Ctx))
	link := regexp.MustCompile(`/register/\w+`).FindString(s.smtp.Letters()[0].Text)
	created := s.kim.Get(link).Press("Create the account", "name", "Kim Labs", "password", webtest.Password).
		Press("Create the project", "name", "chat").Want(http.StatusOK, "Stopped: no funds")

	project := s.call("GET /resources", "").Get("items.0")
	s.project = project.Get("id").Str
	s.account = project.Get("account").Str
	s.wantStops("no_funds")
	created.Follow("Top up").Press("Make a test payment", "amount", "20").Want(http.StatusOK, "Balance $20.00")
	s.wantStops("")
}

func (s *llmStory) kimRunsOutOfMoney() {
	s.serve("large", 1_234_567, 200_001)
	s.serve("small", 777, 33)
	s.kim.Get("/").Want(http.StatusOK, "Not billed yet $6.70", "Available funds $13.30")
	s.advance("04-01T10:30")
	s.wantNewBills("6.704658") // 3.703701 + 3.000015 + 0.000777 + 0.000165
	s.kim.Get("/notices").Want(http.StatusOK, "Your balance is running low")

	s.serve("medium", 3_000_000, 700_000) // 6 + 7 leave 0.295342.
	s.wantStops("")
	s.serve("large", 100_000, 10_000) // 0.3 + 0.15 are 0.154658 too much.
	s.wantStops("no_funds")
	s.kim.Get("/bills").Want(http.StatusOK, "Model API is stopped.", "Top up more than $0.16 to resume.")

	s.advance("04-05T09:00")
	s.wantNewBills("13.45")
	s.wantStops("overdue no_funds")
	notices := s.kim.Get("/notices").Want(http.StatusOK, "Top up $0.16 to clear what is overdue. Those that are also",
		"1 resource is suspended. Service is stopped for Model API until you top up more than $0.16.")
	s.Want("the number of banners", notices.Find(".banner.bad").Length(), "1")

	// Paying only the debt would leave her stopped, so the form suggests 10 more, in whole cents.
	notices.Follow("Top up").Press("Make a test payment").Want(http.StatusOK, "+$10.16")
	s.wantStops("")
	s.call("POST /accounts/"+s.account+"/top-ups", `{"amount": "100", "kind": "cash"}`)
	s.wantWebhooks("account.created", "resource.created", "resource.blocked", "payment.received", "resource.unblocked",
		"bill.issued", "balance.low", "resource.blocked", "bill.issued", "balance.low", "resource.suspended",
		"payment.received", "resource.resumed", "resource.unblocked", "payment.received")
}

func (s *llmStory) aModelIsAddedInMidMonth() {
	const tooEarly = "04-15T12:10"
	addVision := func(rates *webtest.Page) *webtest.Page {
		return rates.Follow("Add a value").
			Press("Save the draft", "value", "vision-1", "name", "Vision", "rates/input", "4", "rates/output", "20").
			Follow("Review and publish").Want(http.StatusOK, "1 value added")
	}
	s.idleUntil("04-15T12:20")
	s.report(tooEarly, "vision-1", 1_000_000, 100_000).Want(http.StatusUnprocessableEntity, "has no price")
	s.operator.Get("/admin").Follow("Events were rejected").Want(http.StatusOK, `"vision-1" has no price`)

	addVision(s.operator.Get("/admin/products/llm/dimensions")).Press("Publish version 2").Want(http.StatusOK, "Scheduled")
	s.report(tooEarly, "vision-1", 1_000_000, 100_000).Want(http.StatusUnprocessableEntity,
		"version 2 accepts this event from 2026-04-15T13:00:00Z; for earlier usage, correct version 1")
	s.advance("04-15T13:10")
	s.serve("vision-1", 500_000, 50_000)
	s.operator.Get("/admin/events").Want(http.StatusOK, "Completion · Vision", "Input 500,000 tokens Output 50,000 tokens")

	addVision(s.operator.Get("/admin/products/llm/versions/1").Press("Correct this version")).
		Press("Preview gains and losses").Want(http.StatusOK, "0 new bills").
		Press("Publish and re-rate", "reason", "Vision was served from noon").Want(http.StatusOK, "Corrects version 1")
	s.report(tooEarly, "vision-1", 1_000_000, 100_000).Want(http.StatusOK)
	s.advance("04-15T14:10")
	s.wantNewBills("6", "3") // 4 + 2, and 2 + 1
}

func (s *llmStory) aBudgetStopsService() {
	s.kim.Get("/budgets").Press("Save", "amount", "30", "stop", "on").
		Want(http.StatusOK, "Spent so far $29.15") // 6.704658 + 13.45 + 6 + 3
	s.serve("vision-1", 500_000, 50_000)
	s.wantStops("over_budget")
	s.kim.Get("/").Follow("Raise the budget").Press("Save", "amount", "33").Want(http.StatusOK, "Stops service when spent")
	s.wantStops("")

	s.idleUntil("04-30T23:30")
	s.serve("small", 1_000_001, 0)
	s.wantStops("over_budget")
	s.advance("05-01T00:10")
	s.wantStops("")
	s.wantNewBills("3", "1.000001")
}

func (s *llmStory) aprilIsInvoiced() {
	// The bills add up to 33.154659, and the top-ups to 130.16.
	s.kim.Get("/invoices").Follow("April 2026").Want(http.StatusOK, "Total $33.15", "Closing balance $97.01")
	s.wantInvoice("2026-04",
		"input large 1334567 4", // 4.003701
		"input medium 3000000 6",
		"input small 1000778 1", // 1.000778
		"input vision-1 2000000 8",
		"output large 210001 3.15", // 3.150015
		"output medium 700000 7",
		"output small 33 0", // 0.000165
		"output vision-1 200000 4")
}

func (s *llmStory) kimSubscribesInMay() {
	s.report("04-15T13:30", "large", 333_333, 1).Want(http.StatusOK)
	s.advance("05-02T03:00")
	s.wantNewBills("1.000014") // The late event: 0.999999 + 0.000015.

	s.kim.Get("/pricing").Follow("Switch to Pro").Press("Pay $25.00 from your balance").Want(http.StatusOK, "You are on Pro")
	s.serve("large", 4_000_000, 1_000_000)
	s.idleUntil("05-10T03:00")
	s.serve("vision-1", 1_000_000, 1_000_000)
	s.idleUntil("05-31T23:30")
	s.advance("06-01T00:10")
	s.wantNewBills("0", "21") // Of the credit of 30, 12 + 15 leave 3 for 4 + 20.

	// 25 + 21 + 1.000014, out of 97.01.
	s.kim.Get("/invoices").Follow("May 2026").Want(http.StatusOK, "Total $47.00", "Closing balance $50.01")
	s.wantInvoice("2026-05", "pro 1 25", "input large 4000000 12", "input vision-1 1000000 4", "output large 1000000 15",
		"output vision-1 1000000 20", "-30", "input large 333333 1", "output large 1 0")
	s.operator.Get("/admin/reports?month=2026-05").Want(http.StatusOK, "May 2026 is closed", "Invoiced in USD $47.00")
	// 27 of the term's 744 hours are in June, so 25 × 27 ÷ 744 = 0.91 is deferred.
	s.gateway.Get("/api/v1/reports/revenue?month=2026-05").Want(http.StatusOK, "USD,llm,0,47,0,46.09,0.91,0")
	s.kim.Get("/balance").Want(http.StatusOK, "Balance $25.01") // Pro has been renewed.
}

func (s *llmStory) aFreePlanStopsAtItsQuota() {
	s.operator.Get("/admin/products/llm/plans").Follow("Add a plan").
		Press("Add to the draft", "id", "free", "name", "Free", "charges/input", "", "charges/output", "").
		Press("Save the draft", "plans/free/quotas/input", "100,000").Follow("Review and publish").
		Press("Publish version 4").Want(http.StatusOK, "Scheduled")
	s.advance("06-01T01:00")
	s.account = "lee"
	s.project = "toy"
	s.call("POST /accounts", `{"id": "lee", "name": "Lee", "email": "lee@example.com", "currency": "USD"}`)
	s.call("POST /resources", `{"id": "toy", "account": "lee", "product": "llm", "plan": "free"}`)
	s.serve("small", 99_999, 500)
	s.serve("small", 1, 0)
	s.wantStops("over_quota")
	s.advance("06-01T01:10")

	link := s.call("POST /accounts/lee/portal-links", "{}").Get("url").Str
	upgraded := s.Visitor().Get(strings.TrimPrefix(link, s.URL)).Want(http.StatusOK, "Input tokens 100,000 of 100,000").
		Follow("Upgrade").Follow("Switch to Pay as you go").Press("Confirm").Want(http.StatusOK)
	s.wantStops("no_funds")
	upgraded.Follow("Top up").Press("Make a test payment").Want(http.StatusOK, "Balance $10.00")
	s.wantStops("")
	s.deliverWebhooks()
}
