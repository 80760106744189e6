package admin_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/draft"
	. "meterbook/store/storetest"
	"meterbook/web/webtest"
)

const (
	llmPath   = "/admin/products/llm"
	saveDraft = "Save the draft"
)

func staffOf(s *Shop, samples ...string) (*webtest.Site, *webtest.Visitor) {
	for _, name := range samples {
		s.Publish(name)
	}
	site := webtest.Serve(s)
	return site, site.SignIn(site.Admit("", billing.Billing))
}

func TestANewcomerPricesByModelWithoutTheYAML(t *testing.T) {
	t.Parallel()
	s := SQLite(t, "2026-03-31T10:00:00Z")
	site := webtest.Serve(s)
	b := site.Browser()
	b.SignIn(site.Admit("", billing.Billing))
	b.Open("/admin/new-product")
	b.Click("Create the draft")
	b.Sees("The draft is ready")
	for range 2 { // The starter's own charges.
		b.Click("Remove…")
		b.Click("Remove from the draft")
		b.Sees("has been saved")
	}
	add := func(link string, pairs ...string) {
		b.Click(link)
		b.Sees("Add to the draft")
		for i := 0; i < len(pairs); i += 2 {
			switch name, text := pairs[i], pairs[i+1]; name {
			case "by":
				b.Choose(name, text)
			case "table": // Pasted, since typing a tab would leave the box.
				webtest.Run(b, chromedp.Evaluate[string](fmt.Sprintf(`document.querySelector("textarea").value = %q`, text)))
			default:
				b.Type(name, text)
			}
		}
		b.Click("Add to the draft")
		b.Sees("has been saved")
	}
	b.Click("Dimensions")
	add("Add a dimension", "id", "model", "event", "completion",
		"table", "Model\tName\tInput\tOutput\nvendor/large-1.5\tLarge\t$5.00\t$25.00\nsmall\t\t$1.00\t$5.00\n")
	b.Type("q", "LARGE")
	b.Sees("output vendor/large-1.5 Large 5 25 Copy or edit")
	for _, id := range []string{"input", "output"} {
		add("Add a charge", "id", id, "event", "completion", "field", id, "price", id, "per", "1,000,000", "by", "model")
	}
	b.Click("Review and publish")
	b.Click("Update all")
	b.Click("Publish version 1")
	b.Sees("has been published")

	s.Customer("acme", "USD", "100")
	s.Resource("app", "acme", "api", "")
	s.Send("app", "completion", "", `{"model": "vendor/large-1.5", "input": 1000000, "output": 200000}`)
	s.Send("app", "completion", "", `{"model": "small", "input": 8000000, "output": 1000000}`)
	s.Advance("2026-04-01T10:00:00Z")
	s.WantBalance("acme", "77") // 100 − (5 + 5 + 8 + 5)
}

func TestATableIsEditedByRowAndByPaste(t *testing.T) {
	t.Parallel()
	site, staff := staffOf(SQLite(t, consoleStart), "llm")
	table := staff.Get(llmPath+"/dimensions").Want(http.StatusOK, "3 values", "large Large 5 25")
	table = table.Follow("small").Press(saveDraft, "rates/input", "1,5").Want(http.StatusUnprocessableEntity, "Input must be a number").
		Press(saveDraft, "rates/input", "1.125").Want(http.StatusOK, "small Small 1.125 5")
	table = table.Follow("Add a value").Press(saveDraft, "value", "large", "rates/input", "2", "rates/output", "3").
		Want(http.StatusUnprocessableEntity, "already in use").Press(saveDraft, "value", "=a #1").Want(http.StatusOK, "=a #1 2 3")
	table = table.Follow("medium").Press("Remove this value").Want(http.StatusOK, "3 values")

	table.Follow("Copy or edit as text").Press("Preview").Want(http.StatusOK, "changes nothing")
	const csv = "model,name,input,output\nlarge,Large,5,25\nsmall,Small,1.125,5\n'=a #1,,2,3\n"
	if got := string(table.Follow("Download CSV").Body); got != csv {
		t.Errorf("the download is %q", got)
	}

	const bad = "large\tfive\t25\nsmall\t1\t€5"
	form := table.Follow("Paste from").Press(saveDraft, "table", bad).Want(http.StatusUnprocessableEntity,
		`Table row 1, column input: "five" is not a number`, `Table row 2, column output: "€5" is not in USD`)
	if got := form.Find("textarea").Text(); got != bad {
		t.Errorf("the box has %q", got)
	}
	var many strings.Builder
	for i := range 60 {
		fmt.Fprintf(&many, "m%d;1,5;2\n", i)
	}
	form.Press("Preview", "table", many.String(), "replace", "on").Want(http.StatusOK, "60 values added, 3 values removed").
		Press(saveDraft).Want(http.StatusOK, "m49 1.5 2 Next page").Follow("Next page").Want(http.StatusOK, "1,000,000 tokens m50").
		Press("Search", "q", "M7").Want(http.StatusOK, "1,000,000 tokens m7 1.5 2 Copy")
	staff.Get(llmPath+"/review").Want(http.StatusOK, "Rates by model 60 values added, 3 values removed", "At most 10 of each")

	support := site.SignIn(site.Admit("", billing.Support))
	support.Get(llmPath+"/dimensions").Want(http.StatusOK, "m1 1.5 2").Follow("Download xlsx").Want(http.StatusOK)
	staff.Header.Set("Accept-Language", "zh")
	staff.Get(llmPath+"/dimensions/model/paste").Press("预览", "table", bad).Want(http.StatusUnprocessableEntity, "表格第 2 行 output 列")
}

