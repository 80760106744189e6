package draft

import (
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/rating"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestFormsChangeOnlyTheirOwnText(t *testing.T) {
	for _, c := range []struct {
		sample   string
		section  Section
		edits    Edits
		old, new string
	}{
		{"starter", Prices, Edits{"charges/calls/new/up_to": "500000", "charges/calls/new/price": "0.0008"}, "- {price: 0.0005}", "- {up_to: 500000, price: 0.0008}\n      - {price: 0.0005}"},
		{"starter", Prices, Edits{"charges/calls/2/remove": Ticked}, "{up_to: 100000, price: 0.001}\n      - {price: 0.0005}", "{price: 0.001}"},
		{"starter", Prices, Edits{"charges/calls/model": "volume"}, "tiers: #", "volume: #"},
		{"starter", Prices, Edits{"charges/calls/free": ""}, "    free: 1000\n", ""},
		{"starter", Prices, Edits{"charges/transfer/new/up_to": "5", "charges/transfer/new/price": "0"}, "price: 0.09", "tiers: [{up_to: 5, price: 0}, {price: 0.09}]"},
		{"starter", Plans, Edits{"plans/team/closed": Ticked}, "monthly: 49}", "monthly: 49}\n    closed: true"},
		{"starter", Policies, Edits{"renewal/attempts": "-5 -2", "renewal/at": "07:30"}, `"09:00", attempts: [-3, -1]`, `"07:30", attempts: [-5, -2]`},
		{"flink", Regions, Edits{"regions/dubai/rates/cu_hour": "0.1", "regions/dubai/closed": Ticked}, "0.0854}}", "0.1}, closed: true}"},
		{"azure-scheduler", Plans, Edits{"plans/free/limits/jobs": "6", "plans/free/limits/outbound_auth": ""}, "5, runs_per_hour: 1, outbound_auth: false}", "6, runs_per_hour: 1}"},
	} {
		b := must(book.Sample(c.sample))
		if got, err := Apply(b, c.section, c.edits); err != nil || got.Source != strings.Replace(b.Source, c.old, c.new, 1) || got.Source == b.Source {
			t.Errorf("%v: %v", c.edits, err)
		}
	}
}

func TestASlipIsLaidAtItsField(t *testing.T) {
	b := must(book.Sample("maxcompute"))
	for field, text := range map[string]string{
		"charges/sql/price": "1,5", "charges/download/price": "", "charges/sql/free": "-1", "charges/sql/package": "0",
		"charges/storage/3/up_to": "50", "charges/storage/1/price": "1}\nx: {", "plans/reserved/prepaid/minimum": "1.5",
	} {
		if _, err := Apply(b, Prices, Edits{field: text}); billing.FieldOf(err) != field {
			t.Errorf("%s = %q: %v", field, text, err)
		}
	}
}

func TestExamplesAreUpdatedOrDropped(t *testing.T) {
	b := must(Apply(must(book.Sample("maxcompute")), Prices, Edits{"charges/mapreduce/price": "0.1"}))
	misses := Misses(b)
	if len(misses) != 1 || misses[0].NowTotal.String() != "5" { // 50 core-hours.
		t.Fatalf("%+v", misses)
	}
	updated, dropped := must(UpdateExamples(b, misses)), must(DropExamples(b, misses))
	if rating.CheckExamples(updated) != nil || rating.CheckExamples(dropped) != nil || len(dropped.Examples) != len(updated.Examples)-1 {
		t.Error("the examples still do not hold")
	}
}
