// Package book reads price books: the YAML files that define a product. A loaded book has been fully validated and
// is immutable, so it can be shared freely.
package book

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/money"
)

// MaxPosition is the last place in lists of products that a book can ask for.
const MaxPosition = 9999

// Book is one version of a product's prices and policies. Its lists keep the
// order of the file.
type Book struct {
	Source      string // The YAML, as UTF-8.
	Product     billing.ProductID
	Name        Text
	Description Text // A sentence for the price page. It may be empty.
	Resource    Text // What the product calls a resource.
	Currency    money.Currency
	Zone        *time.Location
	Cycle       calendar.Cycle
	CloseAfter  time.Duration
	Rounding    money.Rounding
	Regions     []*Region
	Events      []*Event
	Dimensions  []*Dimension
	Meters      []*Meter
	Charges     []*Charge
	// Counters are unpriced charges that read the meters of a plan's quotas and included formulas.
	Counters   []*Charge
	Attributes Fields
	Plans      []*Plan
	Renewal    Renewal
	Overdue    Overdue
	Notes      []Note
	Examples   []Example
	Import     *Mapping    // Nil if the book describes no vendor export.
	Calculator *Calculator // Generated from the charges if the book declares none.
	Warnings   []Warning
	// SelfService says that customers may create and release resources. Otherwise only staff and API keys do.
	SelfService bool
	// Position is its place in lists of products, from 1. It is zero if the book gives none.
	Position   int
	labels     map[string]Text
	usesMonths bool
	publication
}

// Period returns the billing period that contains t.
func (b *Book) Period(t time.Time) calendar.Period { return b.Cycle.At(t, b.Zone) }

// ChargesForTime reports whether time alone, without any event, can add to a bill or a quota.
func (b *Book) ChargesForTime() bool {
	return slices.ContainsFunc(b.Meters, func(m *Meter) bool {
		return (m.IsTimed() || m.Aggregate == TimeWeighted) && len(m.Charges)+len(m.Counters) > 0
	})
}

// Event returns the event type with the given id, or nil.
func (b *Book) Event(id billing.EventType) *Event {
	return find(b.Events, func(e *Event) bool { return e.Type == id })
}

// Meter returns the meter with the given id, or nil.
func (b *Book) Meter(id billing.MeterID) *Meter {
	return find(b.Meters, func(m *Meter) bool { return m.ID == id })
}

// Charge returns the charge with the given id, or nil.
func (b *Book) Charge(id billing.ChargeID) *Charge {
	return find(b.Charges, func(c *Charge) bool { return c.ID == id })
}

// Plan returns the plan with the given id, or nil.
func (b *Book) Plan(id billing.PlanID) *Plan {
	return find(b.Plans, func(p *Plan) bool { return p.ID == id })
}

// Region returns the region with the given id, or nil.
func (b *Book) Region(id billing.RegionID) *Region {
	return find(b.Regions, func(r *Region) bool { return r.ID == id })
}

// ChoosePlan returns the plan that a caller named, or a validation error. An empty id gives the default plan.
func (b *Book) ChoosePlan(id billing.PlanID) (*Plan, error) {
	if id == "" {
		return b.Plans[max(0, slices.IndexFunc(b.Plans, func(p *Plan) bool { return p.isDefault }))], nil
	}
	if plan := b.Plan(id); plan != nil {
		return plan, nil
	}
	return nil, billing.Invalidf("plan", "%.60q is unknown in product %s; %s", id, b.Product, suggest(string(id), b.planNames()))
}

// ChooseRegion returns the region that a caller named, or a validation error. An empty id gives the first region,
// or an unnamed one if the book has no regions.
func (b *Book) ChooseRegion(id billing.RegionID) (*Region, error) {
	switch region := b.Region(id); {
	case region != nil:
		return region, nil
	case id == "" && len(b.Regions) == 0:
		return &Region{}, nil
	case id == "":
		return b.Regions[0], nil
	}
	return nil, billing.Invalidf("region", "%.60q is unknown in product %s; %s",
		id, b.Product, suggest(string(id), b.regionNames()))
}

// ChooseEvent returns the event type that a caller named, or a validation error.
func (b *Book) ChooseEvent(id billing.EventType) (*Event, error) {
	if event := b.Event(id); event != nil {
		return event, nil
	}
	return nil, billing.Invalidf("type", "%.60q is unknown in product %s; %s",
		id, b.Product, suggest(string(id), b.eventNames()))
}

func (b *Book) planNames() []string {
	return names(b.Plans, func(p *Plan) billing.PlanID { return p.ID })
}

func (b *Book) regionNames() []string {
	return names(b.Regions, func(r *Region) billing.RegionID { return r.ID })
}

func (b *Book) eventNames() []string {
	return names(b.Events, func(e *Event) billing.EventType { return e.Type })
}

func (b *Book) chargeNames() []string {
	return names(b.Charges, func(c *Charge) billing.ChargeID { return c.ID })
}

func find[T any](items []*T, is func(*T) bool) *T {
	if i := slices.IndexFunc(items, is); i >= 0 {
		return items[i]
	}
	return nil
}

func names[T any, N ~string](items []T, name func(T) N) []string {
	all := make([]string, len(items))
	for i, item := range items {
		all[i] = string(name(item))
	}
	return all
}
