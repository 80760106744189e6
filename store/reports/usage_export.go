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
	Books []*book.Book // Every version that can have priced one.
	// Records come product by product, in the order of their periods. Voided ones are left out.
	Records iter.Seq2[bill.Record, error]
}

// ExportUsage prepares to read an account's records that pass.
func (s *Service) ExportUsage(ctx context.Context, account billing.AccountID, f explore.Filter) (Export, error) {
	e, err := s.metering.UnbilledUsage(ctx, account, explore.Thorough)
	if err != nil {
		return Export{}, err
	}
	return s.export(ctx, account, f, scan{store: s, estimate: e})
}

// ExportBillUsage prepares to read the records that a bill rated.
func (s *Service) ExportBillUsage(ctx context.Context, b bill.Bill) (Export, error) {
	return s.export(ctx, b.Account, explore.Filter{Product: b.Product, Span: b.Period}, scan{store: s, bill: &b})
}

func (s *Service) export(ctx context.Context, account billing.AccountID, f explore.Filter, each scan) (export Export, err error) {
	ctx = txn.ForCustomers(ctx)
	searches, err := txn.ReadAccount(ctx, s.db, account, func(o *txn.Op) ([]search, error) { return searches(o, account, f) })
	if err != nil {
		return export, err
	}
	if through := archivedThrough(searches); !through.IsZero() {
		return export, archivedBefore(through)
	}
	for _, search := range searches {
		for _, e := range search.catalog.Editions(search.Product) {
			export.Books = append(export.Books, e.Book)
		}
	}
	export.Records = func(yield func(bill.Record, error) bool) {
		visit := func(r bill.Record) bool { return yield(r, nil) }
		for _, each.search = range searches {
			carried, err := txn.Read(ctx, s.db, each.carried)
			more := err == nil && !slices.ContainsFunc(carried, func(r bill.Record) bool { return !visit(r) })
			if more {
				more, err = each.all(ctx, visit)
			}
			if err != nil {
				yield(bill.Record{}, err)
			}
			if !more || err != nil {
				return
			}
		}
	}
	return export, nil
}

// carried returns the records that set the levels with which the span begins:
// without them, the export would not rate to the same amounts.
func (s scan) carried(o *txn.Op) (records []bill.Record, err error) {
	period, b := s.period(s.Span.Start), s.catalog.At(s.Product, s.Span.Start).Book
	if s.Owner != "" || !period.Start.Equal(s.Span.Start) {
		return nil, nil // Such a selection adds up to no bill.
	}
	for _, kind := range b.Events {
		for _, past := range s.pasts {
			if !kind.SetsLevel() || s.Type != "" && s.Type != kind.Type || !past.ExistsDuring(period.Start, period.End) {
				continue
			}
			seqs, err := metering.OpeningLevels(o, s.basis(), b, period, past, kind)
			if err != nil {
				return nil, err
			}
			for _, seq := range seqs {
				record, _, err := usage.Get(o.Tx, seq)
				if err != nil {
					return nil, err
				}
				r := explain(b, bill.Bill{}, past.Resource, record)
				// A record that also adds to a sum must stay in its own period.
				if r.CarriedFrom = r.Time; !slices.ContainsFunc(kind.Meters, func(m *book.Meter) bool { return !m.IsLevel() }) {
					r.Time = period.Start
				}
				records = append(records, r)
			}
		}
	}
	return records, nil
}
