package rating_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/rating"
)

func priceBook(t testing.TB, yaml string) *book.Book {
	t.Helper()
	b, err := book.Load([]byte("product: p\nname: P\ncurrency: USD\ntimezone: UTC\n" + yaml))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// billed runs a book's first example, and describes each bill's lines.
func billed(t *testing.T, b *book.Book) string {
	t.Helper()
	statements, err := rating.RunExample(b, b.Examples[0])
	if err != nil {
		t.Fatal(err)
	}
	var bills []string
	for _, s := range statements {
		var lines []string
		for _, l := range s.Lines {
			lines = append(lines, strings.TrimSpace(fmt.Sprintf("%s %s=%s", l.By, l.Charge, l.Amount)))
		}
		bills = append(bills, strings.Join(lines, ", "))
	}
	return strings.Join(bills, " | ")
}

const (
	models = `events:
  completion: {model: text, input: number, output: number}
dimensions:
  model:
    large: {name: Large, rates: {input: 5, output: 25}}
    small: {rates: {input: 1, output: 5}}
    #other
meters:
  input: {event: completion, aggregate: sum, value: input}
  output: {event: completion, aggregate: sum, value: output}
charges:
  input: {quantity: input, by: model, per: 1000000, price: input}
  output: {quantity: output, by: model, per: 1000000, price: output}
`
	amounts = `events: {use: {n: number, kind: {default: a}}}
meters:
  n: {event: use, aggregate: sum, value: n}
  hours: {aggregate: hours}
`
)

func example(keys string, events ...string) string {
	return "\nexamples: [{name: x, total: 0, " + keys + ", events: [{" + strings.Join(events, "}, {") + "}]}]"
}

func used(n any, more ...string) string {
	return strings.Join(append([]string{fmt.Sprintf("type: use, data: {n: %v}", n)}, more...), ", ")
}

func TestPricingKeys(t *testing.T) {
	const april, may = "from: 2026-04-01, to: 2026-05-01", "from: 2026-05-01, to: 2026-06-01"
	var samples []string
	for n := 20; n >= 1; n-- {
		samples = append(samples, used(n))
	}
	const credit = amounts + "charges: {c: {quantity: n, price: 0.01}}\nplans: {p: {charges: [c], credit: {amount: 30}}, q: {charges: [c]}}"
	const pooled = "cycle: day\n" + amounts + `charges: {c: {quantity: n, price: 1, scope: account, accumulate: true}}
plans: {p: {charges: [c], included: {c: 300}}, q: {charges: [c]}, metered: {charges: [c], included: {c: hours * 2}}}`
	for _, c := range []struct{ name, yaml, want string }{
		{"a line for each value", models + example(april,
			"type: completion, data: {model: small, input: 8000000, output: 1000000}",
			"type: completion, data: {model: large, input: 1000000, output: 200000}"),
			"large input=5, large output=5, small input=8, small output=5"},
		{"other values share a line", strings.Replace(models, "#other", `"*": {rates: {input: 2, output: 0}}`, 1) + example(april,
			"type: completion, data: {model: vendor/x-1.5, input: 1000000, output: 0}",
			"type: completion, data: {model: y, input: 500000, output: 0}"), "* input=3"},
		{"rates in tiers, pooled", amounts + `dimensions: {kind: {a: {rates: {low: 2, high: 1}}}}
charges: {c: {quantity: n, by: kind, scope: account, per: 10, tiers: [{up_to: 100, price: low}, {price: high}]}}` +
			example(april+", resources: [{id: x}, {id: y}]", used(80, "subject: x"), used(75, "subject: y")), "a c=25.5"},
		{"a level for each value", `events: {disk: {class: text, gb: number}}
dimensions: {class: {hot: {rates: {gb: 2}}, cold: {rates: {gb: 1}}}}
meters: {gb: {event: disk, aggregate: time_weighted, value: gb}}
charges: {c: {quantity: gb, by: class, price: gb}}` + example("from: 2026-04-01, to: 2026-06-01",
			"type: disk, data: {class: hot, gb: 10}", "type: disk, time: 2026-04-16, data: {class: cold, gb: 8}"),
			"hot c=20, cold c=4 | hot c=20, cold c=8"},
		{"other values keep their own levels", `events: {disk: {class: text, gb: number}}
dimensions: {class: {"*": {rates: {gb: 2}}}}
meters: {gb: {event: disk, aggregate: time_weighted, value: gb}}
charges: {c: {quantity: gb, by: class, price: gb}}` + example("from: 2026-04-01, to: 2026-06-01",
			"type: disk, data: {class: x, gb: 1}", "type: disk, data: {class: y, gb: 2}"), "* c=6 | * c=6"},
		{"a percentage and a flat fee", amounts + "charges: {c: {quantity: n, each: {percent: 2.9, flat: 0.30}}}" +
			example(april, used("19.99", "times: 100, every: 1m")), "c=88"},
		{"a fee's maximum", amounts + "charges: {c: {quantity: n, each: {percent: 0.8, maximum: 5}}}" +
			example(april, used(500), used(1000)), "c=9"},
		{"a fee on a value of zero", amounts + "charges: {c: {quantity: n, each: {percent: 1, minimum: 0.5}}}" +
			example(april, used(0)), "c=0.5"},
		{"a percentile", `events: {use: {n: number}}
meters: {p95: {event: use, aggregate: percentile, percent: 95, value: n}}
charges: {c: {quantity: p95, price: 1}}` + example(april, samples...), "c=19"},
		{"tiers over a month", "cycle: day\n" + amounts +
			"charges: {c: {quantity: n, accumulate: true, free: 1000, tiers: [{up_to: 10000, price: 0.01}, {price: 0.005}]}}" +
			example("from: 2026-04-01, to: 2026-05-02", used(4000, "times: 4, every: 1d"), used(1500, "time: 2026-05-01")),
			"c=30 | c=40 | c=35 | c=20 | c=5"},
		{"tiny amounts add up", "cycle: day\n" + amounts + "charges: {c: {quantity: n, accumulate: true, price: 0.004}}" +
			example(april, used(1, "times: 4, every: 1d")), "c=0 | c=0.01 | c=0 | c=0.01"},
		{"a credit", credit + example(april, used(6342)), "c=63.42, included_credit=-30"},
		{"a credit that is not used up", credit + example(april, used(1200)), "c=12, included_credit=-12"},
		{"a credit from the 16th", credit + example("from: 2026-04-16, to: 2026-05-01", used(6342)),
			"c=63.42, included_credit=-15"},
		{"one credit for two resources", credit + example(april+", resources: [{count: 2}]", used(6342)),
			"c=63.42, included_credit=-30"},
		{"a credit that is left early", "cycle: day\n" + credit +
			example(april+", resources: [{changes: [{at: 2026-04-11, plan: q}]}]", used(2500)),
			"c=25, included_credit=-25 | included_credit=15"},
		{"a credit does not carry over", credit + example("from: 2026-04-01, to: 2026-06-01", used(4000, "time: 2026-05-01")),
			"c=40, included_credit=-30"},
		{"each resource brings its allowance", pooled +
			example(april+", resources: [{}, {id: late, from: 2026-04-21}]", used(450, "time: 2026-04-25")), "c=50"},
		{"a release takes back the rest", pooled + example(april+", resources: [{until: 2026-04-11}]", used(300)), "c=0 | c=200"},
		{"an allowance that rose refunds nothing", pooled + example(april+", resources: [{plan: q, changes: [{at: 2026-04-16, plan: p}]}]",
			used(100), used(160, "time: 2026-04-20")), "c=100 | c=10"},
		{"a formula is not prorated", pooled + example(may+", plan: metered", used(100, "time: 2026-05-02")), "c=4"},
		{"an allowance for each period", "cycle: day\n" + amounts + `charges: {c: {quantity: n, price: 1, free: 1}}
plans: {p: {charges: [c], included: {c: 10}}}` + example("from: 2026-04-01 12:00, to: 2026-05-01", used(20, "times: 2, every: 1d")),
			"c=14 | c=9"},
		{"a month that starts within a period", amounts + `charges: {c: {quantity: n, price: 1, scope: account, accumulate: true}}
renewal: {months: [1]}
plans: {p: {charges: [c], included: {c: 10}, prepaid: {unit: seat, monthly: 1}}}` +
			example("from: 2026-05-16, to: 2026-07-01, units: 3", used(25), used(7, "time: 2026-06-15"), used(31, "time: 2026-06-16")),
			"c=0 | c=2, c=1"},
	} {
		t.Run(c.name, func(t *testing.T) {
			if got := billed(t, priceBook(t, c.yaml)); got != c.want {
				t.Errorf("\n got %s\nwant %s", got, c.want)
			}
		})
	}
}

func TestHoursAddUpToAMonthlyCap(t *testing.T) {
	b := priceBook(t, "cycle: hour\nrounding: {places: 3}\n"+amounts+`charges:
  c: {quantity: ceil(hours), price: 0.009, maximum: 6, accumulate: true}
examples:
  - {name: all of May, from: 2026-05-01, to: 2026-06-01, total: 6}
  - {name: 100.5 hours, from: 2026-05-01 00:45, to: 2026-05-08, resources: [{until: 2026-05-05 05:15}], total: 0.909}`)
	if err := rating.CheckExamples(b); err != nil {
		t.Error(err)
	}
}

func completion(model string) billing.Event {
	data, _ := billing.ParseData(fmt.Sprintf(`{"model": %q, "input": 1200, "output": 300}`, model))
	return billing.Event{Type: "completion", Time: time.Date(2026, 4, 1, 0, 0, 0, 0, time.UTC), Data: data}
}

func TestAValueWithoutAPriceIsRefused(t *testing.T) {
	_, err := rating.NewIntake(priceBook(t, models)).Read(completion("huge"))
	if err == nil || !strings.Contains(err.Error(), `data.model "huge" has no price`) {
		t.Errorf("got %v", err)
	}
}

func manyModels(count int) string {
	var rows, charges strings.Builder
	for i := range count {
		fmt.Fprintf(&rows, "    vendor/model-%d: {name: Model %[1]d, rates: {a: 1.%[1]d, b: 2.5, c: 0.25, d: 10, e: 0.125}}\n", i)
	}
	for _, rate := range "abcde" {
		fmt.Fprintf(&charges, "  %c: {quantity: input, by: model, per: 1000000, price: %[1]c}\n", rate)
	}
	return "events: {completion: {model: text, input: number}}\ndimensions:\n  model:\n" + rows.String() +
		"meters: {input: {event: completion, aggregate: sum, value: input}}\ncharges:\n" + charges.String()
}

func TestABookCanHaveThousandsOfValues(t *testing.T) {
	b := priceBook(t, manyModels(2000)+example("from: 2026-04-01", "type: completion, data: {model: vendor/model-1999, input: 2000000}"))
	want := strings.ReplaceAll("M a=2.4, M b=5, M c=0.5, M d=20, M e=0.25", "M", "vendor/model-1999")
	if got := billed(t, b); got != want {
		t.Errorf("got %s", got)
	}
}

func BenchmarkValues(b *testing.B) {
	for _, count := range []int{2, 2000} {
		source := manyModels(count)
		b.Run(fmt.Sprint("load ", count), func(b *testing.B) {
			for b.Loop() {
				rating.NewIntake(priceBook(b, source))
			}
		})
		b.Run(fmt.Sprint("rate an event ", count), func(b *testing.B) {
			prices, event := priceBook(b, source), completion(fmt.Sprint("vendor/model-", count-1))
			intake, run := rating.NewIntake(prices), rating.NewRun(prices)
			r := rating.Resource{ID: "r", History: billing.History{{Plan: "standard", State: billing.Active}}}
			for b.Loop() {
				u, err := intake.Read(event)
				if err != nil {
					b.Fatal(err)
				}
				run.Add(r, u)
			}
		})
	}
}
