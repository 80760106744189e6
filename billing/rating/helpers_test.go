package rating_test

import (
	"flag"
	"fmt"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/rating"
)

// The seed is fixed so that a run never depends on luck; -rapid.seed overrides it.
func init() { _ = flag.Set("rapid.seed", "1") }

// day is the period that most tests rate.
var day = calendar.Period{Start: time.Date(2026, 4, 1, 0, 0, 0, 0, time.UTC), End: time.Date(2026, 4, 2, 0, 0, 0, 0, time.UTC)}

func hour(n int) time.Time { return day.Start.Add(time.Duration(n) * time.Hour) }

// load completes a daily book that has one event and a meter of each kind.
func load(t *testing.T, yaml string) *book.Book {
	t.Helper()
	b, err := book.Load([]byte(`
product: p
name: P
currency: USD
timezone: UTC
cycle: day
events:
  use: {n: number, who: {default: ""}, failed: {default: false}}
  noted: {}
meters:
  count: {event: use, aggregate: count}
  sum: {event: use, aggregate: sum, value: n, when: "!failed"}
  most: {event: use, aggregate: max, value: n}
  mean: {event: use, aggregate: mean, value: n}
  latest: {event: use, aggregate: latest, value: n}
  peak: {event: use, aggregate: peak, value: n}
  held: {event: use, aggregate: time_weighted, value: n}
  people: {event: use, aggregate: unique, of: [who]}
  visits: {event: use, aggregate: unique, of: [who, hour]}
  active: {aggregate: resources}
  pairs: {aggregate: resources, block: 2}
` + yaml))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func phase(from int, plan billing.PlanID, state billing.ResourceState) billing.Phase {
	return billing.Phase{From: hour(from), Plan: plan, State: state}
}

// resource is active on the plan "standard" since long ago, until the given phases.
func resource(id billing.ResourceID, later ...billing.Phase) rating.Resource {
	return rating.Resource{ID: id, History: append(billing.History{phase(-1000, "standard", billing.Active)}, later...)}
}

func use(subject billing.ResourceID, at int, data string) billing.Event {
	parsed, err := billing.ParseData("{" + data + "}")
	if err != nil {
		panic(err)
	}
	return billing.Event{Type: "use", Subject: subject, Time: hour(at), Data: parsed}
}

func read(t *testing.T, b *book.Book, e billing.Event) rating.Usage {
	t.Helper()
	u, err := rating.Read(b, e)
	if err != nil {
		t.Fatal(err)
	}
	return u
}

func rate(t *testing.T, b *book.Book, rates billing.AccountRates, resources []rating.Resource, events ...billing.Event) rating.Statement {
	t.Helper()
	sheet := rating.Open(b, day)
	for _, e := range events {
		sheet.Add(subjectOf(resources, e), read(t, b, e))
	}
	s, err := sheet.Close(resources, rates)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func subjectOf(resources []rating.Resource, e billing.Event) rating.Resource {
	for _, r := range resources {
		if r.ID == e.Subject {
			return r
		}
	}
	panic("no resource " + e.Subject)
}

// written is like "a/storage 3=1.5, /tax 10=0.15": resource, charge, quantity and amount.
func written(lines []rating.Line) string {
	var all []string
	for _, l := range lines {
		all = append(all, fmt.Sprintf("%s/%s %s=%s", l.Resource, l.Charge, l.Quantity, l.Amount))
	}
	return strings.Join(all, ", ")
}

func same(t *testing.T, what string, got any, want string) {
	t.Helper()
	if text := fmt.Sprint(got); text != want {
		t.Errorf("%s: got %s, want %s", what, text, want)
	}
}
