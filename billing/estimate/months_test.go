package estimate_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/estimate"
	"meterbook/billing/money"
	"meterbook/billing/rating"
)

// totals is like "free=0(passes_quota) pro=20*", where * marks the cheapest.
func totals(e estimate.Estimate) string {
	var all []string
	for _, c := range e.Costs {
		text := fmt.Sprintf("%s=%s", c.Plan.ID, c.Total)
		for _, r := range c.Exceeded {
			text += "(" + string(r.Code) + ")"
		}
		if c.Cheapest {
			text += "*"
		}
		all = append(all, text)
	}
	return strings.Join(all, " ")
}

func TestEstimatesOfTheSmallSamples(t *testing.T) {
	for _, c := range []struct{ book, inputs, want string }{
		// 20 × 720 requests of 1,500 × 2 and 300 × 10 a million are 86.40; Pro takes 30 off and costs 25.
		{"llm", "", "payg=86.4 pro=81.4*"},
		// An hour has 0.001 × 5 on Large and 0.002 × 5 on Small, whose two rows make one line.
		{"llm", "model.1=large&model.2=small&model.3=small&requests.1=1&requests.2=1&requests.3=1" +
			"&input.1=1000&input.2=0&input.3=0&output.1=0&output.2=1000&output.3=1000", "payg=10.8* pro=25"},
		{"saas", "runs=1000", "free=0* pro=20 team=36"},
		{"saas", "runs=1001", "free=0(passes_quota) pro=20* team=36"},
		{"saas", "runs=31500", "free=0(passes_quota) pro=44 team=40*"},
		{"saas", "runs=60000&members=5", "free=0(over_limit)(passes_quota) pro=100(over_limit) team=80*"},
		{"saas", "runs=10500&members=2&resources=2", "free=0(over_limit)(max_resources)(passes_quota) pro=22* team=48"},
		{"saas", "runs=20001&months=11", "free=0(passes_quota) pro=242* team=396"},
		{"saas", "runs=20001&months=12", "free=0(passes_quota) pro=224* team=360"},
		{"vps", "", "small=6* large=24"},
		{"vps", "bytes=1500 GB&resources=2&months=2", "small=44* large=96"},
		// 101 hours, and 500 GB less 1,000 × 100.5 ÷ 720.
		{"vps", "hours=100.5&bytes=500 GB&memory_gb=4", "small=4.513(over_limit) large=3.636*"},
		{"payments", "card_count=100&card_size=19.99", "standard=88*"},
		{"payments", "bank_count=2&bank_size=1000&disputes=1&periods=3", "standard=75*"},
	} {
		same(t, c.book+" with "+c.inputs, totals(priced(t, sample(t, c.book), c.inputs)), c.want)
	}
}

const mail = `
cycle: day
events: {sent: {n: number}}
meters: {emails: {event: sent, aggregate: sum, value: n}}
charges:
  emails: {quantity: emails, scope: account, accumulate: true, package: 1000, price: 0.90}
  metered: {quantity: emails, accumulate: true, free: 1000, tiers: [{up_to: 10000, price: 0.01}, {price: 0.005}]}
plans:
  payg: {charges: [metered]}
  pro: {charges: [emails], included: {emails: 50000}, prepaid: {monthly: 20, maximum: 1, covers: resources}}
renewal: {months: [1]}
calculator: {inputs: {n: {}, days: {default: 1}, apps: {default: 1}}, meters: {emails: n}, periods: days, resources: apps}
`

func TestAMonthThatHasBegunHasItsWholePriceAndAllowance(t *testing.T) {
	b := load(t, mail)
	same(t, "four days", totals(priced(t, b, "n=4000&days=4")), "payg=125 pro=20*")
	same(t, "one day", totals(priced(t, b, "n=51415")), "payg=302.08 pro=21.8*")
	// 120,000 cost 100 + 545, or 70 packages; then the four days again.
	same(t, "34 days", totals(priced(t, b, "n=4000&days=34")), "payg=770 pro=103*")
	same(t, "more than a flat plan covers", on(priced(t, b, "apps=2"), "pro").Exceeded[0].Code, "too_many_units")
}

const countries = `
cycle: day
events: {sms: {to.country: text, n: number}, paid: {amount: number}}
dimensions: {to.country: {"+1 US": {rates: {sms: 0.01}}, DE: {rates: {sms: 0.09}}, "*": {rates: {sms: 0.2}}}}
meters: {n: {event: sms, aggregate: sum, value: n}, paid: {event: paid, aggregate: sum, value: amount}}
charges:
  sms: {quantity: n, by: to.country, price: sms}
  fee: {quantity: paid, each: {flat: 1, percent: 10}}
`

