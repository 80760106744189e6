package rating_test

import (
	"encoding/json"
	"testing"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/rating"
)

var (
	onlyA = []rating.Resource{resource("a")}
	plain = billing.AccountRates{}
)

func TestPriceModels(t *testing.T) {
	const tiers = "[{up_to: 10, price: 2, flat: 5}, {up_to: 20, price: 1, flat: 3}, {price: 0.5}]"
	for charge, amounts := range map[string]map[string]string{
		"price: 0.125":                                      {"1": "0.13", "0.01": "0", "0": ""},
		"tiers: " + tiers:                                   {"0": "", "1": "7", "10": "25", "10.5": "28.5", "20": "38", "30": "43"},
		"volume: " + tiers:                                  {"0": "", "10": "25", "10.5": "13.5", "20": "23", "30": "15"},
		"free: 5, tiers: " + tiers:                          {"3": "0", "5": "0", "15": "25", "16": "29"},
		"package: 100, price: 3":                            {"1": "3", "100": "3", "100.01": "6"},
		"free: 50, package: 100, tiers: " + tiers:           {"50": "0", "1050": "25", "1051": "29"},
		"price: 1, minimum: 2, maximum: 9":                  {"0": "", "0.001": "2", "5": "5", "10": "9"},
		"price: 1, free: 5, minimum: 2":                     {"1": "2"},
		"price: 0.09, factor: count / 3":                    {"1": "0.03"},
		"price: 1, factor: count / 4, minimum: 2":           {"4": "2", "12": "3"},
		"price: 1, factor: count * 4, maximum: 10":          {"2": "8", "3": "10"},
		"price: 1, factor: count - 2":                       {"5": "0"},
		"tiers: [{up_to: 1, price: 0.004}, {price: 0.004}]": {"2": "0.01"}, // Rounded once, not for each slice.
	} {
		b := load(t, "charges: {c: {quantity: sum, "+charge+"}}")
		for quantity, amount := range amounts {
			want := "a/c " + quantity + "=" + amount
			if amount == "" {
				want = ""
			}
			same(t, charge, written(rate(t, b, plain, onlyA, use("a", 1, `"n": `+quantity)).Lines), want)
		}
	}
}

func TestALineKeepsItsWorkingThroughJSON(t *testing.T) {
	b := load(t, "charges: {c: {quantity: sum, free: 1, factor: count / 3, minimum: 9, tiers: [{up_to: 2, price: 3}, {price: 1}]}}")
	text, _ := json.Marshal(rate(t, b, plain, onlyA, use("a", 1, `"n": 5`)))
	var s rating.Statement
	if err := json.Unmarshal(text, &s); err != nil {
		t.Fatal(err)
	}
	w := s.Lines[0].Working
	same(t, "the working", []any{w.Readings[0].Value, w.Free, w.Slices, w.Subtotal, w.Factor, w.Bound, w.Exact}, "[5 1 [{0 2 3 0 0} {1 2 1 0 0}] 8 1/3 minimum 9]")
}

func TestRegionalRates(t *testing.T) {
	b := load(t, "regions: {east: {rates: {r: 2}}, west: {rates: {r: 3}}}\ncharges: {c: {quantity: active, price: r}}")
	resources := []rating.Resource{resource("a"), resource("b")}
	resources[0].Region, resources[1].Region = "west", "east"
	same(t, "the lines", written(rate(t, b, plain, resources).Lines), "a/c 1=3, b/c 1=2")
	if _, err := rating.Open(b, day).Close(onlyA, plain); err == nil {
		t.Error("a resource in no region was priced")
	}
}

func TestAccountScopeRunsThroughTheTiersOnce(t *testing.T) {
	b := load(t, "charges: {c: {quantity: peak, scope: account, tiers: [{up_to: 5, price: 0}, {price: 1}]}}")
	s := rate(t, b, plain, []rating.Resource{resource("a"), resource("b"), resource("idle")},
		use("a", 1, `"n": 10`), use("a", 2, `"n": 0`), use("b", 3, `"n": 5`))
	same(t, "the lines", written(s.Lines), "/c 15=10")
	same(t, "the shares", s.Lines[0].Working.Shares, "[{a standard 10} {b standard 5}]")
	same(t, "the parts", s.Parts(), "[{a standard  c 6.666667 } {b standard  c 3.333333 }]")
}

func TestDiscountThenTax(t *testing.T) {
	b := load(t, "charges: {c: {quantity: sum, price: 1}}")
	rates := billing.AccountRates{Discount: exact.Int(15), Tax: exact.Scaled(85, -1)}
	// 15% of 10.10 is 1.515; 8.5% of 8.585 is 0.729725.
	s := rate(t, b, rates, onlyA, use("a", 1, `"n": 10.1`))
	same(t, "the lines", written(s.Lines), "a/c 10.1=10.1, /discount 15=-1.515, /tax 8.5=0.729725")
	same(t, "the total", s.Total, "9.314725")
	asLines, err := s.WithTaxRule(b, rating.TaxAsLines)
	same(t, "by the rule of format 9", written(asLines.Lines), "a/c 10.1=10.1, /discount 15=-1.52, /tax 8.5=0.73")
	same(t, "its error", err, "<nil>")
	same(t, "without usage", written(rate(t, b, rates, onlyA).Lines), "")
}

func TestDifference(t *testing.T) {
	b := load(t, "charges: {c: {quantity: latest, price: 1}}")
	rates, all := billing.AccountRates{Tax: exact.Int(10)}, []rating.Resource{resource("gone"), resource("kept"), resource("more"), resource("new")}
	before := rate(t, b, rates, all, use("gone", 1, `"n": 1`), use("kept", 1, `"n": 2`), use("more", 1, `"n": 3`))
	after := rate(t, b, rates, all, use("kept", 1, `"n": 2`), use("more", 1, `"n": 5`), use("new", 1, `"n": 4`))
	same(t, "the changes", written(rating.Difference(before, after)), "more/c 2=2, new/c 4=4, /tax 10=0.5, gone/c -1=-1")
	same(t, "no change", written(rating.Difference(after, after)), "")
}
