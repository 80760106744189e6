package reports

import (
	"context"
	"strconv"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/calendar"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
)

// eventSearchSpan bounds a search by resource. The events have no index for
// one, so it looks in the resource's periods one by one.
const eventSearchSpan = 62 * 24 * time.Hour

// RecentEvents returns a page of the stored events, newest first, each with the meters that it counts toward. A search
// narrows it to the events of the resource with that id, or else to the events with that id.
func (s *Service) RecentEvents(ctx context.Context, search string, p billing.Paging) (billing.Page[bill.Record], error) {
	p.NewestFirst = true
	return txn.ReadAcrossAccounts(ctx, s.db, func(o *txn.Op) (page billing.Page[bill.Record], err error) {
		found, err := findEvents(o, search, p)
		if err != nil {
			return page, err
		}
		page.Next = found.Next
		timelines := map[int64]resources.Timeline{}
		for _, record := range found.Items {
			r, err := resources.OfRecord(o.Tx, record)
			if _, known := timelines[r.Seq]; err == nil && !known {
				timelines[r.Seq], err = resources.TimelineOf(o.Tx, r)
			}
			if err != nil {
				return page, err
			}
			unbilled := bill.Bill{Summary: bill.Summary{Account: r.Account}}
			explained := bill.Explain(o.Catalog.At(r.Product, record.Time).Book, unbilled, timelines[r.Seq].Resource, record)
			page.Items = append(page.Items, explained)
		}
		return page, nil
	})
}

func findEvents(o *txn.Op, search string, p billing.Paging) (page billing.Page[billing.Record], err error) {
	if search == "" {
		return usage.ListByArrival(o.Tx, p)
	}
	r, found, err := resources.Summary(o.Tx, billing.ResourceID(search))
	if err != nil {
		return page, err
	}
	if found {
		return resourceEvents(o, r, p)
	}
	page.Items, err = o.Events.WithIDs(billing.EventID(search))
	return page, err
}

// resourceEvents returns a page of a resource's events. It goes back from the period of the cursor's event, or from
// the latest period that can have any.
func resourceEvents(o *txn.Op, r resources.Row, p billing.Paging) (page billing.Page[billing.Record], err error) {
	from := o.Now.Add(time.Hour)
	size := p.Size()
	if seq, err := strconv.ParseInt(string(p.After), 10, 64); err == nil {
		last, found, err := usage.Get(o.Tx, billing.EventSeq(seq))
		if err != nil || !found {
			return page, err
		}
		from = last.Time
	}
	b := o.Catalog.At(r.Product, o.Now)
	oldest := calendar.Later(r.CreatedAt, from.Add(-eventSearchSpan))
	for period := b.Period(from); period.End.After(oldest); period = b.Period(period.Start.Add(-billing.Precision)) {
		part, err := o.Events.ListCellByArrival(usage.Cell{Period: period.Start, Resource: r.Seq}, p)
		if err != nil {
			return page, err
		}
		page.Items = append(page.Items, part.Items...)
		if len(page.Items) == size {
			page.Next = cursorAfter(page.Items[size-1].Seq)
			break
		}
		p.After = ""
		p.Limit = size - len(page.Items)
	}
	return page, nil
}

// RejectedEvents returns a page of the latest events that were rejected. A search narrows it to those whose
// resource or id contains the text.
func (s *Service) RejectedEvents(
	ctx context.Context, search string, p billing.Paging,
) (billing.Page[billing.Refusal], error) {
	return txn.ReadAcrossAccounts(ctx, s.db, func(o *txn.Op) (billing.Page[billing.Refusal], error) {
		return usage.Rejections(o.Tx, search, p)
	})
}
