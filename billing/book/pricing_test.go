package book_test

import "testing"

func TestPricingKeysThatMakeNoSenseAreRefused(t *testing.T) {
	const top = "product: p\nname: P\ncurrency: USD\ntimezone: UTC\n"
	const usage = `events: {use: {model: text, n: number}, ping: {}}
dimensions: {model: {a: {rates: {in: 1, out: 2}}, b: {rates: {in: 3}}}}
meters:
  n: {event: use, aggregate: sum, value: n}
  top: {event: use, aggregate: max, value: n}
  pings: {event: ping, aggregate: count}
  hours: {aggregate: hours}
`
	charge := func(keys string) string { return "charges: {c: {" + keys + "}}" }
	plan := func(chargeKeys, planKeys string) string {
		return charge(chargeKeys) + "\nrenewal: {months: [1]}\nplans: {p: {" + planKeys + "}}"
	}
	const plain = "quantity: n, price: 1"
	checkMistakes(t, top+"events: {e: {model: text, size: number}}\n", []struct{ yaml, at, says string }{
		{"dimensions: {modle: {a: {}}}", "modle", `did you mean "model"?`},
		{"dimensions: {size: {a: {}}}", "size", `unknown text field "size"`},
		{"dimensions: {model: {' a': {}}}", "' a'", "starts or ends with a space"},
		{"meters: {m: {event: e, aggregate: percentile, value: size, percent: 101}}", "101", "at most 100"},
		{"attributes: {tier: text}\ndimensions: {tier: {a: {}}}", "tier: {a", "tier is an attribute"},
		{"meters: {m: {event: e, aggregate: count}}\n" + charge("quantity: m, by: model, price: 1"), "model, price", "no table of rates"},
		{"meters: {m: {aggregate: hours, event: e}}", "e}}", `does not accept "event"`},
	})
	checkMistakes(t, top+usage, []struct{ yaml, at, says string }{
		{charge("quantity: n, by: modal, price: 1"), "modal", `did you mean "model"?`},
		{charge("quantity: n, by: model, price: out"), "out}", `the model "b" has no rate "out"`},
		{charge("quantity: n, by: model, price: inn"), "inn", `did you mean "in"?`},
		{charge("quantity: n, price: in"), "in}", "add by: model"},
		{charge("quantity: pings, by: model, price: 1"), "model, price", "has no text field"},
		{charge("quantity: hours, by: model, price: 1"), "model, price", "reads no events"},
		{charge(plain + ", per: 777, package: 10"), "777", "keep one"},
		{charge(plain + ", per: 1M"), "1M", "write it like 1000000"},
		{charge("quantity: n, each: {percent: 2.9%}"), "2.9%", "no separator, unit or name"},
		{charge("quantity: n, by: model, price: 1, maximum: in"), "in}", "cannot be a rate"},
		{"regions: {r: {rates: {cap: 5}}}\n" + charge(plain+", minimum: cap"), "cap}", "cannot be a rate"},
		{plan(plain, "charges: [c], credit: 777"), "777", "the keys are amount, charges"},
		{plan(plain, "prepaid: {unit: u, monthly: 1, covers: seats}"), "seats", `declare it under "attributes"`},
		{charge(plain + ", per: 0.0"), "0.0", "more than 0 units"},
		{charge("quantity: top, each: {flat: 1}"), "top, each", "one sum meter"},
		{charge("quantity: n * 2, each: {flat: 1}"), "n * 2", "one sum meter"},
		{charge("quantity: n, each: {flat: 1}, free: 777"), "777", "prices every event alone"},
		{charge("quantity: n, each: {minimum: 1}"), "minimum", `"percent" or "flat" is missing`},
		{charge("quantity: n, each: {flat: 1, minimum: 9, maximum: 7.5}"), "7.5", "below the minimum of 9"},
		{charge("quantity: top, price: 1, accumulate: true"), "true", "use a sum, count or hours meter"},
		{charge("quantity: n, volume: [{price: 1}], accumulate: true"), "[{price", `use "tiers"`},
		{plan(plain, "included: {c: 5}"), "c: 5", "add it to the plan's charges"},
		{plan(plain, "charges: [c], included: {c: 5}, prepaid: {unit: u, monthly: 1}"), "c: 5", "add scope: account"},
		{plan("quantity: n, by: model, price: in", "charges: [c], included: {c: 5}"), "c: 5", `"credit" instead`},
		{plan("quantity: n, each: {flat: 1}", "charges: [c], included: {c: 5}"), "c: 5", `"credit" instead`},
		{plan(plain, "charges: [c], included: {c: 3 - 5}"), "3 - 5", "0 or more"},
		{plan(plain+", accumulate: true", "charges: [c], included: {c: top * 2}"), "top * 2", "use a sum, count or hours"},
		{plan(plain, "credit: {amount: 5}"), "amount", "pays for no charge"},
		{plan(plain, "quotas: {top: 5}"), "top: 5", "use a sum, count or hours meter"},
	})
}
