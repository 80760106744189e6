package draft

import (
	"slices"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/book"
)

// shop has few of the optional keys, so that the forms must add them.
const shop = `product: shop
name: Shop
currency: USD
timezone: UTC
cycle: day

events:
  sale: {amount: number, country: text}
dimensions:
  country:
    de: {rates: {sms: 0.08}} # Germany
meters:
  sales: {event: sale, aggregate: sum, value: amount}
  texts: {event: sale, aggregate: count}
charges:
  sales: {quantity: sales, price: 0.01} # a percent
  texts: {quantity: texts, scope: account, price: 0.05}
attributes:
  members: {default: 1}
plans:
  free: {charges: [sales]}
  pro:
    charges: [sales, texts]
    prepaid: {unit: seat, monthly: 20}
renewal: {months: [1, 12]}
`

func loaded(source string, replacements ...string) *book.Book {
	return must(book.Load([]byte(strings.NewReplacer(replacements...).Replace(source))))
}

func TestEachPricingKeyCanBeSetAndClearedAgain(t *testing.T) {
	b := loaded(shop)
	for _, c := range []struct {
		section  Section
		edits    Edits
		old, new string
	}{
		{Prices, Edits{"charges/texts/by": "country", "charges/texts/price": "sms"}, "price: 0.05}", "price: sms, by: country}"},
		{Prices, Edits{"charges/sales/per": "1000"}, "0.01}", "0.01, per: 1000}"},
		{Prices, Edits{"charges/sales/accumulate": Ticked, "charges/sales/scope": Ticked}, "0.01}", "0.01, accumulate: true, scope: account}"},
		{Prices, Edits{"charges/sales/each/percent": "2.9", "charges/sales/each/maximum": "5"}, "price: 0.01}", "each: {percent: 2.9, maximum: 5}}"},
		{Prices, Edits{"plans/pro/prepaid/terms/12": "200", "plans/pro/prepaid/trial": "14d"}, "20}", "20, terms: {12: 200}, trial: 14d}"},
		{Prices, Edits{"plans/pro/prepaid/maximum": "9", "plans/pro/prepaid/covers": "members"}, "20}", "20, maximum: 9, covers: members}"},
		{Plans, Edits{"plans/pro/included/texts": "500"}, "20}", "20}\n    included: {texts: 500}"},
		{Plans, Edits{"plans/pro/credit/amount": "30", "plans/pro/credit/charges/texts": Ticked}, "20}", "20}\n    credit: {amount: 30, charges: [texts]}"},
		{Plans, Edits{"plans/free/quotas/texts": "100", "plans/free/needs_funds": Ticked}, "[sales]}", "[sales], quotas: {texts: 100}, needs_funds: true}"},
		{Plans, Edits{"plans/free/private": Ticked, "plans/free/charges/texts": Ticked}, "[sales]}", "[sales, texts], private: true}"},
		{Policies, Edits{"renewal/fall_back": "free"}, "12]}", "12], fall_back: free}"},
		{Meters, Edits{"meters/sales/aggregate": "percentile", "meters/sales/percent": "95"}, "sum, value: amount}", "percentile, value: amount, percent: 95}"},
		{Meters, Edits{"meters/texts/aggregate": "hours", "meters/texts/event": ""}, "event: sale, aggregate: count", "aggregate: hours"},
	} {
		edited, err := Apply(b, c.section, c.edits)
		if err != nil || edited.Source != strings.Replace(shop, c.old, c.new, 1) {
			t.Errorf("%v gave %v, %v", c.edits, err, edited)
			continue
		}
		// The review lists every edit, and undoing what it lists leaves nothing to review.
		undo := Edits{}
		for _, change := range must(Changes(b, edited)) {
			undo[change.Name] = change.Before
		}
		for name := range c.edits {
			if _, listed := undo[name]; !listed {
				t.Errorf("the review leaves out %s", name)
			}
		}
		if undone, err := Apply(edited, c.section, undo); err != nil || len(must(Changes(b, undone))) > 0 {
			t.Errorf("undoing %v: %v", c.edits, err)
		}
	}
}

