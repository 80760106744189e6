package accounting

import (
	"cmp"
	"context"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/wallet"
	"meterbook/store/internal/ledger"
	"meterbook/store/internal/txn"
)

// TopUp is money or credit for an account.
type TopUp struct {
	Account   billing.AccountID
	Amount    money.Amount
	Credit    bool
	ExpiresAt time.Time // Of credit; zero for never.
	Note      string
	Pretend   bool               // No money has come, so only a sandbox takes it.
	Key       txn.IdempotencyKey `json:"-"`
}

// TopUp adds to a balance. If that clears the debt, service resumes with it.
func (s *Service) TopUp(ctx context.Context, t TopUp) (wallet.Entry, error) {
	if t.Pretend && !t.Credit {
		ctx = txn.ForCustomers(ctx) // A sandbox lets them pretend to pay.
	}
	if err := cmp.Or(checkPositive(t.Amount), billing.CheckText("note", t.Note)); err != nil {
		return wallet.Entry{}, err
	}
	return txn.Write(ctx, s.db, func(o *txn.Op) (wallet.Entry, error) {
		return txn.IdempotentEntry(o, t.Key, t.request(), func() (wallet.Entry, error) {
			return withCustomerResult(o, t.Account, func(c *customer) (wallet.Entry, error) { return c.topUp(t) })
		})
	})
}

func checkPositive(amount money.Amount) error {
	if amount <= 0 {
		return billing.Invalidf("amount", "must be greater than zero")
	}
	return nil
}

func (c *customer) topUp(t TopUp) (wallet.Entry, error) {
	e := wallet.Entry{Kind: wallet.TopUp, Note: t.Note}
	switch expires := !t.ExpiresAt.IsZero(); {
	case t.Pretend && c.Instance.Clock.IsZero():
		return e, txn.ErrNotSandbox
	case expires && !t.Credit:
		return e, billing.Invalidf("expires_at", "is for credit only; cash never expires")
	case expires && !t.ExpiresAt.After(c.Now):
		return e, billing.Invalidf("expires_at", "must be after the current time, %s", c.Now.Format(time.RFC3339))
	case t.Credit:
		g := wallet.Grant{Amount: t.Amount, GrantedAt: c.Now, ExpiresAt: t.ExpiresAt.Truncate(billing.Precision)}
		if err := ledger.InsertGrant(c.Tx, t.Account, &g); err != nil {
			return e, err
		}
		e.Kind, e.Postings = wallet.CreditGranted, c.wallet.Grant(g)
	default:
		e.Postings = c.wallet.Transfer(t.Amount)
	}
	return c.postAudited(e)
}

// postAudited posts an entry, and notes in the audit log who caused it.
func (c *customer) postAudited(e wallet.Entry) (wallet.Entry, error) {
	e, err := c.post(e)
	if err != nil {
		return e, err
	}
	return e, c.Audit("account."+billing.Action(e.Kind), e.Account, e.Amount().String()+" "+string(c.account.Currency), "%s", e.Note)
}

// Payout is cash that has been paid back to a customer.
type Payout struct {
	Account billing.AccountID
	Amount  money.Amount
	Note    string
	Key     txn.IdempotencyKey `json:"-"`
}

// PayOut takes cash out of a balance. Credit never leaves this way.
func (s *Service) PayOut(ctx context.Context, p Payout) (wallet.Entry, error) {
	if err := cmp.Or(checkPositive(p.Amount), billing.CheckText("note", p.Note)); err != nil {
		return wallet.Entry{}, err
	}
	return txn.Write(ctx, s.db, func(o *txn.Op) (wallet.Entry, error) {
		return txn.IdempotentEntry(o, p.Key, p.request(), func() (wallet.Entry, error) {
			return withCustomerResult(o, p.Account, func(c *customer) (wallet.Entry, error) { return c.payOut(p) })
		})
	})
}

func (c *customer) payOut(p Payout) (wallet.Entry, error) {
	if err := c.checkCash(p.Amount); err != nil {
		return wallet.Entry{}, err
	}
	return c.postAudited(wallet.Entry{Kind: wallet.Payout, Note: p.Note, Postings: c.wallet.Transfer(-p.Amount)})
}

// Ledger returns a page of an account's movements of money.
func (s *Service) Ledger(ctx context.Context, id billing.AccountID, p billing.Paging) (billing.Page[wallet.Entry], error) {
	return txn.ReadAccount(ctx, s.db, id, func(o *txn.Op) (billing.Page[wallet.Entry], error) { return ledger.Entries(o.Tx, id, p) })
}

// Grants returns the credit that an account has left, oldest first.
func (s *Service) Grants(ctx context.Context, id billing.AccountID) ([]wallet.Grant, error) {
	all, err := txn.ReadAccount(ctx, s.db, id, func(o *txn.Op) ([]wallet.Grant, error) { return ledger.Grants(o.Tx, id) })
	return slices.DeleteFunc(all, func(g wallet.Grant) bool { return g.Remaining == 0 }), err
}
