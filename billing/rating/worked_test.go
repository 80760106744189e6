package rating_test

import (
	"fmt"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/money"
	"meterbook/billing/rating"
)

// worked prices usage, written as an example, at a sample's prices. The figures
// stand in this file so that editing a sample's own examples cannot move them.
func worked(t *testing.T, sample, usage string) []rating.Statement {
	t.Helper()
	b, err := book.Sample(sample)
	if err != nil {
		t.Fatal(err)
	}
	prices, _, _ := strings.Cut(b.Source, "\nexamples:")
	if b, err = book.Load([]byte(prices + "\nexamples: [{name: x, total: 0, from: 2026-04-01, " + usage + "}]")); err != nil {
		t.Fatal(err)
	}
	statements, err := rating.RunExample(b, b.Examples[0])
	if err != nil {
		t.Fatal(err)
	}
	return statements
}

const (
	fiftyTB     = "events: [{type: storage, every: 1h, times: 24, data: {bytes: 54975581388800}}]"
	fourWords   = "SELECT DISTINCT n FROM (SELECT k, COUNT(v) AS n FROM t GROUP BY k) s ORDER BY n"
	query       = "events: [{type: sql, data: {bytes: 1825361100.8, statement: '" + fourWords + "'}}]"
	hundredCore = "events: [{type: mapreduce, data: {core_seconds: 180000}}]"
	twoApps     = "resources: [{id: a}, {id: b}], "
	busyApps    = twoApps + `to: 2026-05-01, events: [
  {type: jobs, subject: a, data: {standalone: 100, distributed: 10, workers: 5}},
  {type: jobs, subject: b, data: {standalone: 50, distributed: 2, workers: 2}},
  {type: run, subject: a, every: 1d, times: 30, data: {job: s, times: 5000}},
  {type: run, subject: a, every: 1d, times: 30, data: {job: d, mode: broadcast, workers: 5, times: 500}},
  {type: run, subject: b, every: 1d, times: 30, data: {job: s, times: 2500}},
  {type: run, subject: b, every: 1d, times: 30, data: {job: d, mode: broadcast, workers: 2, times: 100}}]`
)

