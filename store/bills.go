package store

import (
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/ledger"
)

func (o *op) summary(id billing.BillID) (bill.Summary, error) {
	s, found, err := bills.Get(o.Tx, id)
	if err == nil && (!found || !o.sees(s.Account)) {
		return bill.Summary{}, billing.Missing("bill", id.String())
	}
	return s, err
}

func (o *op) bill(id billing.BillID) (bill.Bill, error) {
	s, err := o.summary(id)
	if err != nil {
		return bill.Bill{}, err
	}
	b, err := bills.Open(o.Tx, s)
	if err != nil {
		return b, err
	}
	b.ExpiredCredit, err = ledger.ExpiredCredit(o.Tx, id)
	return b, err
}

// Bill returns a bill with its working.
func (s *Store) Bill(ctx context.Context, id billing.BillID) (bill.Bill, error) {
	ctx = forCustomers(ctx)
	return read(ctx, s, func(o *op) (bill.Bill, error) { return o.bill(id) })
}

// BillsOfPeriod returns the first bill and the adjustments of a bill's period, in order.
func (s *Store) BillsOfPeriod(ctx context.Context, of bill.Summary) ([]bill.Summary, error) {
	return readAccount(ctx, s, of.Account, func(o *op) ([]bill.Summary, error) {
		return bills.OfPeriod(o.Tx, of.Account, of.Product, of.Period.Start)
	})
}

// Bills returns a page of an account's bills, in the order of their periods.
func (s *Store) Bills(ctx context.Context, account billing.AccountID, f bill.Filter, p billing.Paging) (billing.Page[bill.Summary], error) {
	return readAccount(ctx, s, account, func(o *op) (billing.Page[bill.Summary], error) { return bills.List(o.Tx, account, f, p) })
}

// FullBills is Bills with each one's lines and working.
func (s *Store) FullBills(ctx context.Context, account billing.AccountID, f bill.Filter, p billing.Paging) (billing.Page[bill.Bill], error) {
	return readAccount(ctx, s, account, func(o *op) (billing.Page[bill.Bill], error) {
		page, err := bills.List(o.Tx, account, f, p)
		full := billing.Page[bill.Bill]{Items: make([]bill.Bill, len(page.Items)), Next: page.Next}
		for i := 0; i < len(page.Items) && err == nil; i++ {
			full.Items[i], err = bills.Open(o.Tx, page.Items[i])
		}
		return full, err
	})
}

// SumBills adds up an account's bills that pass.
func (s *Store) SumBills(ctx context.Context, account billing.AccountID, f bill.Filter) (bill.Sum, error) {
	return readAccount(ctx, s, account, func(o *op) (bill.Sum, error) { return bills.Sum(o.Tx, account, f) })
}

// Spending returns what each of an account's periods from a start on has cost.
func (s *Store) Spending(ctx context.Context, account billing.AccountID, start time.Time) ([]bill.Spend, error) {
	return readAccount(ctx, s, account, func(o *op) ([]bill.Spend, error) { return bills.Spending(o.Tx, account, start) })
}
