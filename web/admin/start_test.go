package admin_test

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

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