func TestWorkedExamples(t *testing.T) {
	for _, c := range []struct{ book, usage, lines, total string }{ // The lines are the first bill's; ? is any quantity.
		{"maxcompute-cn", fiftyTB, "storage 51200=383.116", "383.116"},
		{"maxcompute-cn", twoApps + "events: [{type: storage, data: {bytes: 508}}, {type: storage, subject: b, data: {bytes: 104857600}}]", "storage ?=0.01 storage 0.09765625=0.01", "0.02"},
		{"maxcompute-cn", "events: [{type: storage, every: 1h, times: 24, data: {bytes: 536870912}}]", "storage 0.5=0.01", "0.01"},
		{"maxcompute-cn", "events: [{type: storage, time: 2026-04-01 09:07, every: 1h, times: 16, data: {bytes: 333507833900}}]", "storage ?=2.463", "2.463"},
		{"maxcompute-cn", query, "sql 2.55=0.765", "0.765"},
		{"maxcompute-cn", "events: [{type: sql, data: {bytes: 7352600872, complexity: 1}}]", "sql ?=2.054", "2.054"},
		{"maxcompute-cn", hundredCore, "mapreduce 50=23", "23"},
		{"maxcompute-cn", "events: [{type: mapreduce, data: {core_seconds: 25939.8}}, {type: storage, data: {bytes: 190052303}}]", "storage ?=0.01 mapreduce ?=3.314", "3.324"},
		{"maxcompute-cn", "events: [{type: download, data: {bytes: 20727449}}, {type: download, data: {bytes: 17472287}}]", "download ?=0.028", "0.028"},
		{"maxcompute", fiftyTB, "storage 51200=58.6076", "58.6076"},
		{"maxcompute", query, "sql 2.55=0.1117", "0.1117"},
		{"maxcompute", hundredCore, "mapreduce 50=3.45", "3.45"},
		{"flink", "region: singapore, events: [{type: cu, every: 1m, times: 30, data: {cu: 4}}, {type: cu, time: 2026-04-01 00:30, every: 1m, times: 30, data: {cu: 2}}]", "compute 3=0.27 management 2=0.18", "0.45"},
		{"flink", "region: singapore", "management 2=0.18", "0.18"},
		{"flink", "region: singapore, resources: [{from: 2026-04-01 00:30}]", "management 1=0.09", "0.09"},
		{"schedulerx", twoApps + "events: [{type: jobs, data: {standalone: 8, distributed: 2, workers: 10}}, {type: jobs, subject: b, data: {standalone: 2, distributed: 3, workers: 5}}]", "hosting 45=0.8", "0.8"},
		{"schedulerx", "resources: [{changes: [{at: 2026-04-01 12:00, plan: professional}]}], events: [{type: jobs, data: {standalone: 204}}]", "hosting 204=3.94", "3.94"},
		{"schedulerx", "events: [{type: jobs, every: 2h, times: 10, data: {standalone: 100}}, {type: jobs, time: 2026-04-01 01:00, every: 2h, times: 10, data: {standalone: 0}}]", "hosting 100=1.9", "1.9"},
		{"schedulerx", `plan: professional, events: [{type: run, times: 5, data: {job: a}},
  {type: run, every: 30m, times: 48, data: {job: b, mode: sharding, workers: 2, times: 3}},
  {type: run, every: 10s, times: 8640, data: {job: c, time_type: second_delay}},
  {type: run, every: 10s, times: 8640, data: {job: d, time_type: second_delay}}]`, "scheduling 3173=6.286", "6.286"},
		{"schedulerx", "plan: professional, " + busyApps, "hosting 204=3.94 scheduling 10200=20.14", "722.4"},
		{"schedulerx", "plan: basic, " + busyApps, "hosting 204=3.94", "118.2"},
		{"azure-scheduler", "resources: [{count: 10}]", "standard 1=14", "14"},
		{"azure-scheduler", "resources: [{count: 11}]", "standard 2=28", "28"},
		{"azure-scheduler", "resources: [{count: 21}]", "standard 3=42", "42"},
		{"azure-scheduler", "plan: p10, resources: [{count: 10001}]", "p10 2=280", "280"},
		{"azure-scheduler", "plan: p20, resources: [{count: 5001}]", "p20 2=2800", "2800"},
		{"azure-scheduler", "resources: [{count: 10}, {id: b, until: 2026-04-16}]", "standard 1.5=21", "21"},
		{"azure-scheduler", "resources: [{id: a}, {id: b, plan: p10}]", "standard 1=14 p10 1=140", "154"},
	} {
		statements := worked(t, c.book, c.usage)
		var total money.Amount
		for _, s := range statements {
			total += s.Total
		}
		var lines []string
		for _, l := range statements[0].Lines {
			line := fmt.Sprintf("%s ?=%s", l.Charge, l.Amount)
			if stated := strings.Replace(line, "?", l.Quantity.String(), 1); strings.Contains(c.lines, stated) {
				line = stated
			}
			lines = append(lines, line)
		}
		same(t, c.book+" "+c.usage, strings.Join(lines, " ")+", "+total.String(), c.lines+", "+c.total)
	}
}

func TestWorkedExamplesBeforeRounding(t *testing.T) {
	same(t, "50 TB", worked(t, "maxcompute-cn", fiftyTB)[0].Lines[0].Working.Exact, "383.1168")
	w := worked(t, "maxcompute-cn", "events: [{type: storage, every: 1h, times: 15, data: {bytes: 333507833900}}]")[0].Lines[0].Working
	same(t, "15 hours", []any{w.Subtotal.String()[:6], w.Factor}, "[3.9417 0.625]")

	b, _ := book.Sample("maxcompute-cn")
	u := read(t, b, billing.Event{Type: "sql", Data: billing.Data{"bytes": {Text: "1"}, "statement": {Text: fourWords}}})
	same(t, "keywords and complexity", []any{u.Values[u.Kind.Fields.Index("keywords")], u.Values[u.Kind.Fields.Index("complexity")]}, "[4 1.5]")
}
