package reports

import (
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/txn"
)

// Bill returns a bill with its working.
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
func (s *Service) Bills(ctx context.Context, account billing.AccountID, f bill.Filter, p billing.Paging) (billing.Page[bill.Summary], error) {
	return txn.ReadAccount(ctx, s.db, account, func(o *txn.Op) (billing.Page[bill.Summary], error) { return bills.List(o.Tx, account, f, p) })
}

// FullBills is Bills with each one's lines and working.
func (s *Service) FullBills(ctx context.Context, account billing.AccountID, f bill.Filter, p billing.Paging) (billing.Page[bill.Bill], error) {
	return txn.ReadAccount(ctx, s.db, account, func(o *txn.Op) (billing.Page[bill.Bill], error) {
		page, err := bills.List(o.Tx, account, f, p)
		full := billing.Page[bill.Bill]{Items: make([]bill.Bill, len(page.Items)), Next: page.Next}
		for i := 0; i < len(page.Items) && err == nil; i++ {
			full.Items[i], err = bills.Load(o.Tx, page.Items[i])
		}
		return full, err
	})
}

// SumBills adds up an account's bills that pass.
func (s *Service) SumBills(ctx context.Context, account billing.AccountID, f bill.Filter) (bill.Sum, error) {
	return txn.ReadAccount(ctx, s.db, account, func(o *txn.Op) (bill.Sum, error) { return bills.Sum(o.Tx, account, f) })
}

// Spending returns what each of an account's periods from a start on has cost.
func (s *Service) Spending(ctx context.Context, account billing.AccountID, start time.Time) ([]bill.Spend, error) {
	return txn.ReadAccount(ctx, s.db, account, func(o *txn.Op) ([]bill.Spend, error) { return bills.Spending(o.Tx, account, start) })
}
