package rating_test

import (
	"encoding/json"
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/rating"
)

const everything = `
charges:
  a: {quantity: sum / 7, free: 1, tiers: [{up_to: 5, price: 0.33, flat: 1}, {price: 0.07}]}
  b: {quantity: count + people, scope: account, volume: [{up_to: 5, price: 0.5}, {price: 0.1}]}
  c: {quantity: held, price: 0.013, factor: visits / 24, minimum: 0.01}
  d: {quantity: peak + latest, scope: account, package: 3, price: 2, maximum: 50}
  e: {quantity: most + mean + pairs, price: 0.7}
plans: {standard: {charges: [a, b, c]}, other: {charges: [a, c, d, e]}}
`

func drawResources(t *rapid.T) []rating.Resource {
	resources := []rating.Resource{resource("x"), resource("y")}
	for i := range resources {
		for at := rapid.IntRange(-5, 30).Draw(t, "first"); at < 24; at += rapid.IntRange(0, 20).Draw(t, "next") + 1 {
			plan := rapid.SampledFrom([]billing.PlanID{"standard", "other"}).Draw(t, "plan")
			state := rapid.SampledFrom([]billing.ResourceState{billing.Active, billing.Suspended}).Draw(t, "state")
			resources[i].History = append(resources[i].History, phase(at, plan, state))
		}
	}
	return resources
}

// drawEvents gives each its own instant.
func drawEvents(t *rapid.T) (events []billing.Event) {
	for _, at := range rapid.SliceOfDistinct(rapid.IntRange(-4, 26), rapid.ID).Draw(t, "hours") {
		data := fmt.Sprintf(`"n": %de-1, "who": "%d", "failed": %t`,
			rapid.IntRange(0, 999).Draw(t, "n"), rapid.IntRange(0, 2).Draw(t, "who"), rapid.Bool().Draw(t, "failed"))
		events = append(events, use(rapid.SampledFrom([]billing.ResourceID{"x", "y"}).Draw(t, "subject"), at, data))
	}
	return events
}

func totalOf(lines []rating.Line) (total money.Amount) {
	for _, line := range lines {
		total += line.Amount
	}
	return total
}

func TestLinesPartsAndDifferencesAddUp(t *testing.T) {
	b := load(t, everything)
	rapid.Check(t, func(rt *rapid.T) {
		rates := billing.AccountRates{Discount: exact.Int(rapid.Int64Range(0, 100).Draw(rt, "discount")), Tax: exact.Int(rapid.Int64Range(0, 25).Draw(rt, "tax"))}
		resources, events := drawResources(rt), drawEvents(rt)
		s, early := rate(t, b, rates, resources, events...), rate(t, b, rates, resources, events[:len(events)/2]...)
		var parts money.Amount
		for _, part := range s.Parts() {
			parts += part.Amount
		}
		if adjusted := early.Total + totalOf(rating.Difference(early, s)); totalOf(s.Lines) != s.Total || parts != s.Total || adjusted != s.Total {
			rt.Fatalf("total %s, lines %s, parts %s, adjusted %s", s.Total, totalOf(s.Lines), parts, adjusted)
		}
	})
}

func TestTheOrderOfEventsChangesNothing(t *testing.T) {
	b := load(t, everything)
	rapid.Check(t, func(rt *rapid.T) {
		resources, events := drawResources(rt), drawEvents(rt)
		first, _ := json.Marshal(rate(t, b, plain, resources, events...))
		second, _ := json.Marshal(rate(t, b, plain, resources, rapid.Permutation(events).Draw(rt, "order")...))
		if string(first) != string(second) {
			rt.Fatalf("%s\n%s", first, second)
		}
	})
}
