package book_test

import (
	"fmt"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
)

func init() {
	const renewal = "renewal: {months: [1, 12]}\n"
	flat := func(keys string) string {
		return renewal + "plans: {p: {prepaid: {monthly: 9, maximum: 1, " + keys + "}}}"
	}
	fallBack := func(plan string) string {
		return "plans: {a: {}, b: " + plan + "}\nrenewal: {months: [1], fall_back: b}"
	}
	mistakes = append(mistakes, []struct{ yaml, at, says string }{
		{renewal + "plans: {p: {prepaid: {monthly: 9}}}", "monthly", `"unit" (or "maximum: 1"`},
		{flat("minimum: 2"), "1,", "below the minimum of 2"},
		{flat("terms: {6: 50}"), "6", "add it to renewal.months"},
		{flat("terms: {1: 8}"), "1: 8", `"monthly" is the price of one month`},
		{flat("terms: {year: 8}"), "year", "year"},
		{flat("terms: {12: -8}"), "-8", "negative"},
		{flat("trial: 0d"), "0d", "from 1h to 365d"},
		{flat("trial: 14"), "14", "like 5m, 3h or 2d"},
		{flat("covers: resource"), "resource", `did you mean "resources"?`},
		{"attributes: {sso: boolean}\n" + flat("covers: sso"), "sso", "name a numeric attribute"},
		{"renewal: {months: [1], prorate: day}", "day", "use one of 720h, term"},
		{"renewal: {months: [1], fall_back: free}", "free", `unknown plan "free"`},
		{fallBack("{prepaid: {unit: CU, monthly: 1}}"), "b}", "name a pay-as-you-go plan"},
		{fallBack("{private: true}"), "b}", "name a public plan"},
		{fallBack("{closed: true}"), "b}", "name an open plan"},
		{"plans: {a: {}, b: {default: true, private: True}}", "True", "make another plan the default"},
		{"plans: {a: {private: true}}", "true", "add a public plan"},
	}...)
}

func TestATermCostsItsOwnPriceOrItsMonths(t *testing.T) {
	b := load(t, head+`regions: {eu: {rates: {year: 210}}}
plans: {pro: {prepaid: {monthly: 20, terms: {24: year, 12: 200}, maximum: 1}}}
renewal: {months: [1, 3, 12, 24]}`)
	for months, want := range map[int]string{1: "20", 3: "60", 12: "200", 24: "210"} {
		if got := b.TermPrice(b.Plan("pro"), "eu", months).String(); got != want {
			t.Errorf("%d months: got %s, want %s", months, got, want)
		}
	}
	if b.Calculator.Input("units") != nil {
		t.Error("the calculator asks for the units of a flat plan")
	}
}

const contracts = `product: p
name: P
currency: USD
timezone: UTC
events: {call: {n: number, gpu: number}}
meters:
  calls: {event: call, aggregate: sum, value: n}
  gpu: {event: call, aggregate: sum, value: gpu}
charges:
  calls: {quantity: calls, price: 1}
  bulk: {quantity: calls, price: 0.5}
  gpu: {quantity: gpu, price: 7}
plans:
  acme: {private: true, charges: [bulk, gpu], prepaid: {unit: rack, monthly: 900}}
  globex: {private: true, charges: [calls, bulk]}
  payg: {charges: [calls]}
renewal: {months: [12]}
notes: [general, {text: shared, charges: [calls, gpu]}, {text: secret, charges: [gpu]}]
`

func outline(b *book.Book) string {
	var parts []string
	for _, p := range b.Plans {
		parts = append(parts, "plan:"+string(p.ID))
	}
	for _, c := range b.Charges {
		parts = append(parts, "charge:"+string(c.ID))
	}
	for _, n := range b.Notes {
		parts = append(parts, fmt.Sprint("note:", n.Text.English, n.Charges))
	}
	for _, in := range b.Calculator.Inputs {
		parts = append(parts, "input:"+in.ID)
	}
	return strings.Join(parts, " ")
}

func TestEachAudienceSeesOnlyItsOwnPrivatePlans(t *testing.T) {
	b := load(t, contracts)
	whole := outline(b)
	for held, want := range map[billing.PlanID]string{
		"":       "plan:payg charge:calls note:general[] note:shared[calls] input:calls input:periods",
		"globex": "plan:globex plan:payg charge:calls charge:bulk note:general[] note:shared[calls] input:calls input:periods",
		"acme": "plan:acme plan:payg charge:calls charge:bulk charge:gpu note:general[] note:shared[calls gpu] " +
			"note:secret[gpu] input:calls input:gpu input:units input:periods",
	} {
		if view := b.VisibleTo(held); outline(view) != want || view.Source != "" {
			t.Errorf("on %q: got %s\nwant %s", held, outline(view), want)
		}
	}
	if outline(b) != whole || b.VisibleTo("acme", "globex") != b {
		t.Error("the whole book has changed")
	}
	if plan, _ := b.ChoosePlan(""); plan.ID != "payg" {
		t.Errorf("the default is %s", plan.ID)
	}
	if _, err := b.VisibleTo().ChoosePlan("acm"); err == nil || strings.Contains(err.Error(), "acme") {
		t.Errorf("a misspelt private plan gave %v", err)
	}
}

func TestADeclaredCalculatorLosesTheInputsOfPrivateCharges(t *testing.T) {
	b := load(t, contracts+`calculator:
  inputs: {cards: {}, racks: {}, days: {}, hours: {name: GPU hours, derive: cards * 24}, daily: {}}
  meters: {gpu: cards * days * 24, calls: daily * days}
  units: racks`)
	c := b.VisibleTo().Calculator
	if len(c.Inputs) != 2 || c.Inputs[0].ID != "days" || c.Inputs[1].ID != "daily" || c.Units != nil {
		t.Fatalf("got %s", outline(b.VisibleTo()))
	}
	calls, err := c.Meters["calls"].Eval([]formula.Value{formula.NumberValue(exact.Int(30)), formula.NumberValue(exact.Int(7))})
	if err != nil || calls.String() != "210" || b.Calculator.Input("daily").Place != 4 {
		t.Errorf("got %v, %v", calls, err)
	}
}

func TestATrialThatCouldMultiplyIncludedUsageGivesAWarning(t *testing.T) {
	source := head + `charges: {calls: {quantity: calls, scope: account, price: 1}}
renewal: {months: [1]}
plans:
  solo: {prepaid: {monthly: 9, maximum: 1, trial: 7d}}
  team: {charges: [calls], included: {calls: 100}, prepaid: {unit: seat, monthly: 9}}`
	if w := load(t, source).Warnings; len(w) != 1 || w[0].Code != book.UnboundedTrial || w[0].Line != 11 {
		t.Errorf("got %v", w)
	}
	for from, to := range map[string]string{"seat,": "seat, maximum: 20,", ", trial: 7d": "", "team: {": "team: {private: true, "} {
		if w := load(t, strings.Replace(source, from, to, 1)).Warnings; len(w) > 0 {
			t.Errorf("with %q: got %v", to, w)
		}
	}
}
