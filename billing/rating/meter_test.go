package rating_test

import (
	"fmt"
	"testing"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/rating"
)

func reading(t *testing.T, meter string, r rating.Resource, events ...billing.Event) string {
	t.Helper()
	b := load(t, "charges: {c: {quantity: "+meter+", price: 1}}\nplans: {standard: {charges: [c]}, same: {charges: [c]}, none: {}}")
	if line := rate(t, b, plain, []rating.Resource{r}, events...).Line(r.ID, "c"); line != nil {
		return line.Quantity.String()
	}
	return "none"
}

func TestMeters(t *testing.T) {
	events := []billing.Event{
		use("a", 18, `"n": 2, "who": "x"`),
		use("a", 0, `"n": 4, "who": "x"`),
		use("a", 6, `"n": 9, "who": "y", "failed": true`),
		use("a", 18, `"n": 1, "who": "x"`),   // At one instant, the later stored wins.
		use("a", -1, `"n": 50, "who": "z"`),  // Replaced as the day starts.
		use("a", 24, `"n": 100, "who": "z"`), // The next day's.
	}
	for meter, want := range map[string]string{
		"count": "4", "sum": "7", "most": "9", "mean": "4", "latest": "1", "peak": "9", "people": "2", "visits": "3", "active": "1",
		"held": "5.75", // (4 × 6 + 9 × 12 + 1 × 6) ÷ 24
	} {
		same(t, meter, reading(t, meter, resource("a"), events...), want)
	}
}

func TestALevelThatIsReplacedAtOnceIsNoPeak(t *testing.T) {
	same(t, "the peak", reading(t, "peak", resource("a"), use("a", 3, `"n": 9`), use("a", 3, `"n": 2`)), "2")
}

func TestLevelsCarryOverAndLatestDoesNot(t *testing.T) {
	for meter, want := range map[string]string{"peak": "6", "held": "6", "latest": "none", "sum": "none", "sum / count": "none"} {
		same(t, meter, reading(t, meter, resource("a"), use("a", -30, `"n": 6`), use("a", -50, `"n": 8`)), want)
	}
}

func TestARunCarriesLevelsThroughQuietPeriods(t *testing.T) {
	b := load(t, "charges: {c: {quantity: held, price: 1}}")
	run := rating.NewRun(b)
	for _, e := range []billing.Event{use("a", 60, `"n": 0`), use("a", -100, `"n": 4`), use("a", -500, `"n": 7`), use("a", 0, `"n": 2`)} {
		run.Add(onlyA[0], read(t, b, e))
	}
	statements, err := run.Close(calendar.Period{Start: hour(-24), End: hour(120)}, onlyA, plain)
	var got []string
	for _, s := range statements {
		got = append(got, fmt.Sprint(s.Period.Start.Day(), ":", s.Total))
	}
	same(t, "the bills", []any{got, err}, "[[31:4 1:2 2:2 3:1] <nil>]")
}

func TestSuspensionStopsLevelsButNotEvents(t *testing.T) {
	r := resource("a", phase(6, "standard", billing.Suspended), phase(18, "standard", billing.Active))
	// The level is 4 for the first six hours and 8 for the last six.
	for meter, want := range map[string]string{"active": "0.5", "held": "3", "peak": "8", "sum": "108"} {
		same(t, meter, reading(t, meter, r, use("a", -1, `"n": 4`), use("a", 7, `"n": 100`), use("a", 8, `"n": 8`)), want)
	}
}

func TestPlanSwitch(t *testing.T) {
	off, on := resource("a", phase(12, "none", billing.Active)), resource("a", phase(-5, "none", billing.Active), phase(12, "same", billing.Active))
	task := use("a", 13, `"n": 5, "started": "2026-04-01T11:00:00Z"`)
	same(t, "at the switch", reading(t, "sum", off, use("a", 11, `"n": 1`), use("a", 12, `"n": 2`)), "1")
	same(t, "a task keeps the plan with the charge", reading(t, "sum", off, task), "5")
	same(t, "a task keeps the plan without it", reading(t, "sum", on, task), "none")
	same(t, "a level set on another plan", reading(t, "held", on, use("a", 1, `"n": 6`)), "3")
	same(t, "a task that outlives its resource", reading(t, "sum", resource("a", phase(-1, "standard", billing.Released)),
		use("a", 1, `"n": 5, "started": "2026-03-31T22:00:00Z"`)), "5")
}

func TestAChargeOfBothPlansIsRatedOnce(t *testing.T) {
	b := load(t, "charges: {c: {quantity: sum, minimum: 4, tiers: [{up_to: 5, price: 1}, {price: 0.5}]}}\nplans: {standard: {charges: [c]}, next: {charges: [c]}}")
	s := rate(t, b, plain, []rating.Resource{resource("a", phase(12, "next", billing.Active))}, use("a", 1, `"n": 3`), use("a", 13, `"n": 4`))
	same(t, "the lines", written(s.Lines), "a/c 7=6")
	same(t, "the plans", s.Resources[0].Plans, "[standard next]")
}

func TestBlocksCountTheResourcesThatTheLineCovers(t *testing.T) {
	b := load(t, "charges: {each: {quantity: pairs, price: 1}, all: {quantity: pairs, scope: account, price: 1}}")
	s := rate(t, b, plain, []rating.Resource{resource("a"), resource("b"), resource("c", phase(6, "standard", billing.Released))})
	same(t, "the lines", written(s.Lines), "a/each 1=1, b/each 1=1, c/each 0.25=0.25, /all 1.25=1.25")
}
