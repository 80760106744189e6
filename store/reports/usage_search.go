package reports

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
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
	catalog  *catalog.Catalog
	pasts    []resources.Timeline // In the order of their keys.
	archived time.Time            // Set if the span had to start later, because its first records are archived.
}

// searches has one for each product that can have records which pass, with a span no longer than need be.
func searches(o *txn.Op, account billing.AccountID, f explore.Filter) (all []search, err error) {
	products, err := resources.Products(o.Tx, resources.Filter{Account: account, Product: f.Product})
	if err != nil {
		return nil, err
	}
	for _, product := range products {
		if f.Type != "" && !slices.ContainsFunc(o.Catalog.Editions(product), func(e *catalog.Edition) bool { return e.Event(f.Type) != nil }) {
			continue
		}
		s := search{catalog: o.Catalog, Search: usage.Search{Account: account, Product: product, Resource: f.Resource, Type: f.Type, Owner: f.Owner}}
		if s.pasts, err = resources.Timelines(o.Tx, account, product, metering.LatestBasis.Phase); err != nil {
			return nil, err
		}
		s.pasts = slices.DeleteFunc(s.pasts, func(p resources.Timeline) bool { return f.Resource != "" && p.ID != f.Resource })
		var first time.Time
		for _, past := range s.pasts {
			first = calendar.Soonest(first, past.History[0].From)
		}
		s.Span = f.Span.Overlap(calendar.Period{Start: first, End: o.Now.Add(2 * rating.MaxAhead)})
		if len(s.pasts) == 0 || s.Span.Length() == 0 {
			continue
		}
		through, err := usage.AccountArchivedThrough(o.Tx, account, product)
		if err != nil {
			return nil, err
		}
		if through.After(s.Span.Start) {
			s.archived, s.Span = through, calendar.Period{Start: through, End: calendar.Later(through, s.Span.End)}
		}
		all = append(all, s)
	}
	return all, nil
}

func archivedThrough(all []search) (through time.Time) {
	for _, s := range all {
		through = calendar.Later(through, s.archived)
	}
	return through
}

func (s search) period(t time.Time) calendar.Period { return s.catalog.At(s.Product, t).Period(t) }

func (s search) owns(r billing.Record) bool {
	return s.Owner == "" || r.Data[billing.FieldOwner].Text == s.Owner
}

// UsageRecords returns a page of an account's records, latest first. Those on no bill are priced by the estimate.
func (s *Service) UsageRecords(ctx context.Context, account billing.AccountID, f explore.Filter, e explore.Estimate, p billing.Paging) (explore.Records, error) {
	before := usage.Position{At: f.Span.End}
	if p.After != "" {
		var at int64
		if _, err := fmt.Sscanf(string(p.After), "%d.%d", &at, &before.Seq); err != nil {
			return explore.Records{}, billing.Invalidf("after", "is not a valid cursor for this list; pass `next` from the previous page")
		}
		before.At = time.UnixMicro(at)
	}
	return txn.ReadAccount(ctx, s.db, account, func(o *txn.Op) (list explore.Records, err error) {
		searches, err := searches(o, account, f)
		if err != nil {
			return list, err
		}
		var found []billing.Record
		for _, s := range searches {
			if len(found) > p.Size() { // Nothing older can get onto the page.
				s.Span.Start = calendar.Later(s.Span.Start, found[p.Size()].Time)
			}
			own, err := newest(o, s, before, p.Size()+1)
			if err != nil {
				return list, err
			}
			found = append(found, own...)
			slices.SortFunc(found, func(a, b billing.Record) int { return cmp.Or(b.Time.Compare(a.Time), cmp.Compare(b.Seq, a.Seq)) })
		}
		if len(found) > p.Size() {
			found = found[:p.Size()]
			last := found[len(found)-1]
			list.Next = billing.Cursor(fmt.Sprintf("%d.%d", last.Time.UnixMicro(), last.Seq))
		}
		list.ArchivedThrough = archivedThrough(searches)
		list.Items, err = explainAll(o, account, found, e)
		return list, err
	})
}

// newest goes back through the periods, ever more at a time, until it has enough.
func newest(o *txn.Op, s search, before usage.Position, want int) (found []billing.Record, err error) {
	next := calendar.Earlier(before.At, s.Span.End)
	for size := 1; !next.Before(s.Span.Start) && len(found) < want; size = min(2*size, usage.MaxPeriods) {
		var periods []time.Time
		for len(periods) < size && !next.Before(s.Span.Start) {
			start := s.period(next).Start
			periods, next = append(periods, start), start.Add(-billing.Precision)
		}
		for more := true; more && len(found) < want; {
			keys, err := o.Events.Newest(s.Search, periods, before, want)
			if err != nil {
				return nil, err
			}
			more = len(keys) == want
			for i := 0; i < len(keys) && len(found) < want; i++ {
				before = keys[i]
				r, _, err := usage.Get(o.Tx, before.Seq)
				if err != nil {
					return nil, err
				}
				if s.owns(r) {
					found = append(found, r)
				}
			}
		}
	}
	return found, nil
}

// RecordsWithID returns an account's records that have an id, one for each source that used it.
func (s *Service) RecordsWithID(ctx context.Context, account billing.AccountID, id billing.EventID, e explore.Estimate) ([]bill.Record, error) {
	return txn.ReadAccount(ctx, s.db, account, func(o *txn.Op) ([]bill.Record, error) {
		found, err := o.Events.WithIDs(id)
		if err != nil {
			return nil, err
		}
		return explainAll(o, account, found, e)
	})
}
