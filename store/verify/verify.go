package verify

import (
	"context"
	"fmt"
	"time"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/wallet"
	"meterbook/store/db"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/due"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
)

// Result is what Verify checked, and what it found wrong.
type Result struct {
	Accounts   int
	Bills      int
	Entries    int
	Mismatches []string
}

// Verify rates every bill again from its events, looks for usage that no bill
// holds, and adds the ledger up again. Progress, if given, is called after each account.
func (s *Service) Verify(ctx context.Context, progress func(Result)) (proof Result, err error) {
	if proof.Mismatches, err = s.verifyIndexes(ctx); err != nil {
		return proof, err
	}
	stragglers, err := txn.Read(ctx, s.db, func(o *txn.Op) ([]usage.PeriodAfterRelease, error) { return usage.PeriodsAfterRelease(o.Tx) })
	if err != nil {
		return proof, err
	}
	late := map[due.Series][]time.Time{}
	for _, st := range stragglers {
		series := due.Series{Account: st.Account, Product: st.Product}
		late[series] = append(late[series], st.Start)
	}
	for paging := (billing.Paging{}); ; {
		page, err := txn.Read(ctx, s.db, func(o *txn.Op) (billing.Page[billing.Account], error) {
			return accounts.List(o.Tx, accounts.Filter{}, paging)
		})
		if err != nil {
			return proof, err
		}
		for _, a := range page.Items {
			// Each account is checked in one snapshot, so this can run beside a server.
			if err := s.db.Transact(ctx, db.Read, func(o *txn.Op) error {
				return (&verifier{Op: o, proof: &proof, id: a.ID, archiveFolder: s.db.ArchiveFolder}).verify(late)
			}); err != nil {
				return proof, fmt.Errorf("verify the account %s: %w", a.ID, err)
			}
			if proof.Accounts++; progress != nil {
				progress(proof)
			}
		}
		if paging.After = page.Next; page.Next == "" {
			return proof, s.db.Transact(ctx, db.Read, func(o *txn.Op) error { return verifyInvoiceNumbers(o, &proof) })
		}
	}
}

func (s *Service) verifyIndexes(ctx context.Context) (mismatches []string, err error) {
	for after := billing.EventSeq(0); ; {
		var faults []string
		after, err = txn.Read(ctx, s.db, func(o *txn.Op) (last billing.EventSeq, err error) {
			faults, last, err = o.Events.CheckIndexes(after)
			return last, err
		})
		if mismatches = append(mismatches, faults...); after == 0 {
			return mismatches, err
		}
	}
}

// verifier checks one account.
type verifier struct {
	*txn.Op
	proof  *Result
	id     billing.AccountID
	billed map[billing.BillID]wallet.Price
	earned map[earning]exact.Number

	archiveFolder string
}

func (v *verifier) mismatch(format string, args ...any) {
	v.proof.Mismatches = append(v.proof.Mismatches, fmt.Sprintf("account %s: ", v.id)+fmt.Sprintf(format, args...))
}

func (v *verifier) verify(late map[due.Series][]time.Time) error {
	v.billed, v.earned = map[billing.BillID]wallet.Price{}, map[earning]exact.Number{}
	products, err := resources.Products(v.Tx, resources.Filter{Account: v.id})
	if err != nil {
		return err
	}
	for _, product := range products {
		series := due.Series{Account: v.id, Product: product}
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
