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
	"meterbook/billing/explore"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
)

// UsageRecords returns a page of an account's records, latest first. Those on no bill are priced by the estimate.
func (s *Service) UsageRecords(
	ctx context.Context, account billing.AccountID, f explore.Filter, e explore.Estimate, p billing.Paging,
) (explore.Records, error) {
	before := usage.Position{At: f.Span.End}
	if p.After != "" {
		var at int64
		if _, err := fmt.Sscanf(string(p.After), "%d.%d", &at, &before.Seq); err != nil {
			return explore.Records{}, errBadCursor
		}
		before.At = time.UnixMicro(at)
	}
	return txn.ReadAccount(ctx, s.db, account, func(o *txn.Op) (list explore.Records, err error) {
		searches, err := newSearches(o, account, f)
		if err != nil {
			return list, err
		}
		var found []billing.Record
		for _, s := range searches {
			if len(found) > p.Size() { // Nothing older can get onto the page.
				s.Span.Start = calendar.Later(s.Span.Start, found[p.Size()].Time)
			}
			own, err := newestRecords(o, s, before, p.Size()+1)
			if err != nil {
				return list, err
			}
			found = append(found, own...)
			slices.SortFunc(found, func(a, b billing.Record) int {
				return cmp.Or(b.Time.Compare(a.Time), cmp.Compare(b.Seq, a.Seq))
			})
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

// newestRecords returns a search's latest records before a position. It goes back through the periods, twice as many at
// each read, until it has enough.
func newestRecords(o *txn.Op, s search, before usage.Position, want int) (found []billing.Record, err error) {
	next := calendar.Earlier(before.At, s.Span.End)
	for size := 1; !next.Before(s.Span.Start) && len(found) < want; size = min(2*size, usage.MaxPeriods) {
		var periods []time.Time
		for len(periods) < size && !next.Before(s.Span.Start) {
			start := s.period(next).Start
			periods = append(periods, start)
			next = start.Add(-billing.Precision)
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
				if s.matches(r) {
					found = append(found, r)
				}
			}
		}
	}
	return found, nil
}

// RecordsWithID returns an account's records that have an id, one for each source that used it.
func (s *Service) RecordsWithID(
	ctx context.Context, account billing.AccountID, id billing.EventID, e explore.Estimate,
) ([]bill.Record, error) {
	return txn.ReadAccount(ctx, s.db, account, func(o *txn.Op) ([]bill.Record, error) {
		found, err := o.Events.WithIDs(id)
		if err != nil {
			return nil, err
		}
		return explainAll(o, account, found, e)
	})
}
