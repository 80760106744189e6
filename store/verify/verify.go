package verify

import (
	"context"
	"fmt"
	"iter"
	"time"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/invoice"
	"meterbook/billing/wallet"
	"meterbook/store/db"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/due"
	"meterbook/store/internal/invoices"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
)

// Result is what Verify checked, and the mismatches that it found.
type Result struct {
	Accounts   int
	Bills      int
	Entries    int
	Mismatches []string
}

// Verify rates every bill again from its events, looks for usage that no bill
// holds, and adds the ledger up again. Progress, if given, is called after each account.
func (s *Service) Verify(ctx context.Context, progress func(Result)) (result Result, err error) {
	if result.Mismatches, err = s.verifyIndexes(ctx); err != nil {
		return result, fmt.Errorf("verify the event index: %w", err)
	}
	afterRelease, err := txn.Read(ctx, s.db, func(o *txn.Op) ([]usage.PeriodAfterRelease, error) {
		return usage.PeriodsAfterRelease(o.Tx)
	})
	if err != nil {
		return result, fmt.Errorf("find the events of released resources: %w", err)
	}
	late := map[due.Series][]time.Time{}
	for _, p := range afterRelease {
		series := due.Series{Account: p.Account, Product: p.Product}
		late[series] = append(late[series], p.Start)
	}
	for a, err := range s.allAccounts(ctx) {
		if err != nil {
			return result, fmt.Errorf("list the accounts: %w", err)
		}
		// Each account is checked in one snapshot, so this can run beside a server.
		if err := s.db.Transact(ctx, db.Read, func(o *txn.Op) error {
			return (&verifier{Op: o, result: &result, accountID: a.ID, archiveFolder: s.db.ArchiveFolder}).verify(late)
		}); err != nil {
			return result, fmt.Errorf("verify the account %s: %w", a.ID, err)
		}
		result.Accounts++
		if progress != nil {
			progress(result)
		}
	}
	err = s.db.Transact(ctx, db.Read, func(o *txn.Op) error { return verifyInvoiceNumbers(o, &result) })
	return result, err
}

func (s *Service) allAccounts(ctx context.Context) iter.Seq2[billing.Account, error] {
	return billing.AllItems(billing.Paging{}, func(p billing.Paging) (billing.Page[billing.Account], error) {
		return txn.Read(ctx, s.db, func(o *txn.Op) (billing.Page[billing.Account], error) {
			return accounts.List(o.Tx, accounts.Filter{}, p)
		})
	})
}

func (s *Service) verifyIndexes(ctx context.Context) (mismatches []string, err error) {
	for after := billing.EventSeq(0); ; {
		var problems []string
		after, err = txn.Read(ctx, s.db, func(o *txn.Op) (last billing.EventSeq, err error) {
			problems, last, err = o.Events.CheckIndexes(after)
			return last, err
		})
		mismatches = append(mismatches, problems...)
		if after == 0 {
			return mismatches, err
		}
	}
}

// verifier checks one account.
type verifier struct {
	*txn.Op
	result    *Result
	accountID billing.AccountID
	billed    map[billing.BillID]wallet.Price
	revenue   map[revenueKey]exact.Number

	account       accounts.Row
	invoices      []invoice.Invoice // Oldest first.
	archiveFolder string
}

func (v *verifier) mismatch(format string, args ...any) {
	v.result.Mismatches = append(v.result.Mismatches, fmt.Sprintf("account %s: ", v.accountID)+fmt.Sprintf(format, args...))
}

func (v *verifier) verify(late map[due.Series][]time.Time) (err error) {
	v.billed = map[billing.BillID]wallet.Price{}
	v.revenue = map[revenueKey]exact.Number{}
	if v.account, err = v.Account(v.accountID); err != nil {
		return err
	}
	if v.invoices, err = invoices.All(v.Tx, v.accountID); err != nil {
		return err
	}
	products, err := resources.Products(v.Tx, resources.Filter{Account: v.accountID})
	if err != nil {
		return err
	}
	for _, product := range v.committedProducts(products) {
		series := due.Series{Account: v.accountID, Product: product}
		if err := v.verifySeries(series, late[series]); err != nil {
			return err
		}
	}
	if err := v.verifyInvoices(); err != nil {
		return err
	}
	if err := v.verifyMoney(); err != nil {
		return err
	}
	return v.verifyRevenue()
}
