package estimate_test

import (
	"fmt"
	"strings"
	"testing"

	"meterbook/billing/book"
	"meterbook/billing/estimate"
)

func load(t testing.TB, yaml string) *book.Book {
	t.Helper()
	b, err := book.Load([]byte("product: p\nname: P\ncurrency: USD\ntimezone: UTC\n" + yaml))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func keys(e estimate.Estimate) (all []string) {
	for _, f := range e.Fields {
		all = append(all, f.Key)
	}
	return all
}

func problems(e estimate.Estimate) (all []string) {
	for _, p := range e.Problems {
		all = append(all, p.Key+":"+string(p.Code))
	}
	return all
}

func TestEachProblemStandsAtItsField(t *testing.T) {
	for _, c := range []struct{ book, inputs, want string }{
		{"maxcompute", "stored=lots&compression=0&queries=1.5&measure=x&downloaded=-1",
			"[stored:not_a_size compression:too_small queries:not_whole measure:not_a_choice downloaded:too_small]"},
		{"maxcompute", "cores=1e999999999&days=1M&region=mars", "[region:not_a_choice cores:not_a_number days:too_large]"},
		{"maxcompute", "statement=" + strings.Repeat("x", 40_000), "[statement:too_long]"},
		{"maxcompute", "scanned=1000 PB&queries=1e12", "[:too_expensive]"},
		{"maxcompute", "measure=by_log&cores=nonsense", "[]"},
		{"flink", "cu.1=1&cu.3=x", "[cu.3:not_a_number]"},
		{"flink", "cu.21=1&cu.22=1", "[:too_many_rows]"},
	} {
		e := estimate.Make(sample(t, c.book), typed(c.inputs))
		same(t, fmt.Sprintf("%.60s", c.inputs), problems(e), c.want)
		if len(e.Problems) > 0 && (e.Costs != nil || e.Problem(e.Problems[0].Key) == nil) {
			t.Errorf("%.60s: it was priced, or its problem cannot be found", c.inputs)
		}
	}
}

func TestAFormWithAProblemKeepsWhatItCan(t *testing.T) {
	e := estimate.Make(sample(t, "maxcompute"), typed("stored=lots&statement=a JOIN b"))
	same(t, "the fields", []any{e.Field("stored").Text, e.Field("compressed").Known, e.Field("keywords").Value}, "[lots false 2]")
}

func TestRows(t *testing.T) {
	b := sample(t, "flink")
	e := estimate.Make(b, typed("cu.7=1&cu.2=3&cu.4= &cu=1&cu.0=1&cu.02=1&span.1=day&lang=zh"))
	same(t, "the keys", keys(e), "[region span cu.2 minutes.2 hours.2 cu.7 minutes.7 hours.7 created]")
	same(t, "the spare row", e.SpareRow, "8")
	same(t, "the unknown keys", e.Unknown, "[cu cu.0 cu.02 lang span.1]")
	same(t, "the spare row after the last", priced(t, b, "cu.1=1&cu.20=1").SpareRow, "2")
}

func TestTypedIsEnoughForALink(t *testing.T) {
	e := priced(t, sample(t, "maxcompute"), "stored=5 TB&compression=5&scanned=&tasks=3")
	same(t, "the inputs", e.Typed(), "map[stored:5 TB]")
}

const shop = `
events: {sale: {items: number, boxes: number}}
meters:
  items: {event: sale, aggregate: sum, value: items}
  periods: {event: sale, aggregate: sum, value: boxes}
  unused: {event: sale, aggregate: count}
  shops: {aggregate: resources}
charges:
  packing: {quantity: items / periods, price: 1}
  rent: {quantity: shops, price: 10}
attributes: {floor.area: number, staff: number, big: {derive: staff > 9}}
plans:
  old: {charges: [packing], closed: true}
  small: {charges: [packing, rent], limits: {floor.area: 50}}
`

func TestAGeneratedCalculator(t *testing.T) {
	same(t, "the starter's", keys(priced(t, sample(t, "starter"), "")), "[calls bytes_sent units periods]")
	b := load(t, shop)
	same(t, "a ratio of nothing", on(priced(t, b, ""), "small").Total, "10")
	e := priced(t, b, "items=6&periods=2&resources=3&periods_=2&floor.area=50")
	same(t, "the keys", keys(e), "[items periods floor.area resources periods_]")
	same(t, "3 shops for 2 months", []any{on(e, "small").Total, on(e, "small").Cheapest, on(e, "old").Exceeded[0].Code}, "[78 true plan_closed]")
	same(t, "items without boxes", problems(estimate.Make(b, typed("items=1"))), "[:cannot_compute]")
}

func TestAFormulaThatFailsIsAProblem(t *testing.T) {
	b := load(t, shop+"calculator: {inputs: {a: {default: 1}, b: {derive: 1 / a}, c: {derive: 1 / b}}, meters: {items: 2 - a, periods: 1}}")
	same(t, "a division by zero", problems(estimate.Make(b, typed("a=0"))), "[b:cannot_compute]")
	same(t, "negative usage", problems(estimate.Make(b, typed("a=3"))), "[:cannot_compute]")
}

func TestCurve(t *testing.T) {
	b := sample(t, "azure-scheduler")
	e := priced(t, b, "collections=100")
	points := e.Curve(b, "").Points
	same(t, "the points", []any{len(points), points[0].At, points[10].At, points[20].At}, "[21 1 100 200]")
	same(t, "110 collections", points[11], "{110 [0 154 140 1400] [false false true true]}")
	same(t, "a curve over a flag", e.Curve(b, "outbound_auth") == nil, "true")
}

func TestAnEmptyFormsCurveReachesPastWhatThePlansInclude(t *testing.T) {
	b := sample(t, "saas") // Pro includes the most: 20,000 runs.
	points := priced(t, b, "").Curve(b, "").Points
	same(t, "the last point", points[len(points)-1].At, "40000")
	points = priced(t, b, "runs=300").Curve(b, "").Points
	same(t, "the last point with 300 entered", points[len(points)-1].At, "600")
}

func TestEverySampleHasAnEstimateAndACurveUntouched(t *testing.T) {
	for _, name := range book.SampleNames() {
		b := sample(t, name)
		e := priced(t, b, "")
		for _, f := range e.Fields {
			if f.CanVary() && len(e.Curve(b, f.Key).Points) < 2 {
				t.Errorf("%s has no curve over %s", name, f.Key)
			}
			if label := f.Input.Name; name != "starter" && label.English != "" && label.Chinese == "" {
				t.Errorf("%s has no Chinese for %s", name, f.Key)
			}
		}
	}
}

// BenchmarkLargest is the most that a public request can ask of the samples.
func BenchmarkLargest(bench *testing.B) {
	rows := ""
	for row := 1; row <= estimate.MaxRows; row++ {
		rows += fmt.Sprintf("standalone.%d=999&second_delay.%[1]d=9&delay.%[1]d=%[1]d&", row)
	}
	for name, query := range map[string]string{"maxcompute": "stored=1 PB&statement=" + strings.Repeat("(", 32<<10), "schedulerx": rows} {
		bench.Run(name, func(bench *testing.B) {
			b := sample(bench, name)
			for bench.Loop() {
				priced(bench, b, query).Curve(b, "")
			}
		})
	}
}
