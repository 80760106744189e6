package rating_test

import (
	"testing"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/rating"
)

func TestRecordsCostsAddUpToTheirLine(t *testing.T) {
	events := []billing.Event{use("a", 1, `"n": 1`), use("a", 2, `"n": 6`), use("a", 3, `"n": 0`), use("a", 3, `"n": 9, "failed": true`)}
	for quantity, total := range map[string]string{
		"sum": "5", "count": "2", "sum / 3": "0.33", "sum + 2 * count": "13", "sum - count": "1", "sum * count": "26", "max(sum, count)": "5",
	} {
		b := load(t, "charges: {c: {quantity: '"+quantity+"', free: 2, price: 1}}")
		s := rate(t, b, plain, onlyA, events...)
		var costs exact.Number
		for _, e := range events {
			cost, _ := rating.Explain(b, s, onlyA[0], read(t, b, e)).Cost()
			costs = costs.Add(cost)
		}
		same(t, quantity, []any{s.Total, costs}, "["+total+" "+total+"]")
	}
}

func TestARecordHasItsShareUnderASumAndOnlyAQuantityUnderAPeak(t *testing.T) {
	b := load(t, "charges: {used: {quantity: sum / 2, scope: account, price: 3}, top: {quantity: peak / 2, price: 1}}")
	first := use("a", 1, `"n": 2`)
	s := rate(t, b, plain, []rating.Resource{onlyA[0], resource("b")}, first, use("b", 2, `"n": 6`))
	got := rating.Explain(b, s, onlyA[0], read(t, b, first)).Contributions
	same(t, "the contributions", []any{got[0].Quantity, got[0].Cost, got[1].Quantity, got[1].Cost == nil}, "[1 3 1 true]")
	same(t, "the chart", rating.Chart(b, *s.Line("", "used"))[:4], "[0 1 3 0]")
}

func TestWhyARecordIsFree(t *testing.T) {
	b := load(t, "charges: {c: {quantity: sum, price: 1}}\nplans: {standard: {charges: [c]}, none: {}}")
	r := resource("a", phase(12, "none", billing.Active))
	for want, e := range map[rating.Why]billing.Event{
		rating.NeverCharged: {Type: "noted", Subject: "a", Time: hour(1)},
		rating.LeftOut:      use("a", 1, `"n": 1, "failed": true`),
		rating.NotInPlan:    use("a", 13, `"n": 1`),
	} {
		same(t, e.Data.JSON(), rating.Explain(b, rate(t, b, plain, []rating.Resource{r}, e), r, read(t, b, e)).Free, string(want))
	}
}