func TestARefusedCombinationIsLaidAtItsField(t *testing.T) {
	for _, c := range []struct {
		section Section
		edits   Edits
		field   string
	}{
		{Prices, Edits{"charges/sales/price": "2", "charges/sales/per": "0", "charges/sales/free": "1"}, "charges/sales/per"},
		{Prices, Edits{"charges/sales/free": "1", "charges/texts/price": "sms"}, "charges/texts/price"},
		{Prices, Edits{"plans/pro/prepaid/monthly": "9", "plans/pro/prepaid/trial": "5m"}, "plans/pro/prepaid/trial"},
		{Plans, Edits{"plans/pro/included/texts": "1", "plans/pro/included/sales": "1"}, "plans/pro/included/sales"},
		{Plans, Edits{"plans/pro/credit/charges/texts": Ticked}, "plans/pro/credit/amount"},
		{Meters, Edits{"meters/sales/aggregate": "percentile"}, "meters/sales/aggregate"},
	} {
		if _, err := Apply(loaded(shop), c.section, c.edits); billing.FieldOf(err) != c.field {
			t.Errorf("%v: %v", c.edits, err)
		}
	}
}

func TestAddingAnItem(t *testing.T) {
	for _, c := range []struct {
		item  Item
		edits Edits
		want  []string // Pairs of old and new text.
	}{
		{ChargeItem, Edits{"id": "data-out", "event": "sale", "field": "gb", "price": "0.09", "plans/pro": ""}, []string{
			"text}", "text, gb: {default: 0}}", "count}", "count}\n  data_out: {aggregate: sum, event: sale, value: gb}",
			"0.05}", "0.05}\n  data-out: {quantity: data_out, price: 0.09}", "[sales]", "[sales, data-out]",
		}},
		{ChargeItem, Edits{"id": "fee", "name": "No", "quantity": "sales", "each/flat": "0.30", "plans/free": ""}, []string{
			"0.05}", "0.05}\n  fee: {name: \"No\", quantity: sales, each: {flat: 0.30}}", "texts]", "texts, fee]",
		}},
		{MeterItem, Edits{"id": "pings", "aggregate": "count", "event": "ping"}, []string{
			"text}", "text}\n  ping: {}", "count}", "count}\n  pings: {aggregate: count, event: ping}",
		}},
		{FieldItem, Edits{"id": "zip", "event": "sale", "type": "text", "default": "007"}, []string{"text}", `text, zip: {default: "007"}}`}},
		{PlanItem, Edits{"id": "max", "charges/sales": "", "monthly": "90", "trial": "7d"}, []string{
			"20}", "20}\n  max: {charges: [texts], prepaid: {monthly: 90, trial: 7d, maximum: 1}}",
		}},
		{RegionItem, Edits{"id": "east", "name": "US: East"}, []string{"day\n", "day\n\nregions:\n  east: {name: \"US: East\"}\n"}},
		{AttributeItem, Edits{"id": "sso", "type": "boolean"}, []string{"1}\nplans", "1}\n  sso: {default: false}\nplans"}},
		{DimensionItem, Edits{"id": "model", "event": "chat", "table": "Model\tInput ($)\nno\t1\n*\t2"}, []string{
			"text}", "text}\n  chat:\n    model: text",
			"Germany", "Germany\n  model:\n    \"no\": {rates: {input: 1}}\n    \"*\": {rates: {input: 2}}",
		}},
	} {
		if got, err := Add(loaded(shop), c.item, c.edits); err != nil {
			t.Errorf("%v: %v", c.edits, err)
		} else if got.Source != loaded(shop, c.want...).Source {
			t.Errorf("%v gave\n%s", c.edits, got.Source)
		}
	}
}

