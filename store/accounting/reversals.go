package accounting

import (
	"context"
	"fmt"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/notice"
	"meterbook/billing/wallet"
	"meterbook/store/db"
	"meterbook/store/internal/ledger"
	"meterbook/store/internal/txn"
)

// Reversal is a request to take back a top-up, a credit or a write-off.
type Reversal struct {
	Account billing.AccountID
	Entry   billing.EntryID
	Amount  *money.Amount // Nil for all that is left of the entry.
	Reason  string
	Key     txn.IdempotencyKey `json:"-"`
}

// Reverse takes back an entry that staff made by mistake, even if its money has been spent.
func (s *Service) Reverse(ctx context.Context, r Reversal) (wallet.Reversed, error) {
	if err := billing.CheckRequiredText("reason", r.Reason); err != nil {
		return wallet.Reversed{}, err
	}
	return txn.Write(ctx, s.db, func(o *txn.Op) (wallet.Reversed, error) {
		e, err := txn.IdempotentEntry(o, r.Key, r.request(), func() (wallet.Entry, error) {
			done, err := r.post(o)
			return done.Entry, err
		})
		if err != nil {
			return wallet.Reversed{}, err
		}
		original, _, err := ledger.Original(o.Tx, r.Account, r.Entry, e.ID)
		return wallet.Reversed{Original: original, Amount: r.amountOf(original), Entry: e}, err
	})
}

// PreviewReversal returns what Reverse would do, and changes nothing. It needs no reason.
func (s *Service) PreviewReversal(ctx context.Context, r Reversal) (wallet.Reversed, error) {
	r.Reason = ""
	done, err := txn.Transact(ctx, s.db, db.DryRun, r.post)
	if err != nil {
		return wallet.Reversed{}, err
	}
	done.Entry.ID = 0
	return done, nil
}

// OriginalEntry returns one of an account's entries, with how much of it has been reversed.
func (s *Service) OriginalEntry(
	ctx context.Context, account billing.AccountID, id billing.EntryID,
) (wallet.Original, error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) (wallet.Original, error) { return loadOriginal(o, account, id) })
}

func loadOriginal(o *txn.Op, account billing.AccountID, id billing.EntryID) (wallet.Original, error) {
	original, found, err := ledger.Original(o.Tx, account, id, ledger.Latest)
	if err == nil && !found {
		err = billing.Missing("ledger entry", fmt.Sprint(id))
	}
	return original, err
}

func (r Reversal) amountOf(original wallet.Original) money.Amount {
	if r.Amount == nil {
		return original.Left()
	}
	return *r.Amount
}

func (r Reversal) post(o *txn.Op) (wallet.Reversed, error) {
	if r.Amount != nil {
		if err := billing.CheckPositive("amount", *r.Amount); err != nil {
			return wallet.Reversed{}, err
		}
	}
	return withCustomerResult(o, r.Account, func(c *customer) (done wallet.Reversed, err error) {
		if done.Original, err = loadOriginal(o, r.Account, r.Entry); err != nil {
			return done, err
		}
		done.Amount = r.amountOf(done.Original)
		done.Entry, err = c.reverse(done.Original, done.Amount, r.Reason)
		return done, err
	})
}

func (c *customer) reverse(original wallet.Original, amount money.Amount, reason string) (e wallet.Entry, err error) {
	if err := original.Check(amount); err != nil {
		return e, err
	}
	credit, err := c.wallet.CreditUses(c.Tx)
	if err != nil {
		return e, err
	}
	if e, err = c.wallet.Reverse(original, amount, credit); err != nil {
		return e, err
	}
	e.Note = reason
	if e, err = c.post(e); err != nil {
		return e, err
	}
	if err := ledger.AddReversal(c.Tx, e, wallet.Part{Original: original.ID, Amount: amount}); err != nil {
		return e, err
	}
	if e.Amount() != 0 {
		if _, err := c.notify(notice.BalanceCorrected, notice.Facts{Amount: -e.Amount(), Detail: reason}); err != nil {
			return e, err
		}
	}
	return e, c.Audit("account.reversal", e.Account, fmt.Sprint(amount, " ", c.account.Currency),
		"entry %d (%s): %s", original.ID, original.Kind, reason)
}

// WriteOff is a request to book an account's debt as bad debt.
type WriteOff struct {
	Account  billing.AccountID
	Expected *money.Amount // The debt that was shown, if one was.
	Reason   string
	Key      txn.IdempotencyKey `json:"-"`
}

// WriteOff gives up an account's whole debt. Its invoices are then no longer due, and its service resumes.
func (s *Service) WriteOff(ctx context.Context, w WriteOff) (wallet.Entry, error) {
	if err := billing.CheckRequiredText("reason", w.Reason); err != nil {
		return wallet.Entry{}, err
	}
	return txn.Write(ctx, s.db, func(o *txn.Op) (wallet.Entry, error) {
		return txn.IdempotentEntry(o, w.Key, w.request(), func() (wallet.Entry, error) { return w.post(o) })
	})
}

// PreviewWriteOff returns the entry that WriteOff would make, and changes nothing. It needs no reason.
func (s *Service) PreviewWriteOff(ctx context.Context, w WriteOff) (wallet.Entry, error) {
	w.Reason = ""
	e, err := txn.Transact(ctx, s.db, db.DryRun, w.post)
	e.ID = 0
	return e, err
}

func (w WriteOff) post(o *txn.Op) (wallet.Entry, error) {
	return withCustomerToSettle(o, w.Account, func(c *customer) (wallet.Entry, error) {
		postings, err := c.wallet.WriteOff(w.Expected)
		if err != nil {
			return wallet.Entry{}, err
		}
		return c.postAudited(wallet.Entry{Kind: wallet.WriteOff, Note: w.Reason, Postings: postings})
	})
}

// withholding returns what the account's write-offs keep of some cash that is about to come back. Charges reads the
// earlier entries of what it comes back for.
func (c *customer) withholding(cash money.Amount, charges func() ([]wallet.Entry, error)) (wallet.Withheld, error) {
	if cash <= 0 {
		return nil, nil
	}
	writeOffs, err := ledger.WriteOffs(c.Tx, c.account.ID)
	if err != nil || len(writeOffs) == 0 {
		return nil, err
	}
	earlier, err := charges()
	return wallet.Withholding(cash, earlier, writeOffs), err
}

// withhold undoes as much of the account's write-offs as some cash that is about to come back must pay for. It posts
// that as an entry with the given kind and note.
func (c *customer) withhold(e wallet.Entry, cash money.Amount, charges func() ([]wallet.Entry, error)) error {
	parts, err := c.withholding(cash, charges)
	if err != nil {
		return err
	}
	return c.postWithheld(e, parts)
}

func (c *customer) postWithheld(e wallet.Entry, parts wallet.Withheld) (err error) {
	if len(parts) == 0 {
		return nil
	}
	e.Postings = c.wallet.Withhold(parts)
	if e, err = c.post(e); err != nil {
		return err
	}
	for _, part := range parts {
		if err := ledger.AddReversal(c.Tx, e, part); err != nil {
			return err
		}
	}
	return nil
}
