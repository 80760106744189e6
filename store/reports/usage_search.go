package reports

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/catalog"
	"meterbook/billing/explore"
	"meterbook/billing/rating"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
	"meterbook/store/metering"
)

// search is a filter as it applies to one product.
type search struct {
	usage.Search
	catalog   *catalog.Catalog
	timelines []resources.Timeline // In the order of their keys.
	value     billing.DimensionValue
	archived  time.Time // Set if the span had to start later, because its first records are archived.
}

// newSearches returns a search for each product that can have matching records, with its span cut to where they can be.
func newSearches(o *txn.Op, account billing.AccountID, f explore.Filter) (all []search, err error) {
	products, err := resources.Products(o.Tx, resources.Filter{Account: account, Product: f.Product})
	if err != nil {
		return nil, err
	}
	for _, product := range products {
		hasType := func(e *catalog.Edition) bool { return e.Event(f.Type) != nil }
		if f.Type != "" && !slices.ContainsFunc(o.Catalog.Editions(product), hasType) {
			continue
		}
		hasDimensions := func(e *catalog.Edition) bool { return len(e.Dimensions) > 0 }
		if f.Value != "" && !slices.ContainsFunc(o.Catalog.Editions(product), hasDimensions) {
			continue
		}
		s := search{catalog: o.Catalog, value: f.Value}
		s.Search = usage.Search{Account: account, Product: product, Resource: f.Resource, Type: f.Type, Owner: f.Owner}
		s.narrowToValue(f.Value)
		if s.timelines, err = resources.Timelines(o.Tx, account, product, metering.LatestBasis.Phase); err != nil {
			return nil, err
		}
		s.timelines = slices.DeleteFunc(s.timelines, func(p resources.Timeline) bool {
			return f.Resource != "" && !p.HasID(f.Resource)
		})
		var first time.Time
		for _, timeline := range s.timelines {
			first = calendar.Soonest(first, timeline.History[0].From)
		}
		s.Span = f.Span.Overlap(calendar.Period{Start: first, End: o.Now.Add(2 * rating.MaxAhead)})
		if len(s.timelines) == 0 || s.Span.Length() == 0 {
			continue
		}
		through, err := usage.AccountArchivedThrough(o.Tx, account, product)
		if err != nil {
			return nil, err
		}
		if through.After(s.Span.Start) {
			s.archived = through
			s.Span = calendar.Period{Start: through, End: calendar.Later(through, s.Span.End)}
		}
		all = append(all, s)
	}
	return all, nil
}

// archivedThrough returns the latest time up to which the searches' records are archived, or the zero time.
func archivedThrough(all []search) (through time.Time) {
	for _, s := range all {
		through = calendar.Later(through, s.archived)
	}
	return through
}

func (s search) period(t time.Time) calendar.Period { return s.catalog.At(s.Product, t).Period(t) }

// narrowToValue lets the database pass over the events whose data lacks a value, unless one can have it all the same.
func (s *search) narrowToValue(value billing.DimensionValue) {
	for _, e := range s.catalog.Editions(s.Product) {
		for _, kind := range e.Events {
			for _, f := range kind.Fields.List {
				if e.Dimension(f.Name) != nil && (f.Derive != nil || f.Default != nil) {
					return
				}
			}
		}
	}
	if value != book.OtherValues {
		s.Mentions = string(value)
	}
}

// matches makes the comparisons that the database cannot.
func (s search) matches(r billing.Record) bool {
	if s.Owner != "" && r.Data[billing.FieldOwner].Text != s.Owner {
		return false
	}
	if s.value == "" {
		return true
	}
	u, err := rating.Read(s.catalog.At(s.Product, r.Time).Book, r.Event)
	return err == nil && u.HasValue(s.value)
}
