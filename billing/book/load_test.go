package book_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/book"
)

// head takes lines 1 to 6, so what follows it starts on line 7.
const head = `product: p
name: P
currency: USD
timezone: UTC
events: {call: {n: number, kind: {default: a}}}
meters: {calls: {event: call, aggregate: sum, value: n}}
`

func sample(t testing.TB, name string) *book.Book {
	t.Helper()
	b, err := book.Sample(name)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func load(t *testing.T, yaml string) *book.Book {
	t.Helper()
	b, err := book.Load([]byte(yaml))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func problemsOf(t *testing.T, yaml string) book.Problems {
	t.Helper()
	_, err := book.Load([]byte(yaml))
	problems, ok := errors.AsType[book.Problems](err)
	if !ok {
		t.Fatalf("%.200s\ngave %v, not problems", yaml, err)
	}
	return problems
}

// mistakes each have one problem, on their last line, where the text "at" starts.
var mistakes = []struct{ yaml, at, says string }{
	{"cycel: day", "cycel", `unknown key "cycel"; did you mean "cycle"?`},
	{"cycle: week", "week", "use one of month, day, hour"},
	{"close_after: 5", "5", "like 5m, 3h or 2d"},
	{"rounding: {places: 7}", "7", "from 0 to 6"},
	{"name: Q", "name", "name"},
	{"charges:\n  c:\n    quantity: calls\n    prise: 1", "prise", `did you mean "price"?`},
	{"charges: {c: {quantity: 2 * cals, price: 1}}", "cals", `did you mean "calls"?`},
	{`charges: {c: {quantity: "2 * cals", price: 1}}`, "cals", `did you mean "calls"?`},
	{"charges: {c: {name: 存储, quantity: cals, price: 1}}", "cals", `did you mean "calls"?`},
	{"charges: {c: {quantity: calls > 1, price: 1}}", "calls", "a number is needed"},
	{"charges: {c: {quantity: calls}}", "quantity", `"price", "tiers", "volume" or "each" is missing`},
	{"charges: {c: {quantity: calls, price: -1}}", "-1", "negative"},
	{"charges: {c: {quantity: calls, price: 1e999999999}}", "1e9", "out of range"},
	{"charges: {c: {quantity: calls, price: cheap}}", "cheap", "no regions"},
	{"charges: {c: {quantity: calls, price: 1, tiers: [{price: 2}]}}", "[", "remove"},
	{"charges: {c: {quantity: calls, tiers: [{up_to: 5, price: 1}]}}", "5", "remove its up_to"},
	{"charges: {c: {quantity: calls, tiers: [{up_to: 5, price: 1}, {up_to: 4, price: 1}, {price: 1}]}}", "4", "above 5"},
	{"charges: {c: {quantity: calls, price: 1, package: 0}}", "0", "must be above 0"},
	{"charges: {c: {quantity: calls, price: 1, minimum: 3, maximum: 2}}", "2", "below the minimum"},
	{"charges: {tax: {quantity: calls, price: 1}}", "tax", "another name"},
	{"regions: {a: {rates: {r: 1}}, b: {}}\ncharges: {c: {quantity: calls, price: r}}", "r}", "the region b has no rate"},
	{"regions: {a: {rates: {r: 1}}}\ncharges: {c: {quantity: calls, scope: account, price: r}}", "r}", "spans regions"},
	{"plans: {a: {charges: [x]}}", "x", `unknown charge "x"`},
	{"plans: {a: {limits: {jobs: 1}}}", "jobs", `unknown attribute "jobs"`},
	{"plans: {big: {prepaid: {unit: CU, monthly: 1}}}", "big", "renewal: {months"},
	{"plans: {a: {default: true}, b: {default: True}}", "True", "default already"},
	{"overdue: {release_after: 1d}", "1d", "add suspend_after"},
	{"attributes: {a: {derive: a + 1}}", "a + 1", "derived from itself"},
	{"attributes: {a: {default: x, one_of: [y]}}", "x", "not one of y"},
	{"resource: !x y", "!x", "in quotes"},
	{"resource: *nothing", "*", "nothing"},
	{"notes: [{text: a, charges: [x]}]", "x]", "unknown charge"},
	{"examples: [{name: a, from: soon, total: 1}]", "soon", "not a time"},
	{"calculator: {inputs: {a: {kind: size}}}", "size", "use one of number, whole, bytes, flag, sql"},
	{"calculator: {inputs: {a: {default: 7, max: 6}}}", "7", "above the maximum of 6"},
	{"calculator: {inputs: {a: {kind: flag, default: true}}}", "true", "a flag does not accept"},
	{"calculator: {inputs: {a: {one_of: [x], default: y}}}", "y", "not one of x"},
	{"calculator: {inputs: {a: {derive: b}, b: {}}}", "b}", `unknown name "b"`},
	{"calculator: {inputs: {a: {}}, meters: {cals: a}}", "cals", `did you mean "calls"?`},
	{"calculator: {inputs: {a: {kind: sql}}, periods: a}", "a}", "a number is needed"},
	{"calculator: {inputs: {r: {rows: {a: {}}}, b: {when: a > 1}}}", "a >", "inside the rows"},
	{"calculator: {inputs: {r: {rows: {a: {}}}, b: {derive: a > 1}}}", "a >", "must give a number"},
	{"calculator: {inputs: {r: {rows: {a: {}}}, z: {rows: {b: {}}}}}", "z", "one set of rows"},
	{"regions: {a: {}}\ncalculator: {inputs: {region: {}}}", "region", "already has"},
}

func TestAMistakeIsReportedOnceAtItsPlaceWithARemedy(t *testing.T) { checkMistakes(t, head, mistakes) }

// checkMistakes appends each case to the start of a book. Its one problem must be on its last line.
func checkMistakes(t *testing.T, head string, cases []struct{ yaml, at, says string }) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.yaml, func(t *testing.T) {
			lines := strings.Split(head+c.yaml, "\n")
			before, _, _ := strings.Cut(lines[len(lines)-1], c.at)
			line, column := len(lines), len([]rune(before))+1
			got := problemsOf(t, head+c.yaml)
			if len(got) != 1 || got[0].Line != line || got[0].Column != column || !strings.Contains(got[0].Message, c.says) {
				t.Errorf("got %v\nwant line %d, column %d: … %s", got, line, column, c.says)
			}
		})
	}
}

