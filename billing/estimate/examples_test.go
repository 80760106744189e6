package estimate_test

import (
	"fmt"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/estimate"
	"meterbook/billing/rating"
)

const fourKeywords = "SELECT DISTINCT n FROM (SELECT k, COUNT(v) AS n FROM t GROUP BY k) s ORDER BY n"

func sample(t testing.TB, name string) *book.Book {
	t.Helper()
	b, err := book.Sample(name)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// typed reads "a=1&b=2" without a URL's escapes.
func typed(query string) estimate.Inputs {
	inputs := estimate.Inputs{}
	for pair := range strings.SplitSeq(query, "&") {
		if key, text, ok := strings.Cut(pair, "="); ok {
			inputs[key] = text
		}
	}
	return inputs
}

func priced(t testing.TB, b *book.Book, query string) estimate.Estimate {
	t.Helper()
	e := estimate.Make(b, typed(query))
	if len(e.Problems)+len(e.Unknown) > 0 {
		t.Fatalf("%s: problems %v, unknown %v", query, e.Problems, e.Unknown)
	}
	return e
}

func on(e estimate.Estimate, plan billing.PlanID) estimate.Cost {
	for _, c := range e.Costs {
		if c.Plan.ID == plan {
			return c
		}
	}
	return estimate.Cost{}
}

func lineOf(c estimate.Cost, charge billing.ChargeID) rating.Line {
	for _, line := range c.Lines {
		if line.Charge == charge {
			return line.Line
		}
	}
	return rating.Line{}
}

func same(t *testing.T, what string, got any, want string) {
	t.Helper()
	if text := fmt.Sprint(got); text != want {
		t.Errorf("%s is %s, want %s", what, text, want)
	}
}

const aMonthOfJobs = "days=30&standalone.1=100&distributed.1=10&workers.1=5&standalone_runs.1=50&distributed_runs.1=50" +
	"&standalone.2=50&distributed.2=2&workers.2=2&standalone_runs.2=50&distributed_runs.2=50"

func TestWorkedExamples(t *testing.T) {
	for _, c := range []struct {
		book, inputs     string
		plan             billing.PlanID
		billed, headline string
		charge           billing.ChargeID
		quantity         string
	}{
		{"maxcompute-cn", "stored=50 TB&compression=1", "payg", "383.116", "383.12", "storage", "51200"},
		{"maxcompute-cn", "stored=250 TB", "payg", "383.116", "383.12", "storage", "51200"},
		{"maxcompute-cn", "stored=508&compression=1", "payg", "0.01", "0.01", "", "0"},
		{"maxcompute-cn", "stored=100 MB&compression=1&hours_stored=1", "payg", "0.01", "0.01", "", "0"},
		{"maxcompute-cn", "stored=333,507,833,900&compression=1&hours_stored=15", "payg", "2.463", "2.46", "", "0"},
		{"maxcompute-cn", "scanned=1,825,361,100.8&statement=" + fourKeywords, "payg", "0.765", "0.76", "sql", "2.55"},
		{"maxcompute-cn", "scanned=7,352,600,872", "payg", "2.054", "2.05", "", "0"},
		{"maxcompute-cn", "cores=100&hours=0.5", "payg", "23", "23", "mapreduce", "50"},
		{"maxcompute-cn", "cores=10&memory=400 GB&hours=0.5", "payg", "23", "23", "mapreduce", "50"},
		{"maxcompute-cn", "measure=by_tasks&tasks=50&hours=0.5&cores=999", "payg", "23", "23", "mapreduce", "50"},
		{"maxcompute-cn", "measure=by_log&core_minutes=432.33&stored=0.177 GB&compression=1", "payg", "3.324", "3.32", "", "0"},
		{"maxcompute-cn", "downloaded=38,199,736", "payg", "0.028", "0.03", "", "0"},
		{"maxcompute", "stored=50tb&compression=1", "payg", "58.6076", "58.61", "storage", "51200"},
		{"maxcompute", "scanned=1.7 GB&statement=" + fourKeywords, "payg", "0.1117", "0.11", "sql", "2.55"},
		{"maxcompute", "cores=100&hours=.5", "payg", "3.45", "3.45", "mapreduce", "50"},
		{"flink", "region=singapore&cu.1=4&minutes.1=30&cu.2=2&minutes.2=30", "payg", "0.45", "0.45", "compute", "3"},
		{"flink", "", "payg", "0.18", "0.18", "management", "2"},
		{"flink", "created=30", "payg", "0.09", "0.09", "management", "1"},
		// (10 × 8 + 1 × 16 + 2 × 24) CU-hours × 0.06
		{"flink", "region=beijing&span=day&cu.1=10&hours.1=8&cu.2=1&hours.2=16", "payg", "8.64", "8.64", "compute", "4"},
		{"schedulerx", "standalone.1=8&distributed.1=2&workers.1=10&standalone.2=2&distributed.2=3&workers.2=5", "basic", "0.8", "0.8", "hosting", "45"},
		{"schedulerx", "standalone.1=204", "basic", "3.94", "3.94", "hosting", "204"},
		// 13 hosting CUs: 8 × 0.02. Scheduling: 3,143 × 0.002.
		{"schedulerx", "standalone.1=5&distributed.1=3&workers.1=2&distributed_runs.1=48&second_delay.1=2&delay.1=10", "professional", "6.446", "6.45", "scheduling", "3173"},
		{"schedulerx", aMonthOfJobs, "professional", "722.4", "722.4", "scheduling", "10200"},
		{"schedulerx", aMonthOfJobs, "basic", "118.2", "118.2", "hosting", "204"},
		{"azure-scheduler", "collections=10", "standard", "14", "14", "standard", "1"},
		{"azure-scheduler", "collections=11", "standard", "28", "28", "standard", "2"},
		{"azure-scheduler", "collections=21", "standard", "42", "42", "standard", "3"},
		{"azure-scheduler", "collections=10,001", "p10", "280", "280", "p10", "2"},
		{"azure-scheduler", "collections=5,001", "p20", "2800", "2800", "p20", "2"},
		{"starter", "calls=151k&bytes_sent=10 GB", "payg", "125.9", "125.9", "transfer", "10"},
	} {
		t.Run(c.book+" "+c.inputs, func(t *testing.T) {
			cost := on(priced(t, sample(t, c.book), c.inputs), c.plan)
			same(t, "the total", cost.Total, c.billed)
			same(t, "the headline", cost.Headline, c.headline)
			same(t, "the quantity", lineOf(cost, c.charge).Quantity, c.quantity)
		})
	}
}

func TestTheWorkingAndTheReadOuts(t *testing.T) {
	e := priced(t, sample(t, "maxcompute-cn"), "stored=250 TB&processes=100&statement="+fourKeywords)
	same(t, "storage before rounding", lineOf(on(e, "payg"), "storage").Working.Exact, "383.1168")
	same(t, "keywords", e.Field("keywords").Value, "4")
	same(t, "complexity", e.Field("complexity").Value, "1.5")
	same(t, "marks", e.Field("statement").Keywords, "[{DISTINCT 7 15} {GROUP BY 55 63} {ORDER BY 69 77}]")
	same(t, "rounds", e.Field("rounds").Value, "10")
	same(t, "rounds with a UDF", priced(t, sample(t, "maxcompute"), "processes=100&udf=on").Field("rounds").Value, "20")
}

func TestReservingAgainstPayingAsYouGo(t *testing.T) {
	b := sample(t, "maxcompute-cn")
	// 500 GB of SQL is 150 a day, and a CU is 150 ÷ 30 = 5 a day. Downloads cost 8 on both plans.
	e := priced(t, b, "scanned=500 GB&downloaded=10 GB&reserved=20&days=2")
	reserved := on(e, "reserved")
	same(t, "pay as you go", on(e, "payg").Total, "316")
	same(t, "reserved", []any{reserved.Bill, reserved.Prepaid.Monthly, reserved.Prepaid.Cost, reserved.Total, reserved.Cheapest}, "[8 3000 200 216 true]")
	same(t, "the break-even", reserved.Prepaid.BreakEven, "30")
	same(t, "the break-even without computing", on(priced(t, b, "stored=1 TB"), "reserved").Prepaid.BreakEven == nil, "true")
}

func TestAQuoteIsNeededAboveAPetabyte(t *testing.T) {
	for size, want := range map[string]string{"1 PB": "false", "1,025 TB": "true"} {
		same(t, size, on(priced(t, sample(t, "maxcompute"), "compression=1&stored="+size), "payg").NeedsQuote, want)
	}
}

func TestTheCheapestPlanIsOneThatAllowsTheUsage(t *testing.T) {
	for _, c := range []struct{ book, inputs, want string }{
		{"azure-scheduler", "jobs=5", "[free]"},
		{"azure-scheduler", "jobs=6", "[standard]"},
		{"azure-scheduler", "collections=100", "[standard]"},
		{"azure-scheduler", "collections=101", "[p10]"},
		{"azure-scheduler", "jobs=51", "[p20]"},
		{"azure-scheduler", "jobs=1001", "[]"},
		{"schedulerx", "standalone.1=1000&standalone.2=1000", "[basic]"},
		{"schedulerx", "standalone.1=1&standalone.2=1001", "[professional]"},
	} {
		var cheapest []billing.PlanID
		for _, cost := range priced(t, sample(t, c.book), c.inputs).Costs {
			if cost.Cheapest {
				cheapest = append(cheapest, cost.Plan.ID)
			}
		}
		same(t, c.inputs, cheapest, c.want)
	}
}

func TestEveryLimitExceededIsListed(t *testing.T) {
	var got []string
	for _, r := range on(priced(t, sample(t, "azure-scheduler"), "collections=2&jobs=6&runs_per_hour=60&outbound_auth=on"), "free").Exceeded {
		got = append(got, fmt.Sprint(r.Code, " ", r.Have, ">", r.Limit))
	}
	same(t, "the reasons", got, "[over_limit 6>5 over_limit 60>1 not_in_plan true>false max_resources 2>1]")
}
