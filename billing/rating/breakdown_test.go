package rating_test

import (
	"fmt"
	"strings"
	"testing"

	"meterbook/billing/rating"
)

// eachLine describes the lines of a book's first example.
func eachLine(t *testing.T, yaml string, describe func(rating.Line, rating.Breakdown) string) string {
	t.Helper()
	b := priceBook(t, "cycle: day\n"+amounts+yaml)
	statements, err := rating.RunExample(b, b.Examples[0])
	if err != nil {
		t.Fatal(err)
	}
	var all []string
	for _, s := range statements {
		for _, line := range s.Lines {
			_, c := rating.ChargeOf(b, line)
			all = append(all, describe(line, line.Breakdown(c)))
		}
	}
	return strings.Join(all, " | ")
}

const (
	allOfApril = "from: 2026-04-01, to: 2026-05-01"
	allowance  = `charges: {c: {quantity: n, price: 1, scope: account, accumulate: true}}
plans: {p: {charges: [c], included: {c: 300}}, q: {charges: [c]}, metered: {charges: [c], included: {c: hours * 2}}}`
)

func TestABreakdownIsWhatThePeriodAddedToItsMonth(t *testing.T) {
	describe := func(line rating.Line, own rating.Breakdown) string {
		text := fmt.Sprintf("%s+%s+%s", own.Free, own.Included, own.Priced)
		for _, s := range own.Slices {
			text += fmt.Sprintf(" %s=%s", s.Quantity, s.Cost())
		}
		if uncovered := line.Uncovered(); !uncovered.IsZero() {
			text += " uncovered " + uncovered.String()
		}
		return text
	}
	for _, c := range []struct{ name, yaml, want string }{
		{"tiers", "charges: {c: {quantity: n, accumulate: true, free: 1000, tiers: [{up_to: 10000, price: 0.01}, {price: 0.005, flat: 7}]}}" +
			example(allOfApril, used(4000, "times: 4, every: 1d")),
			"1000+0+3000 3000=30 | 0+0+4000 4000=40 | 0+0+4000 3000=30 1000=12 | 0+0+4000 4000=20"},
		{"packages", "charges: {c: {quantity: n, accumulate: true, package: 10, price: 2}}" +
			example(allOfApril, used(4, "times: 3, every: 1d")), "0+0+4 1=2 | 0+0+4 0=0 | 0+0+4 1=2"},
		{"an allowance that shrank", allowance + example(allOfApril+", resources: [{until: 2026-04-11}]", used(300)),
			"0+300+0 | 0+-200+200 200=200 uncovered 200"},
		{"an allowance that rose", allowance + example(allOfApril+", resources: [{plan: q, changes: [{at: 2026-04-16, plan: p}]}]",
			used(100), used(20, "time: 2026-04-18"), used(140, "time: 2026-04-20")), "0+0+100 100=100 | 0+20+0 | 0+130+10 10=10"},
	} {
		same(t, c.name, eachLine(t, c.yaml, describe), c.want)
	}
}

func TestAWorkingSaysWhatEarnedItsAllowance(t *testing.T) {
	describe := func(line rating.Line, _ rating.Breakdown) string {
		var terms []string
		for _, e := range line.Working.Earned {
			terms = append(terms, fmt.Sprintf("%s %s×%d×%s/%s=%s", e.Plan, e.Amount, e.Units, e.Hours, e.FullHours, e.Total()))
		}
		return strings.Join(terms, ", ")
	}
	resources := ", resources: [{id: a}, {id: b, from: 2026-04-21}, {id: c}, {id: d, from: 2026-04-16}, {id: e, plan: metered}]"
	same(t, "the terms", eachLine(t, allowance+example(allOfApril+resources, used(1, "subject: a, time: 2026-04-25")), describe),
		"p 300×2×720/720=600, p 300×1×600/720=250, metered 1200×1×0/0=1200")
}

func TestAQuoteIsNeededOnTheRunningQuantity(t *testing.T) {
	const charge = "charges: {c: {quantity: n, price: 1, accumulate: true, quote_above: 10}}"
	b := priceBook(t, amounts+charge)
	describe := func(line rating.Line, _ rating.Breakdown) string { return fmt.Sprint(rating.NeedsQuote(b, line)) }
	same(t, "three days of 5", eachLine(t, charge+example(allOfApril, used(5, "times: 3, every: 1d")), describe), "false | false | true")
}