func TestEveryProblemIsReportedInOrder(t *testing.T) {
	got := problemsOf(t, "product: a b\ntimezone: Mars\ncurrency: usd\nname: P\n")
	if len(got) != 3 || got[0].Line != 1 || got[1].Line != 2 || got[2].Line != 3 {
		t.Errorf("got %v", got)
	}
}

func TestDefaults(t *testing.T) {
	b := load(t, strings.Replace(head, "USD", "JPY", 1)+"charges: {api_calls: {quantity: calls, price: 0.1234567890123456789012345}}")
	plan, _ := b.ChoosePlan("")
	c := plan.Charges[0]
	got := fmt.Sprint([]any{b.Cycle, b.CloseAfter, b.Rounding, plan.ID, c.Name.In(billing.Chinese), c.Tiers[0].Price.In(nil), b.Overdue.SuspendAfter.Set})
	if want := "[month 5m0s {0 half_up} standard Api calls 0.1234567890123456789012345 false]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAnchorsAndMerges(t *testing.T) {
	b := load(t, head+"charges:\n  a: &a {quantity: calls, price: 1, free: 5}\n  b: {<<: *a, price: 2}\n")
	if c := b.Charge("b"); c.Free.String() != "5" || c.Tiers[0].Price.In(nil).String() != "2" {
		t.Errorf("got %+v", c)
	}
}

func TestDerivedFieldsMayComeInAnyOrder(t *testing.T) {
	b := load(t, head+"attributes: {c: {derive: b * 2}, b: {derive: a + 1}, a: number}")
	for want, data := range map[string]billing.Data{"[4 2 1]": {"a": {Text: "1"}}, "[14 7 1]": {"a": {Text: "1"}, "b": {Text: "7"}}} {
		if got, err := b.Attributes.Resolve("", data); fmt.Sprint(got) != want {
			t.Errorf("got %v, %v; want %s", got, err, want)
		}
	}
}