func TestAValueIsChosenInEachRow(t *testing.T) {
	b := load(t, countries)
	e := priced(t, b, "to.country.1=+1 US&n.1=100&to.country.2=FR&n.2=10&to.country.3=IT&n.3=5")
	same(t, "the keys", keys(e)[4:], "[to.country.3 n.3 paid_count paid_size periods]")
	lines := e.Costs[0].Lines
	same(t, "the lines", []any{len(lines), lines[0].By, lines[0].Amount, lines[1].By, lines[1].Amount}, "[2 +1 US 1 * 3]")
	unknown := estimate.Make(sample(t, "llm"), typed("model.1=huge"))
	same(t, "a value without a price", problems(unknown), "[model.1:not_a_choice]")
}

func TestADeclaredCalculatorGetsTheInputsThatItLacks(t *testing.T) {
	b := load(t, countries+"calculator: {inputs: {x: {default: 10}}, meters: {n: x, paid: x}}")
	same(t, "the keys", keys(priced(t, b, "")), "[x to.country paid_count]")
	same(t, "the total", totals(priced(t, b, "to.country=DE&paid_count=5")), "standard=6.9*") // 0.90, and 5 × 1.20.
}

func TestAPrivatePlanLeavesNoInputBehind(t *testing.T) {
	const plans = "plans: {open: {quotas: {n: 5}}, own: {private: true, charges: [sms, fee]}}\n"
	for calculator, want := range map[string]string{
		"": "[n months]",
		"calculator: {inputs: {x: {}, y: {}}, meters: {n: x, paid: y}}": "[x]",
	} {
		same(t, "the public's keys", keys(priced(t, load(t, countries+plans+calculator).VisibleTo(), "")), want)
	}
}

func TestACalculatorThatCannotPriceItsValuesIsRefused(t *testing.T) {
	source := sample(t, "llm").Source
	for _, c := range []struct{ from, to, want string }{
		{"{input: requests * input,", "{input: 5,", "the reading of input must use an input of the row"},
		{"default: medium}", "one_of: [small, huge]}", `the model "huge" has no price`},
		{"  periods: 720", "  events: {input: requests}\n  periods: 720", "needs its events; remove input"},
	} {
		_, err := book.Load([]byte(strings.Replace(source, c.from, c.to, 1)))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", c.to, err, c.want)
		}
	}
}

// drawBook returns a daily book that mixes the keys which reach beyond one event or one period.
func drawBook(t *rapid.T) string {
	pick := func(choices ...string) string { return rapid.SampledFrom(choices).Draw(t, "key") }
	pooled := func() string { return pick("", "scope: account, ") }
	monthly := func() string { return pick("", "accumulate: true, ") }
	bounds := func() string { return pick("", "minimum: 3, ", "maximum: 40, ") }
	return `
cycle: day
rounding: ` + pick("{places: 2}", "{places: 4, mode: up}", "{places: 0, mode: half_even}") + `
events: {use: {model: text, n: number}, paid: {amount: number}}
dimensions: {model: {a: {rates: {r: 7}}, b: {rates: {r: 0.3}}, "*": {rates: {r: 11}}}}
meters:
  n: {event: use, aggregate: sum, value: n}
  paid: {event: paid, aggregate: sum, value: amount}
  hours: {aggregate: hours}
charges:
  tokens: {` + pooled() + monthly() + bounds() + `quantity: n, by: model, per: 1000, free: 50,
    tiers: [{up_to: 3000, price: r}, {price: 0.1, flat: 1}]}
  calls: {` + monthly() + pick("", "package: 70, ", `factor: "n > 9000 ? 0.2 : 1", `) + `scope: account, quantity: n, price: 0.013}
  server: {` + pooled() + monthly() + bounds() + `quantity: ceil(hours), price: 0.09}
  fee: {` + pooled() + monthly() + bounds() + `quantity: paid, each: {percent: 2.9, flat: 0.3, maximum: 4}}
plans:
  payg:
    charges: [tokens, calls, server, fee]
    included: {calls: ` + pick("0", "800", "hours * 3") + `, server: ` + pick("0", "10") + `}
    credit: {amount: ` + pick("5", "300") + `, charges: ` + pick("[tokens]", "[calls, fee, server]") + `}
  team:
    charges: [tokens, calls]
    included: {calls: ` + pick("500", "hours * 3") + `}
    credit: {amount: 20}
    prepaid: {unit: seat, monthly: 9, minimum: 2}
renewal: {months: [1]}
`
}

