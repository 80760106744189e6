package reports

import (
	"context"
	"iter"
	"time"

	"meterbook/billing"
	"meterbook/billing/report"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/invoices"
	"meterbook/store/internal/invoicing"
	"meterbook/store/internal/txn"
)

// accountMonthsPerRead is small, since an account has 720 entries a month for each hourly product.
const accountMonthsPerRead = 20

// AccountMonths reads each account's part of the reports for a month, which is given by its start in UTC.
func (s *Service) AccountMonths(ctx context.Context, month time.Time) iter.Seq2[*report.AccountMonth, error] {
	first := billing.Paging{Limit: accountMonthsPerRead}
	return billing.AllItems(first, func(p billing.Paging) (billing.Page[*report.AccountMonth], error) {
		return txn.Read(ctx, s.db, func(o *txn.Op) (billing.Page[*report.AccountMonth], error) {
			page, err := accounts.List(o.Tx, accounts.Filter{}, p)
			if err != nil {
				return billing.Page[*report.AccountMonth]{}, err
			}
			return loadPage(page, func(a billing.Account) (*report.AccountMonth, error) {
				all, err := invoices.All(o.Tx, a.ID)
				if err != nil {
					return nil, err
				}
				return invoicing.LoadMonth(o, a, month, all)
			})
		})
	})
}

// IsMonthClosed reports whether a month has ended and all its invoices are issued, so that its reports are final.
func (s *Service) IsMonthClosed(ctx context.Context, month time.Time) (bool, error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) (bool, error) {
		oldest, err := invoices.OldestUninvoiced(o.Tx, o.Now)
		for _, p := range oldest {
			if p.Since.Before(report.Period(month, o.Catalog.Zone(p.Currency)).End) {
				return false, err
			}
		}
		return len(oldest) > 0, err
	})
}
