package accounting

import (
	"cmp"
	"context"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/wallet"
	"meterbook/billing/webhook"
	"meterbook/store/db"
	"meterbook/store/internal/ledger"
	"meterbook/store/internal/txn"
	"meterbook/store/messaging"
)

// TopUp is cash or credit to add to an account.
type TopUp struct {
	Account   billing.AccountID
	Amount    money.Amount
	Credit    bool
	ExpiresAt time.Time // When credit expires; zero for never.
	Note      string
	Pretend   bool               // A simulated payment, which only a sandbox accepts.
	Key       txn.IdempotencyKey `json:"-"`
}

// TopUp adds to a balance. If that clears the debt, service resumes at once. Cash also places an order that was
// waiting for a transfer.
func (s *Service) TopUp(ctx context.Context, t TopUp) (wallet.Entry, error) {
	if t.Pretend && !t.Credit {
		ctx = txn.ForCustomers(ctx) // A sandbox lets them simulate a payment.
	}
	if err := cmp.Or(billing.CheckPositive("amount", t.Amount), billing.CheckText("note", t.Note)); err != nil {
		return wallet.Entry{}, err
	}
	return txn.Write(ctx, s.db, func(o *txn.Op) (wallet.Entry, error) {
		return txn.IdempotentEntry(o, t.Key, t.request(), func() (wallet.Entry, error) {
			e, err := t.post(o)
			if err != nil || t.Credit {
				return e, err
			}
			return e, completeTransferOrder(o, t.Account, t.Amount)
		})
	})
}

// PreviewTopUp returns the entry that TopUp would make, and changes nothing.
func (s *Service) PreviewTopUp(ctx context.Context, t TopUp) (wallet.Entry, error) {
	if err := billing.CheckPositive("amount", t.Amount); err != nil {
		return wallet.Entry{}, err
	}
	return txn.Transact(ctx, s.db, db.DryRun, t.post)
}

func (t TopUp) post(o *txn.Op) (wallet.Entry, error) {
	return withCustomerToSettle(o, t.Account, func(c *customer) (wallet.Entry, error) {
		if t.Pretend && !c.IsSandbox() {
			return wallet.Entry{}, txn.ErrNotSandbox
		}
		if err := wallet.CheckExpiry(t.Credit, t.ExpiresAt, c.Now); err != nil {
			return wallet.Entry{}, err
		}
		if !t.Credit {
			return c.receiveTransfer(t.Amount, t.Note)
		}
		return c.grantCredit(t.Amount, t.ExpiresAt, t.Note)
	})
}

func (c *customer) receiveTransfer(amount money.Amount, note string) (wallet.Entry, error) {
	e, err := c.postAudited(wallet.Entry{Kind: wallet.TopUp, Note: note, Postings: c.wallet.Transfer(amount)})
	if err != nil {
		return e, err
	}
	return e, messaging.EmitWebhook(c.Op, webhook.PaymentReceived, webhook.OfTransfer(e, c.account.Currency))
}

func (c *customer) grantCredit(amount money.Amount, expiresAt time.Time, note string) (wallet.Entry, error) {
	return c.postGrant(wallet.Entry{Kind: wallet.CreditGranted, Note: note}, amount, expiresAt)
}

// postGrant adds credit, and posts it as an entry whose kind and note are given.
func (c *customer) postGrant(e wallet.Entry, amount money.Amount, expiresAt time.Time) (wallet.Entry, error) {
	grant := wallet.Grant{Amount: amount, GrantedAt: c.Now, ExpiresAt: expiresAt.Truncate(billing.Precision)}
	if err := ledger.InsertGrant(c.Tx, c.account.ID, &grant); err != nil {
		return wallet.Entry{}, err
	}
	e.Postings = c.wallet.Grant(grant)
	e, err := c.postAudited(e)
	c.wallet.SetGrantEntry(grant.ID, e.ID)
	return e, err
}

// Payout is cash that has been paid back to a customer.
type Payout struct {
	Account billing.AccountID
	Amount  money.Amount
	Note    string
	Key     txn.IdempotencyKey `json:"-"`
}

// PayOut takes cash out of a balance. Credit is never paid out.
func (s *Service) PayOut(ctx context.Context, p Payout) (wallet.Entry, error) {
	if err := cmp.Or(billing.CheckPositive("amount", p.Amount), billing.CheckText("note", p.Note)); err != nil {
		return wallet.Entry{}, err
	}
	return txn.Write(ctx, s.db, func(o *txn.Op) (wallet.Entry, error) {
		return txn.IdempotentEntry(o, p.Key, p.request(), func() (wallet.Entry, error) { return p.post(o) })
	})
}

// PreviewPayout returns the entry that PayOut would make, and changes nothing.
func (s *Service) PreviewPayout(ctx context.Context, p Payout) (wallet.Entry, error) {
	if err := billing.CheckPositive("amount", p.Amount); err != nil {
		return wallet.Entry{}, err
	}
	return txn.Transact(ctx, s.db, db.DryRun, p.post)
}

func (p Payout) post(o *txn.Op) (wallet.Entry, error) {
	return withCustomerToSettle(o, p.Account, func(c *customer) (wallet.Entry, error) {
		if err := c.wallet.CheckCash(p.Amount); err != nil {
			return wallet.Entry{}, err
		}
		return c.postAudited(wallet.Entry{Kind: wallet.Payout, Note: p.Note, Postings: c.wallet.Transfer(-p.Amount)})
	})
}

// Ledger returns a page of an account's ledger entries.
func (s *Service) Ledger(
	ctx context.Context, id billing.AccountID, p billing.Paging,
) (billing.Page[wallet.Entry], error) {
	return txn.ReadAccount(ctx, s.db, id, func(o *txn.Op) (billing.Page[wallet.Entry], error) {
		return ledger.Entries(o.Tx, id, p)
	})
}

// LedgerWithoutBills is Ledger without the entries of bills, among which an hourly product's payments are hard to find.
func (s *Service) LedgerWithoutBills(
	ctx context.Context, id billing.AccountID, p billing.Paging,
) (billing.Page[wallet.Entry], error) {
	return txn.ReadAccount(ctx, s.db, id, func(o *txn.Op) (billing.Page[wallet.Entry], error) {
		return ledger.EntriesWithoutBills(o.Tx, id, p)
	})
}

// Grants returns the credit that an account has left, oldest first.
func (s *Service) Grants(ctx context.Context, id billing.AccountID) ([]wallet.Grant, error) {
	return txn.ReadAccount(ctx, s.db, id, func(o *txn.Op) ([]wallet.Grant, error) {
		all, err := ledger.Grants(o.Tx, id)
		return slices.DeleteFunc(all, func(g wallet.Grant) bool { return g.Remaining == 0 }), err
	})
}