func TestTheReviewNamesPricingChanges(t *testing.T) {
	t.Parallel()
	const saas = "/admin/products/saas"
	_, staff := staffOf(SQLite(t, consoleStart), "saas")
	refused := staff.Get(saas+"/prices").Press(saveDraft, "plans/team/prepaid/trial", "5m", "plans/pro/prepaid/terms/12", "190").
		Want(http.StatusUnprocessableEntity, "Free trial is invalid: a trial lasts from 1h")
	if refused.Find(`details[open] [aria-invalid][value="5m"]`).Length() != 1 {
		t.Error("the error is folded away")
	}
	refused.Press(saveDraft, "plans/team/prepaid/trial", "7d").Want(http.StatusOK)
	staff.Get(saas+"/plans").Press(saveDraft, "plans/pro/included/runs", "25,000", "plans/team/credit/amount", "5",
		"plans/free/quotas/runs", "", "plans/team/private", "on").Want(http.StatusOK).
		Follow("Add a plan").Press("Add to the draft", "id", "max", "monthly", "90").Want(http.StatusOK, "Plan max")
	staff.Get(saas+"/policies").Press(saveDraft, "renewal/prorate", "720h").Want(http.StatusOK)
	staff.Get(saas+"/review").Want(http.StatusOK, "from each customer's next billing month",
		"Pro · Price for 12 months 200 190", "Team · Free trial — 7d", "Pro · Included usage · Runs 20000 25000",
		"Team · Monthly credit · Amount — 5", "Free · Monthly quotas · Runs 1000 —", "Team · Private No Yes",
		"Plan · Max — Added", "Prorate changes By the term's real length As 720 hours a month")
	staff.Get(saas+"/plans").Follow("Remove…").Want(http.StatusOK, `"free" cannot be removed while renewal.fall_back depends on it`)
}

// The visitor fails on a missing message.
func TestEveryFormOfEverySampleSavesUnchanged(t *testing.T) {
	t.Parallel()
	s := SQLite(t, consoleStart)
	_, staff := staffOf(s, book.SampleNames()...)
	staff.Header.Set("Accept-Language", "zh")
	for _, name := range book.SampleNames() {
		b := Must(book.Sample(name))
		for _, section := range draft.Sections() {
			if form := staff.Get("/admin/products/" + string(b.Product) + "/" + string(section)); form.Find(".book-save").Length() > 0 {
				form.Press("保存草稿").Want(http.StatusOK)
			}
		}
		if Must(s.Store.Draft(s.Ctx, b.Product)).Stored {
			t.Errorf("%s has changed", name)
		}
	}
	for _, item := range draft.Addable() {
		staff.Get(llmPath + "/add-" + string(item)).Press("添加到草稿").Want(http.StatusUnprocessableEntity)
	}
}

func TestTheLargestBookFitsInAForm(t *testing.T) {
	t.Parallel()
	_, staff := staffOf(SQLite(t, consoleStart), "llm")
	source := Must(book.Sample("llm")).Source + "#"
	source += strings.Repeat("价", (book.MaxBytes-len(source))/3)
	staff.Get(llmPath+"/yaml").Press(saveDraft, "source", source).Want(http.StatusOK)
}

func BenchmarkEditorWith2000Values(b *testing.B) {
	table := func(price int) string {
		var text strings.Builder
		text.WriteString("model\tname\tinput\toutput\tr0\tr1\tr2\n")
		for i := range 2000 {
			fmt.Fprintf(&text, "vendor/model-%d.5\tModel %[1]d%s\n", i, strings.Repeat(fmt.Sprintf("\t$%d.25", price+i%50), 5))
		}
		return text.String()
	}
	_, staff := staffOf(SQLite(b, consoleStart), "llm")
	paste := func(price int) *webtest.Page {
		return staff.Get(llmPath+"/dimensions/model/paste").Press(saveDraft, "table", table(price), "replace", "on", "new_rates", "on")
	}
	paste(0).Want(http.StatusOK, "2,000 values")
	for _, id := range []string{"r0", "r1", "r2"} {
		staff.Get(llmPath+"/add-charge").Press("Add to the draft", "id", id, "quantity", "input", "by", "model", "price", id).Want(http.StatusOK)
	}
	staff.Get(llmPath + "/review").Press("Remove").Press("Remove").Press("Publish version 2").Want(http.StatusOK)
	price := 1
	paste(price).Want(http.StatusOK)
	// A change is timed from opening its form to the page that follows saving it.
	for _, c := range []struct {
		name  string
		visit func() *webtest.Page
	}{
		{"search", func() *webtest.Page { return staff.Get(llmPath + "/dimensions/model?q=model-19") }},
		{"prices", func() *webtest.Page { return staff.Get(llmPath + "/prices") }},
		{"review", func() *webtest.Page { return staff.Get(llmPath + "/review") }},
		{"change a setting", func() *webtest.Page {
			return staff.Get(llmPath+"/prices").Press(saveDraft, "charges/input/free", fmt.Sprint(price))
		}},
		{"paste every rate", func() *webtest.Page { return paste(price) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				price++
				if page := c.visit(); page.Status != http.StatusOK {
					b.Fatal(page.Words())
				}
			}
		})
	}
}
