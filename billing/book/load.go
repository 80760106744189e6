package book

import (
	"slices"
	"strings"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// MaxBytes is the largest size of a book's file.
const MaxBytes = 1 << 20

// Load parses and validates a book. Its error is of the type Problems.
func Load(file []byte) (*Book, error) {
	r := &reader{}
	source := r.decode(file)
	if len(r.problems) > 0 {
		return nil, r.problems
	}
	b, problems := load(source)
	if len(problems) > 0 {
		return nil, explainSlips(source, problems)
	}
	return b, nil
}

func load(source string) (*Book, Problems) {
	r := &reader{}
	root := r.parse(source)
	if len(r.problems) > 0 {
		return nil, r.problems
	}
	b := r.book(root)
	if len(r.problems) > 0 {
		return nil, r.problems.sorted()
	}
	b.Source = source
	return b, nil
}

// book reads the whole book, each section after those that it can refer to.
func (r *reader) book(root *node) *Book {
	top := r.object(root, "product", "name", "resource", "currency", "timezone", "cycle", "close_after", "rounding",
		"regions", "events", "dimensions", "meters", "charges", "attributes", "plans", "renewal", "overdue",
		"labels", "notes", "examples", "import", "calculator", "self_service", "description", "position")
	b := &Book{
		Product:  billing.ProductID(r.id(top.require("product"))),
		Name:     r.label(top.require("name"), ""),
		Resource: Text{English: "resource", Plural: "resources", Chinese: "资源"},
		Currency: parseScalar(r, top.require("currency"), money.ParseCurrency),
		Zone:     r.zone(top.require("timezone")),
		Cycle:    choice(r, top.get("cycle"), calendar.Month, calendar.Day, calendar.Hour),
		labels:   r.labels(top.get("labels")),
	}
	if n := top.get("resource"); n != nil {
		b.Resource = r.label(n, "")
	}
	b.Description = r.label(top.get("description"), "")
	b.SelfService = top.get("self_service") == nil || r.flag(top.get("self_service"))
	b.Position = r.integer(top.get("position"), 1, MaxPosition)
	b.CloseAfter = defaultCloseAfter
	if wait := r.wait(top.get("close_after")); wait.Set {
		b.CloseAfter = wait.Length
	}
	b.Rounding = r.rounding(top.get("rounding"), b.Currency)
	b.Regions = readAll(r, top.get("regions"), b, r.region)
	b.Events = readAll(r, top.get("events"), b, r.event)
	b.Attributes = r.fields(top.get("attributes"))
	b.Dimensions = readAll(r, top.get("dimensions"), b, r.dimension)
	b.Meters = readAll(r, top.get("meters"), b, r.meter)
	b.Charges = readAll(r, top.get("charges"), b, r.charge)
	b.Plans = r.plans(top.get("plans"), b)
	b.Renewal = r.renewal(top, b)
	b.Overdue = r.overdue(top.get("overdue"))
	b.Notes = r.notes(top.get("notes"), b)
	b.Import = r.importSection(top.get("import"), b)
	b.Examples = r.examples(top.get("examples"), b)
	b.link()
	b.usesMonths = b.hasMonthlyKeys()
	if len(r.problems) == 0 { // Otherwise it would repeat the problems of the parts that it refers to.
		b.Calculator = r.calculator(top.get("calculator"), b)
		b.Warnings = warnings(b, top)
	}
	return b
}

// defaultCloseAfter lets the last events of a period arrive.
const defaultCloseAfter = 5 * time.Minute

// readAll reads every entry of a mapping from ids to definitions.
func readAll[T any](r *reader, n *node, b *Book, read func(b *Book, key, value *node) *T) []*T {
	var all []*T
	for key, value := range r.entries(n) {
		all = append(all, read(b, key, value))
	}
	return all
}

// link fills in the back references from each event to its meters, and from each meter to its charges.
func (b *Book) link() {
	for i, m := range b.Meters {
		m.Index = i
		if m.Event != nil {
			m.Event.Meters = append(m.Event.Meters, m)
		}
	}
	for _, c := range b.Charges {
		for _, m := range c.Meters {
			m.Charges = append(m.Charges, c)
			if c.By != nil && !slices.Contains(m.Dimensions, c.By) {
				m.Dimensions = append(m.Dimensions, c.By)
			}
		}
	}
	for _, c := range b.Counters {
		for _, m := range c.Meters {
			m.Counters = append(m.Counters, c)
		}
	}
}

func (r *reader) zone(n *node) *time.Location {
	name := r.text(n)
	zone, err := time.LoadLocation(name)
	if err != nil || strings.EqualFold(name, "local") || n != nil && name == "" {
		r.fail(n, "%q is not a time zone; use a name such as UTC or America/New_York", name)
		return time.UTC
	}
	return zone
}

func (r *reader) rounding(n *node, currency money.Currency) money.Rounding {
	o := r.object(n, "places", "mode")
	rounding := money.Rounding{
		Places: currency.Places(),
		Mode:   choice(r, o.get("mode"), exact.HalfUp, exact.HalfEven, exact.Down, exact.Up),
	}
	if places := o.get("places"); places != nil {
		rounding.Places = int32(r.integer(places, 0, money.Places))
	}
	return rounding
}
