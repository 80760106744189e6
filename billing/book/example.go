package book

import (
	"cmp"
	"strconv"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/money"
)

// Example is some usage of one account, and what the book's author expects it to cost.
type Example struct {
	Name      Text
	Line      int
	Column    int
	Span      calendar.Period
	Resources []ExampleResources
	Events    []ExampleEvents
	Units     int64 // How many units a subscription has, if a resource is on a prepaid plan. Zero for the fewest.
	Total     money.Amount
	Lines     map[billing.ChargeID]money.Amount // Each charge's amounts, added up.
}

// ExampleResources describes Count identical resources.
type ExampleResources struct {
	ID      billing.ResourceID
	Count   int
	Region  billing.RegionID
	History billing.History
}

// ExampleEvents describes an event that happens Times times, at intervals of Every.
type ExampleEvents struct {
	First billing.Event
	Times int
	Every time.Duration
}

// Limits that keep checking a book quick.
const (
	maxExampleItems   = 200_000 // Resources and events, in all the examples together.
	maxExamplePeriods = 1000
)

// exampleResource is the subject of events in an example that lists no resources.
const exampleResource = "example"

func (r *reader) examples(n *node, b *Book) []Example {
	if len(r.problems) > 0 {
		return nil // They would only repeat the problems of the parts that they refer to.
	}
	var examples []Example
	items := 0
	for _, item := range r.list(n) {
		e := r.example(item, b)
		periods := 0
		for p := b.Period(e.Span.Start); p.Start.Before(e.Span.End); p = b.Period(p.End) {
			periods++
			if periods > maxExamplePeriods {
				break
			}
		}
		for _, resources := range e.Resources {
			items += resources.Count * periods
		}
		for _, events := range e.Events {
			items += events.Times
		}
		if periods > maxExamplePeriods || items > maxExampleItems {
			r.fail(item, "the examples are too large: each can span %d periods, "+
				"and together they can have %d events and resource-periods",
				maxExamplePeriods, maxExampleItems)
			break
		}
		examples = append(examples, e)
	}
	return examples
}

func (r *reader) example(n *node, b *Book) Example {
	o := r.object(n, "name", "plan", "region", "units", "from", "to", "resources", "events", "total", "lines")
	e := Example{
		Name:   r.label(o.require("name"), ""),
		Line:   n.line,
		Column: n.column,
		Total:  parseScalar(r, o.require("total"), money.Parse),
		Lines:  map[billing.ChargeID]money.Amount{},
	}
	if units := o.get("units"); units != nil {
		e.Units = int64(r.integer(units, 1, maxCount))
	}
	e.Span.Start = r.time(o.require("from"), b, time.Unix(0, 0))
	e.Span.End = r.time(o.get("to"), b, b.Period(e.Span.Start).End)
	if !e.Span.End.After(e.Span.Start) {
		r.fail(o.get("to"), "the end must be after \"from\"")
	}
	for charge, amount := range r.entries(o.get("lines")) {
		name := string(CreditLine)
		if charge.text != name {
			name = r.reference(charge, "charge", b.chargeNames())
		}
		e.Lines[billing.ChargeID(name)] = parseScalar(r, amount, money.Parse)
	}
	resources := r.list(o.get("resources"))
	if len(resources) == 0 {
		resources = []*node{nil}
	}
	for _, item := range resources {
		e.Resources = append(e.Resources, r.exampleResources(item, b, o, e.Span))
	}
	for _, item := range r.list(o.get("events")) {
		e.Events = append(e.Events, r.exampleEvents(item, b, e))
	}
	return e
}

func (r *reader) exampleResources(n *node, b *Book, example object, span calendar.Period) ExampleResources {
	o := r.object(n, "id", "count", "plan", "region", "from", "until", "changes")
	// The defaults cannot fail, and reference has already reported an unknown name.
	plan := func(n *node) billing.PlanID {
		fallback, _ := b.ChoosePlan("")
		return cmp.Or(billing.PlanID(r.reference(n, "plan", b.planNames())), fallback.ID)
	}
	region, _ := b.ChooseRegion("")
	resources := ExampleResources{
		ID:    billing.ResourceID(cmp.Or(r.text(o.get("id")), exampleResource)),
		Count: max(1, r.integer(o.get("count"), 1, maxExampleItems)),
	}
	regionID := r.reference(cmp.Or(o.get("region"), example.get("region")), "region", b.regionNames())
	resources.Region = cmp.Or(billing.RegionID(regionID), region.ID)
	phase := billing.Phase{
		From:  r.time(o.get("from"), b, span.Start),
		Plan:  plan(cmp.Or(o.get("plan"), example.get("plan"))),
		State: billing.Active,
	}
	resources.History = billing.History{phase}
	add := func(at *node) {
		next := r.time(at, b, phase.From)
		if next.Before(phase.From) {
			r.fail(at, "a resource's times must be in order")
		}
		phase.From = next
		resources.History = append(resources.History, phase)
	}
	for _, item := range r.list(o.get("changes")) {
		change := r.object(item, "at", "plan")
		phase.Plan = plan(change.require("plan"))
		add(change.require("at"))
	}
	if until := o.get("until"); until != nil {
		phase.State = billing.Released
		add(until)
	}
	return resources
}

// IDs returns an id for each of the resources. The first is as written, and the others add -2, -3 and so on.
func (e ExampleResources) IDs() []billing.ResourceID {
	ids := []billing.ResourceID{e.ID}
	for i := 2; i <= e.Count; i++ {
		ids = append(ids, e.ID+billing.ResourceID("-"+strconv.Itoa(i)))
	}
	return ids
}

func (r *reader) exampleEvents(n *node, b *Book, e Example) ExampleEvents {
	o := r.object(n, "type", "subject", "time", "every", "times", "data")
	subjects := names(e.Resources, func(r ExampleResources) billing.ResourceID { return r.ID })
	return ExampleEvents{
		First: billing.Event{
			Type:    billing.EventType(r.reference(o.require("type"), "event", b.eventNames())),
			Subject: billing.ResourceID(cmp.Or(r.reference(o.get("subject"), "resource", subjects), subjects[0])),
			Time:    r.time(o.get("time"), b, e.Span.Start),
			Data:    r.data(o.get("data")),
		},
		Times: max(1, r.integer(o.get("times"), 1, maxExampleItems)),
		Every: r.wait(o.get("every")).Length,
	}
}

func (r *reader) time(n *node, b *Book, fallback time.Time) time.Time {
	if n == nil {
		return fallback
	}
	return parseScalar(r, n, func(text string) (time.Time, error) { return calendar.ParseTime(text, b.Zone) })
}
