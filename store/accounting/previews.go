package accounting

import (
	"context"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/wallet"
	"meterbook/store/db"
	"meterbook/store/internal/txn"
)

// PreviewTopUp returns the entry that TopUp would make, and changes nothing.
func (s *Service) PreviewTopUp(ctx context.Context, t TopUp) (wallet.Entry, error) {
	return s.rehearseEntry(ctx, t.Account, checkPositive(t.Amount), func(c *customer) (wallet.Entry, error) { return c.topUp(t) })
}

// PreviewPayout returns the entry that PayOut would make, and changes nothing.
func (s *Service) PreviewPayout(ctx context.Context, p Payout) (wallet.Entry, error) {
	return s.rehearseEntry(ctx, p.Account, checkPositive(p.Amount), func(c *customer) (wallet.Entry, error) { return c.payOut(p) })
}

func (s *Service) rehearseEntry(ctx context.Context, id billing.AccountID, invalid error, post func(*customer) (wallet.Entry, error)) (wallet.Entry, error) {
	if invalid != nil {
		return wallet.Entry{}, invalid
	}
	return txn.Transact(ctx, s.db, db.DryRun, func(o *txn.Op) (wallet.Entry, error) { return withCustomerResult(o, id, post) })
}

// PreviewCorrection returns the adjustment that Correct would issue. It only
// reads, since a rehearsal would use up a bill's number on PostgreSQL.
func (s *Service) PreviewCorrection(ctx context.Context, co Correction) (bill.Bill, error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) (bill.Bill, error) {
		of, err := o.BillSummary(co.Bill)
		if err != nil {
			return bill.Bill{}, err
		}
		next, _, err := draftCorrection(o, of, co)
		return next, err
	})
}
