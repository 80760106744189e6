package reports

import (
	"cmp"
	"context"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/explore"
	"meterbook/store/db"
	"meterbook/store/internal/due"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
	"meterbook/store/metering"
)

// A scan reads a batch in a transaction of its own, and hands it on after that
// has ended. So a slow download holds no connection, and memory stays flat.
const (
	batchRecords = 2000
	batchBytes   = 4 << 20
)

// scan reads any number of one product's records.
type scan struct {
	search
	store    *Service
	estimate explore.Estimate
	bill     *bill.Bill       // Set to read just what this bill rated.
	after    billing.EventSeq // Set to go on after this record.
}

// visitor is given each record, and says whether to go on.
type visitor func(bill.Record) bool

func (s scan) basis() bill.Basis {
	if s.bill != nil {
		return s.bill.Basis
	}
	return metering.LatestBasis
}

// all goes period by period, then resource by resource, then in the order of storing.
func (s scan) all(ctx context.Context, visit visitor) (more bool, err error) {
	more = true
	for next := s.Span.Start; more && err == nil && next.Before(s.Span.End); {
		var periods []time.Time
		for len(periods) < usage.MaxPeriods && next.Before(s.Span.End) {
			period := s.period(next)
			periods, next = append(periods, period.Start), period.End
		}
		more, err = s.periods(ctx, periods, visit)
	}
	return more, err
}

func (s scan) periods(ctx context.Context, starts []time.Time, visit visitor) (more bool, err error) {
	cells, err := txn.Read(ctx, s.store.db, func(o *txn.Op) ([]usage.Cell, error) { return o.Events.Cells(s.Search, starts) })
	if err != nil {
		return false, err
	}
	var period rated
	for i, c := range cells {
		if i == 0 || !c.Period.Equal(cells[i-1].Period) {
			if period, err = s.rated(ctx, c.Period); err != nil {
				return false, err
			}
		}
		if more, err := s.cell(ctx, c, period, visit); !more || err != nil {
			return false, err
		}
	}
	return true, nil
}

func (s scan) rated(ctx context.Context, start time.Time) (rated, error) {
	if s.bill != nil {
		return rated{book: s.catalog.Version(s.Product, s.bill.Version).Book, latest: *s.bill}, nil
	}
	return txn.Read(ctx, s.store.db, func(o *txn.Op) (rated, error) {
		return loadRated(o, due.Series{Account: s.Account, Product: s.Product}, start, s.estimate)
	})
}

func (s scan) cell(ctx context.Context, c usage.Cell, period rated, visit visitor) (more bool, err error) {
	i, known := slices.BinarySearchFunc(s.pasts, c.Resource, func(p resources.Timeline, seq int64) int { return cmp.Compare(p.Seq, seq) })
	if !known {
		return true, nil // It was created after the scan began.
	}
	resource, window := s.pasts[i].Resource, usage.Window{After: s.after, Through: s.basis().Event, Void: s.basis().Void}
	period = period.of(resource.ID)
	for {
		b, err := txn.Read(ctx, s.store.db, func(o *txn.Op) (recordBatch, error) { return s.batch(o, c, window) })
		if err != nil {
			return false, err
		}
		for _, r := range b.records {
			if window.After = r.Seq; s.owns(r) && !visit(period.explain(resource, r)) {
				return false, nil
			}
		}
		if !b.isFull() {
			return true, nil
		}
	}
}

type recordBatch struct {
	records []billing.Record
	bytes   int
}

func (b recordBatch) isFull() bool { return len(b.records) == batchRecords || b.bytes >= batchBytes }

func (s scan) batch(o *txn.Op, c usage.Cell, window usage.Window) (b recordBatch, err error) {
	if !o.Instance.ClosedThrough.IsZero() { // Its records may have been archived since the scan began.
		if through, err := usage.AccountArchivedThrough(o.Tx, s.Account, s.Product); err != nil || c.Period.Before(through) {
			return b, cmp.Or(err, archivedBefore(through))
		}
	}
	err = o.Events.EachInCell(s.Search, c, window, batchRecords, func(r billing.Record) error {
		for name, value := range r.Data {
			b.bytes += len(name) + len(value.Text)
		}
		if b.records = append(b.records, r); b.isFull() {
			return db.ErrStop
		}
		return nil
	})
	return b, err
}

func archivedBefore(through time.Time) error {
	return billing.Invalidf("", "records from before %s have been archived; choose later dates, or ask the operator for the archive", through.Format(time.RFC3339))
}
