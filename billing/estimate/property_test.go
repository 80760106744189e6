package estimate_test

import (
	"flag"
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/money"
	"meterbook/billing/rating"
)

// The seed is fixed so that a run never depends on luck; -rapid.seed overrides it.
func init() { _ = flag.Set("rapid.seed", "1") }

// scene is some usage told twice: as a calculator's inputs, and as events.
type scene struct {
	inputs    string
	region    billing.RegionID
	resources int
	events    []happening
}

// happening is an event of a resource, times times in each period.
type happening struct {
	resource int
	kind     billing.EventType
	data     string
	times    int
	every    time.Duration
}

func upTo(t *rapid.T, name string, least, most int) int {
	return rapid.IntRange(least, most).Draw(t, name)
}

func warehouse(t *rapid.T, _ *book.Book) scene {
	stored, hours, scanned := upTo(t, "stored", 0, 1<<50), upTo(t, "hours", 1, 24), upTo(t, "scanned", 0, 1<<42)
	queries, cores, downloaded := upTo(t, "queries", 0, 5), upTo(t, "cores", 0, 500), upTo(t, "downloaded", 0, 1<<40)
	sql := "SELECT 1 FROM a" + strings.Repeat(" JOIN b", upTo(t, "joins", 0, 22))
	return scene{
		inputs: fmt.Sprintf("stored=%d&hours_stored=%d&scanned=%d&queries=%d&statement=%s&cores=%d&hours=0.25&jobs=2&downloaded=%d&days=%d",
			stored*5, hours, scanned, queries, sql, cores, downloaded, upTo(t, "days", 1, 3)),
		resources: 1,
		events: []happening{
			{0, "storage", fmt.Sprintf(`{"bytes": %d}`, stored), hours, time.Hour},
			{0, "sql", fmt.Sprintf(`{"bytes": %d, "statement": %q}`, scanned, sql), queries, time.Minute},
			{0, "mapreduce", fmt.Sprintf(`{"core_seconds": %d}`, cores*900), 2, time.Hour},
			{0, "download", fmt.Sprintf(`{"bytes": %d}`, downloaded), 1, 0},
		},
	}
}

func stream(t *rapid.T, b *book.Book) scene {
	s := scene{region: b.Regions[upTo(t, "region", 0, len(b.Regions)-1)].ID, resources: 1}
	s.inputs = "region=" + string(s.region)
	for row := range upTo(t, "rows", 0, 4) {
		cu, minutes := upTo(t, "cu", 0, 300), upTo(t, "minutes", 0, 60)
		s.inputs += fmt.Sprintf("&cu.%d=%d.5&minutes.%[1]d=%[3]d", row+1, cu, minutes)
		s.events = append(s.events, happening{0, "cu", fmt.Sprintf(`{"cu": %d.5}`, cu), minutes, time.Minute})
	}
	return s
}

func scheduler(t *rapid.T, _ *book.Book) scene {
	s := scene{resources: upTo(t, "applications", 1, 3)}
	for i := range s.resources {
		alone, spread, workers := upTo(t, "standalone", 0, 3000), upTo(t, "distributed", 0, 50), upTo(t, "workers", 1, 40)
		runs, polls, delay := upTo(t, "runs", 0, 24), upTo(t, "polls", 0, 1), upTo(t, "delay", 40, 9000)
		s.inputs += strings.ReplaceAll(fmt.Sprintf("&standalone#=%d&distributed#=%d&workers#=%d&standalone_runs#=%d&second_delay#=%d&delay#=%d",
			alone, spread, workers, runs, polls, delay), "#", "."+strconv.Itoa(i+1))
		s.events = append(s.events,
			happening{i, "jobs", fmt.Sprintf(`{"standalone": %d, "distributed": %d, "workers": %d}`, alone+polls, spread, workers), 1, 0},
			happening{i, "run", fmt.Sprintf(`{"job": "a", "times": %d}`, alone), runs, time.Hour},
			happening{i, "run", fmt.Sprintf(`{"job": "b", "mode": "sharding", "workers": %d}`, workers), spread, 0},
			happening{i, "run", `{"job": "c", "time_type": "second_delay"}`, polls * ((86400 + delay - 1) / delay), time.Duration(delay) * time.Second},
		)
	}
	return s
}

func collections(t *rapid.T, _ *book.Book) scene {
	n := upTo(t, "collections", 1, 60)
	return scene{inputs: "collections=" + strconv.Itoa(n), resources: n}
}

func api(t *rapid.T, _ *book.Book) scene {
	calls, bytes := upTo(t, "calls", 0, 500_000), upTo(t, "bytes", 0, 1<<40)
	return scene{
		inputs:    fmt.Sprintf("calls=%d&bytes_sent=%d&periods=%d", calls, bytes, upTo(t, "days", 1, 3)),
		resources: 1,
		events:    []happening{{0, "request", fmt.Sprintf(`{"calls": %d, "bytes": %d}`, calls, bytes), 1, 0}},
	}
}

func (s scene) billed(t *rapid.T, b *book.Book, plan billing.PlanID, periods int64) (total money.Amount) {
	period := b.Period(time.Date(2026, 4, 10, 0, 0, 0, 0, time.UTC))
	span, run := calendar.Period{Start: period.Start}, rating.NewRun(b)
	resources := make([]rating.Resource, s.resources)
	for i := range resources {
		resources[i] = rating.Resource{
			ID: billing.ResourceID(strconv.Itoa(i)), Region: s.region, History: billing.History{{From: span.Start, Plan: plan, State: billing.Active}},
		}
	}
	for range periods {
		for _, h := range s.events {
			data, _ := billing.ParseData(h.data)
			u, err := rating.Read(b, billing.Event{Type: h.kind, Time: period.Start, Data: data})
			if err != nil {
				t.Fatal(err)
			}
			for range h.times {
				run.Add(resources[h.resource], u)
				u.Time = u.Time.Add(h.every)
			}
		}
		span.End, period = period.End, b.Period(period.End)
	}
	statements, err := run.Close(span, resources, billing.AccountRates{})
	if err != nil {
		t.Fatal(err)
	}
	for _, statement := range statements {
		total += statement.Total
	}
	return total
}

func TestTheEstimateIsTheBill(t *testing.T) {
	for name, draw := range map[string]func(*rapid.T, *book.Book) scene{
		"maxcompute": warehouse, "maxcompute-cn": warehouse, "flink": stream,
		"schedulerx": scheduler, "azure-scheduler": collections, "starter": api,
	} {
		t.Run(name, func(t *testing.T) {
			b := sample(t, name)
			rapid.Check(t, func(rt *rapid.T) {
				s := draw(rt, b)
				e := priced(t, b, s.inputs)
				for _, c := range e.Costs {
					if c.Prepaid != nil {
						c.Total -= c.Prepaid.Cost
					}
					if billed := s.billed(rt, b, c.Plan.ID, e.Periods); c.Total != billed {
						rt.Fatalf("%s on %s: estimated %s, billed %s", s.inputs, c.Plan.ID, c.Total, billed)
					}
				}
			})
		})
	}
}