func TestAddingSaysWhichFieldIsWrong(t *testing.T) {
	for _, c := range []struct {
		item  Item
		edits Edits
		field string
	}{
		{ChargeItem, Edits{"id": "sales", "quantity": "sales", "price": "1"}, "id"},
		{ChargeItem, Edits{"id": "a b"}, "id"},
		{ChargeItem, Edits{"id": "tax", "quantity": "sales", "price": "1"}, "id"},
		{ChargeItem, Edits{"id": "x", "price": "1"}, "event"},
		{ChargeItem, Edits{"id": "x", "event": "sale", "field": "country", "price": "1"}, "field"},
		{ChargeItem, Edits{"id": "x", "quantity": "sales"}, "price"},
		{ChargeItem, Edits{"id": "x", "quantity": "sales", "price": "sms"}, "price"},
		{ChargeItem, Edits{"id": "x", "aggregate": "max", "event": "e", "field": "f", "price": "1", "accumulate": Ticked}, "accumulate"},
		{PlanItem, Edits{"id": "x", "trial": "14d"}, "monthly"},
		{DimensionItem, Edits{"id": "amount", "event": "sale", "table": "a,1"}, "id"},
	} {
		if _, err := Add(loaded(shop), c.item, c.edits); billing.FieldOf(err) != c.field {
			t.Errorf("%v: %v", c.edits, err)
		}
	}
}

func TestAFirstPlanKeepsTheImplicitOne(t *testing.T) {
	b := must(Add(must(book.Sample("payments")), PlanItem, Edits{"id": "pro", "monthly": "9", "unit": "shop"}))
	if first := must(b.ChoosePlan("")); first.ID != "standard" || len(first.Charges) != 3 || !slices.Equal(b.Renewal.Months, []int{1}) {
		t.Errorf("the book is\n%s", b.Source)
	}
}

func TestRegionsShareTheirRates(t *testing.T) {
	b := must(Add(loaded(shop), RegionItem, Edits{"id": "east"}))
	b = must(Add(b, RateItem, Edits{"id": "seat", "regions/east": "21"}))
	b = must(Apply(b, Prices, Edits{"plans/pro/prepaid/monthly": "seat"}))
	if _, err := Add(b, RegionItem, Edits{"id": "west"}); billing.FieldOf(err) != "rates/seat" {
		t.Errorf("without its rate: %v", err)
	}
	b = must(Add(b, RegionItem, Edits{"id": "west", "rates/seat": "23"}))
	if got := b.MonthlyPrice(b.Plan("pro"), "west").String(); got != "23" {
		t.Errorf("a seat costs %s", got)
	}
}

func TestRemovingAnItem(t *testing.T) {
	const mentions = "20}\n    included: {texts: 5}\n    credit: {amount: 3, charges: [texts]}"
	const example = "examples:\n  - {name: E, plan: pro, from: 2026-04-01, lines: {texts: 0}, total: 0}\n"
	b := loaded(shop+example, "20}", mentions)
	want := loaded(shop+example, "  texts: {quantity: texts, scope: account, price: 0.05}\n", "", ", texts]", "]", " lines: {texts: 0},", "")
	if got := must(Remove(b, ChargeItem, "texts")); got.Source != want.Source {
		t.Errorf("the book is\n%s", got.Source)
	}
	lone := must(Remove(b, PlanItem, "pro"))
	if len(lone.Examples) > 0 || len(must(Remove(b, DimensionItem, "country")).Dimensions) > 0 {
		t.Error("something was left")
	}
	for item, c := range map[Item][2]string{
		MeterItem: {"sales", "charges.sales depends"}, EventItem: {"sale", "depends"}, PlanItem: {"free", "needs a plan"},
		RegionItem: {"east", "has no"}, "note": {"0", "has no"},
	} {
		if _, err := Remove(lone, item, c[0]); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("removing %s %s: %v", item, c[0], err)
		}
	}
}