const drawnCalculator = `
calculator:
  inputs:
    work: {rows: {model: {}, n: {}}}
    paid_count: {}
    paid_size: {}
    resources: {}
    units: {}
    days: {}
  meters: {n: n, paid: paid_count * paid_size}
  events: {paid: paid_count}
  resources: resources
  units: units
  periods: days
`

// thirtyDayMonths returns a subscription whose months are as long as an estimate's.
func thirtyDayMonths(start time.Time, plan billing.PlanID, units int64) []rating.Tenure {
	t := rating.Tenure{Holdings: []rating.Holding{{From: start, Plan: plan, Units: units}}}
	t.Period = calendar.Period{Start: start, End: start.AddDate(0, 0, 60)}
	middle := start.AddDate(0, 0, 30)
	t.Months = []calendar.Period{{Start: start, End: middle}, {Start: middle, End: t.End}}
	return []rating.Tenure{t}
}

func billedOverMonths(t *rapid.T, b *book.Book, c estimate.Cost, resources, days int, daily []happening) money.Amount {
	start := time.Date(2026, 4, 1, 0, 0, 0, 0, time.UTC)
	run := rating.NewRun(b)
	if c.Prepaid != nil {
		run.Subscribe(thirtyDayMonths(start, c.Plan.ID, c.Prepaid.Units))
	} else if days > 30 {
		run.Subscribe(thirtyDayMonths(start, "", 0))
	}
	var all []rating.Resource
	for i := range resources {
		history := billing.History{{From: start, Plan: c.Plan.ID, State: billing.Active}}
		all = append(all, rating.Resource{ID: billing.ResourceID(strconv.Itoa(i)), History: history})
		for _, h := range daily {
			data, _ := billing.ParseData(h.data)
			u, err := rating.Read(b, billing.Event{Type: h.kind, Data: data})
			if err != nil {
				t.Fatal(err)
			}
			for n := range days * h.times {
				u.Time = start.AddDate(0, 0, n%days)
				run.Add(all[i], u)
			}
		}
	}
	statements, err := run.Close(calendar.Period{Start: start, End: start.AddDate(0, 0, days)}, all, billing.AccountRates{})
	if err != nil {
		t.Fatal(err)
	}
	var total money.Amount
	for _, s := range statements {
		total += s.Total
	}
	return total
}

func TestTheEstimateIsTheBillOverBillingMonths(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		source := drawBook(rt)
		resources, payments, size := upTo(rt, "resources", 1, 2), upTo(rt, "payments", 0, 2), upTo(rt, "size", 1, 200)
		days, scale := 30, 30 // A generated calculator asks for a month's usage.
		inputs := ""
		if rapid.Bool().Draw(rt, "declared") {
			source += drawnCalculator
			days, scale = upTo(rt, "days", 1, 36), 1
			inputs = fmt.Sprintf("days=%d&", days)
		}
		inputs += fmt.Sprintf("resources=%d&units=%d&paid_count=%d&paid_size=%d.99",
			resources, upTo(rt, "units", 1, 3), payments*scale, size)
		daily := []happening{{kind: "paid", data: fmt.Sprintf(`{"amount": %d.99}`, size), times: payments}}
		for row := range upTo(rt, "rows", 1, 3) {
			model, n := rapid.SampledFrom([]string{"a", "b", "x", "y"}).Draw(rt, "model"), upTo(rt, "n", 0, 2000)
			inputs += fmt.Sprintf("&model.%d=%s&n.%[1]d=%[3]d", row+1, model, n*scale)
			daily = append(daily, happening{kind: "use", data: fmt.Sprintf(`{"model": %q, "n": %d}`, model, n), times: 1})
		}
		b := load(t, source)
		for _, c := range priced(t, b, inputs).Costs {
			if c.Prepaid != nil {
				c.Total -= c.Prepaid.Cost
			}
			if billed := billedOverMonths(rt, b, c, resources, days, daily); c.Total != billed {
				rt.Fatalf("%s on %s: estimated %s, billed %s\n%s", inputs, c.Plan.ID, c.Total, billed, source)
			}
		}
	})
}
