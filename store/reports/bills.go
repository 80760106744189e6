package reports

import (
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/txn"
	"meterbook/store/metering"
)

// Bill returns a bill with its lines and their calculation.
func (s *Service) Bill(ctx context.Context, id billing.BillID) (bill.Bill, error) {
	ctx = txn.ForCustomers(ctx)
	return txn.Read(ctx, s.db, func(o *txn.Op) (bill.Bill, error) { return o.Bill(id) })
}

// BillsOfPeriod returns the first bill and the adjustments of a bill's period, in order.
func (s *Service) BillsOfPeriod(ctx context.Context, of bill.Summary) ([]bill.Summary, error) {
	return txn.ReadAccount(ctx, s.db, of.Account, func(o *txn.Op) ([]bill.Summary, error) {
		return bills.OfPeriod(o.Tx, of.Account, of.Product, of.Period.Start)
	})
}

// Bills returns a page of an account's bills, in the order of their periods.
func (s *Service) Bills(
	ctx context.Context, account billing.AccountID, f bill.Filter, p billing.Paging,
) (billing.Page[bill.Summary], error) {
	return txn.ReadAccount(ctx, s.db, account, func(o *txn.Op) (billing.Page[bill.Summary], error) {
		return bills.List(o.Tx, account, f, p)
	})
}

// FullBills returns a page of an account's bills, each with its lines and their calculation.
func (s *Service) FullBills(
	ctx context.Context, account billing.AccountID, f bill.Filter, p billing.Paging,
) (billing.Page[bill.Bill], error) {
	return txn.ReadAccount(ctx, s.db, account, func(o *txn.Op) (billing.Page[bill.Bill], error) {
		page, err := bills.List(o.Tx, account, f, p)
		if err != nil {
			return billing.Page[bill.Bill]{}, err
		}
		return loadPage(page, func(summary bill.Summary) (bill.Bill, error) { return bills.Load(o.Tx, summary) })
	})
}

// BillRuns returns a page of an account's bills, in which a product's hourly bills of one day in a zone are one entry.
func (s *Service) BillRuns(
	ctx context.Context, account billing.AccountID, f bill.Filter, zone *time.Location, p billing.Paging,
) (billing.Page[bill.Run], error) {
	return txn.ReadAccount(ctx, s.db, account, func(o *txn.Op) (billing.Page[bill.Run], error) {
		return bills.ListByDay(o.Tx, account, f, zone, p)
	})
}

// SumBills adds up an account's bills that match a filter.
func (s *Service) SumBills(ctx context.Context, account billing.AccountID, f bill.Filter) (bill.Sum, error) {
	return txn.ReadAccount(ctx, s.db, account, func(o *txn.Op) (bill.Sum, error) { return bills.Sum(o.Tx, account, f) })
}

// Spending returns what each of an account's periods from a start on has cost.
func (s *Service) Spending(ctx context.Context, account billing.AccountID, start time.Time) ([]bill.Spend, error) {
	return txn.Read(txn.ForCustomers(ctx), s.db, func(o *txn.Op) ([]bill.Spend, error) {
		a, err := o.Account(account)
		if err != nil {
			return nil, err
		}
		return metering.Spending(o, a, start)
	})
}
