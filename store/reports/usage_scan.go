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
	db       *txn.DB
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

// visitAll visits the records period by period, then resource by resource, then in the order of their arrival.
func (s scan) visitAll(ctx context.Context, visit visitor) (more bool, err error) {
	more = true
	for next := s.Span.Start; more && err == nil && next.Before(s.Span.End); {
		var periods []time.Time
		for len(periods) < usage.MaxPeriods && next.Before(s.Span.End) {
			period := s.period(next)
			periods = append(periods, period.Start)
			next = period.End
		}
		more, err = s.visitPeriods(ctx, periods, visit)
	}
	return more, err
}

func (s scan) visitPeriods(ctx context.Context, starts []time.Time, visit visitor) (more bool, err error) {
	cells, err := txn.Read(ctx, s.db, func(o *txn.Op) ([]usage.Cell, error) { return o.Events.Cells(s.Search, starts) })
	if err != nil {
		return false, err
	}
	var period periodBills
	for i, c := range cells {
		if i == 0 || !c.Period.Equal(cells[i-1].Period) {
			if period, err = s.periodBills(ctx, c.Period); err != nil {
				return false, err
			}
		}
		if more, err := s.visitCell(ctx, c, period, visit); !more || err != nil {
			return false, err
		}
	}
	return true, nil
}

func (s scan) periodBills(ctx context.Context, start time.Time) (periodBills, error) {
	if s.bill != nil {
		return s.ownBill(), nil
	}
	return txn.Read(ctx, s.db, func(o *txn.Op) (periodBills, error) {
		return loadPeriodBills(o, due.Series{Account: s.Account, Product: s.Product}, start, s.estimate)
	})
}

// ownBill returns what explains the records of a scan that reads one bill's.
func (s scan) ownBill() periodBills {
	return periodBills{book: s.catalog.Version(s.bill.Product, s.bill.Version).Book, latest: *s.bill}.indexed()
}

// visitCell visits one resource's records of one period, a batch at a time.
func (s scan) visitCell(ctx context.Context, c usage.Cell, period periodBills, visit visitor) (more bool, err error) {
	i, known := slices.BinarySearchFunc(s.timelines, c.Resource, func(t resources.Timeline, seq int64) int {
		return cmp.Compare(t.Seq, seq)
	})
	if !known {
		return true, nil // It was created after the scan began.
	}
	resource := s.timelines[i]
	window := usage.Window{After: s.after, Through: s.basis().Event, Void: s.basis().Void}
	for {
		b, err := txn.Read(ctx, s.db, func(o *txn.Op) (recordBatch, error) { return s.readBatch(o, c, window) })
		if err != nil {
			return false, err
		}
		for _, r := range b.records {
			window.After = r.Seq
			if s.matches(r) && !visit(period.explain(resource, r)) {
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

func (s scan) readBatch(o *txn.Op, c usage.Cell, window usage.Window) (b recordBatch, err error) {
	if !o.Instance.ClosedThrough.IsZero() { // Its records may have been archived since the scan began.
		through, err := usage.AccountArchivedThrough(o.Tx, s.Account, s.Product)
		if err != nil || c.Period.Before(through) {
			return b, cmp.Or(err, errArchived(through))
		}
	}
	err = o.Events.EachInCell(s.Search, c, window, batchRecords, func(r billing.Record) error {
		for name, value := range r.Data {
			b.bytes += len(name) + len(value.Text)
		}
		b.records = append(b.records, r)
		if b.isFull() {
			return db.ErrStop
		}
		return nil
	})
	return b, err
}

func errArchived(through time.Time) error {
	return billing.Invalidf("",
		"records from before %s have been archived; choose later dates, or ask the operator for the archive",
		through.Format(time.RFC3339))
}
