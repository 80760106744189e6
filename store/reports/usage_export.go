package reports

import (
	"context"
	"iter"
	"slices"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/explore"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
	"meterbook/store/metering"
)

// Export is usage records that are read as they are written out.
type Export struct {
	Books []*book.Book // Every version that can have priced a record.
	// Records come product by product, in the order of their periods. Voided ones are left out.
	Records iter.Seq2[bill.Record, error]
}

// ExportUsage prepares to read an account's records that match a filter.
func (s *Service) ExportUsage(ctx context.Context, account billing.AccountID, f explore.Filter) (Export, error) {
	e, err := s.metering.UnbilledUsage(ctx, account, explore.Thorough)
	if err != nil {
		return Export{}, err
	}
	return s.export(ctx, account, f, scan{db: s.db, estimate: e})
}

// ExportBillUsage prepares to read the records that a bill rated.
func (s *Service) ExportBillUsage(ctx context.Context, b bill.Bill) (Export, error) {
	return s.export(ctx, b.Account, explore.Filter{Product: b.Product, Span: b.Period}, scan{db: s.db, bill: &b})
}

// export prepares a scan for each product that the filter selects.
func (s *Service) export(
	ctx context.Context, account billing.AccountID, f explore.Filter, reader scan,
) (export Export, err error) {
	ctx = txn.ForCustomers(ctx)
	searches, err := txn.ReadAccount(ctx, s.db, account, func(o *txn.Op) ([]search, error) {
		return newSearches(o, account, f)
	})
	if err != nil {
		return export, err
	}
	if through := archivedThrough(searches); !through.IsZero() {
		return export, errArchived(through)
	}
	for _, search := range searches {
		for _, e := range search.catalog.Editions(search.Product) {
			export.Books = append(export.Books, e.Book)
		}
	}
	export.Records = func(yield func(bill.Record, error) bool) {
		for _, search := range searches {
			reader.search = search
			more, err := reader.visitForExport(ctx, func(r bill.Record) bool { return yield(r, nil) })
			if err != nil {
				yield(bill.Record{}, err)
				return
			}
			if !more {
				return
			}
		}
	}
	return export, nil
}

// visitForExport visits the records that set the opening levels, and then those of the span.
func (s scan) visitForExport(ctx context.Context, visit visitor) (more bool, err error) {
	opening, err := txn.Read(ctx, s.db, s.openingLevels)
	if err != nil {
		return false, err
	}
	for _, r := range opening {
		if !visit(r) {
			return false, nil
		}
	}
	return s.visitAll(ctx, visit)
}

// openingLevels returns the earlier records that set the levels with which the span begins. Without them, the export
// would not rate to the same amounts.
func (s scan) openingLevels(o *txn.Op) (records []bill.Record, err error) {
	period := s.period(s.Span.Start)
	b := s.catalog.At(s.Product, s.Span.Start).Book
	if s.Owner != "" || !period.Start.Equal(s.Span.Start) {
		return nil, nil // Such a selection adds up to no bill.
	}
	for _, kind := range b.Events {
		if !kind.SetsLevel() || s.Type != "" && s.Type != kind.Type {
			continue
		}
		onlyLevels := !slices.ContainsFunc(kind.Meters, func(m *book.Meter) bool { return !m.IsLevel() })
		for _, timeline := range s.timelines {
			if !timeline.ExistsDuring(period.Start, period.End) {
				continue
			}
			seqs, err := metering.OpeningLevels(o, s.basis(), b, period, timeline, kind)
			if err != nil {
				return nil, err
			}
			for _, seq := range seqs {
				record, _, err := usage.Get(o.Tx, seq)
				if err != nil {
					return nil, err
				}
				if !s.matches(record) {
					continue
				}
				r := bill.Explain(b, bill.Bill{}, timeline.Resource, record)
				r.CarriedFrom = r.Time
				if onlyLevels { // A record that also adds to a sum must stay in its own period.
					r.Time = period.Start
				}
				records = append(records, r)
			}
		}
	}
	return records, nil
}
