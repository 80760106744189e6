package book

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
)

// Aggregate is how a meter turns a period's events into one reading.
type Aggregate string

// The aggregates, named as in a book.
const (
	Count        Aggregate = "count"
	Sum          Aggregate = "sum"
	Max          Aggregate = "max"
	Mean         Aggregate = "mean"
	Latest       Aggregate = "latest"
	Peak         Aggregate = "peak"
	TimeWeighted Aggregate = "time_weighted"
	Unique       Aggregate = "unique"
	Resources    Aggregate = "resources"
	Percentile   Aggregate = "percentile"
	Hours        Aggregate = "hours"
)

// Meter turns a period's events, or its active resources, into one reading.
type Meter struct {
	ID         billing.MeterID
	Index      int // Its index in Book.Meters, and among a charge's variables.
	Name       Text
	Otherwise  Text // Why a record that fails When is free.
	Aggregate  Aggregate
	Event      *Event           // Nil for Resources and Hours.
	When       *formula.Formula // Nil if every event counts.
	Value      *formula.Formula // Nil for Count and Unique, and without an Event.
	Of         Distinct         // For Unique.
	Block      int64            // For Resources: how many resources count as one.
	Percent    exact.Number     // For Percentile.
	Charges    []*Charge        // The charges that use it.
	Counters   []*Charge        // Those of Book.Counters that use it.
	Dimensions []*Dimension     // The dimensions that its charges are priced by.
}

// Distinct is the key by which a Unique meter tells events apart.
type Distinct struct {
	Fields       []int
	Minute, Hour bool
}

// IsLevel reports whether the meter's last value holds across periods.
func (m *Meter) IsLevel() bool { return m.Aggregate == Peak || m.Aggregate == TimeWeighted }

// IsTimed reports whether the meter reads how long resources were active, rather than events.
func (m *Meter) IsTimed() bool { return m.Aggregate == Resources || m.Aggregate == Hours }

// IsAdditive reports whether each record has a share of the reading.
func (m *Meter) IsAdditive() bool { return m.Aggregate == Sum || m.Aggregate == Count }

// meterKeys lists the keys that these aggregates accept. The others accept event, when and value.
var meterKeys = map[Aggregate][]string{
	Count:      {"event", "when"},
	Unique:     {"event", "when", "of"},
	Resources:  {"block"},
	Percentile: {"event", "when", "value", "percent"},
	Hours:      {},
}

// Accepts reports whether a meter of this aggregate may have a key such as value or percent.
func (a Aggregate) Accepts(key string) bool {
	keys, special := meterKeys[a]
	if !special {
		keys = []string{"event", "when", "value"}
	}
	return slices.Contains(keys, key)
}

func (r *reader) meter(b *Book, key, n *node) *Meter {
	if !IsVariable(key.text) {
		r.fail(key, "formulas use a meter's name, so it needs letters, digits and _ only, and no digit first")
	}
	o := r.object(n, "name", "event", "when", "otherwise", "aggregate", "value", "of", "block", "percent")
	before := len(r.problems)
	m := &Meter{
		ID:        billing.MeterID(key.text),
		Name:      r.label(o.get("name"), key.text),
		Otherwise: r.label(o.get("otherwise"), ""),
		Aggregate: choice(r, o.require("aggregate"),
			Count, Sum, Max, Mean, Latest, Peak, TimeWeighted, Unique, Resources, Percentile, Hours),
		Block: 1,
	}
	if len(r.problems) > before || o.get("aggregate") == nil {
		return m
	}
	for _, key := range []string{"event", "when", "value", "of", "block", "percent"} {
		if !m.Aggregate.Accepts(key) {
			r.fail(o.get(key), "a %s meter does not accept %q; remove it", m.Aggregate, key)
		}
	}
	if m.Aggregate == Percentile {
		m.Percent = r.number(o.require("percent"))
		if m.Percent.IsZero() || m.Percent.Cmp(exact.Int(100)) > 0 {
			r.fail(o.get("percent"), "the percent must be above 0 and at most 100, like 95")
		}
	}
	if !m.IsTimed() {
		r.meterOfEvents(b, m, o)
	} else if block := o.get("block"); block != nil {
		m.Block = int64(r.integer(block, 1, maxCount))
	}
	return m
}

func (b *Book) meterVariables() []formula.Variable {
	variables := make([]formula.Variable, len(b.Meters))
	for i, m := range b.Meters {
		variables[i] = formula.Variable{Name: string(m.ID), Type: formula.Number}
	}
	return variables
}

// maxCount limits every count in a book.
const maxCount = 1_000_000_000

func (r *reader) meterOfEvents(b *Book, m *Meter, o object) {
	m.Event = b.Event(billing.EventType(r.reference(o.require("event"), "event", b.eventNames())))
	if m.Event == nil {
		return
	}
	fields := m.Event.Fields
	m.When = r.formula(o.get("when"), fields.variables(), formula.Boolean)
	switch m.Aggregate {
	case Count:
	case Unique:
		m.Of = r.distinct(o.require("of"), fields)
	default:
		m.Value = r.formula(o.require("value"), fields.variables(), formula.Number)
	}
}

func (r *reader) distinct(n *node, fields Fields) Distinct {
	var of Distinct
	items := r.list(n)
	if len(items) == 0 {
		r.fail(n, "name at least one field, or minute or hour")
	}
	for _, item := range items {
		name := r.reference(item, "field", append(fields.names(), "minute", "hour"))
		if i := fields.Index(name); i >= 0 {
			of.Fields = append(of.Fields, i)
		} else {
			of.Minute = of.Minute || name == "minute"
			of.Hour = of.Hour || name == "hour"
		}
	}
	return of
}
