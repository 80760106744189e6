package accounting

import (
	"context"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/overdue"
	"meterbook/billing/wallet"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/ledger"
	"meterbook/store/internal/txn"
)

// customer is an account that an operation has locked, in order to change its
// money, resources or subscriptions.
type customer struct {
	*txn.Op
	account accounts.Row
	wallet  *ledger.Wallet
	stale   bool // Something has changed that can move its deadlines or holds.
	// cardSpared keeps the rest of the operation from charging a card that has just failed, or been refunded.
	cardSpared bool
}

// withCustomer runs a change between two reviews. The first does what was due
// before the change, so that no result depends on when a job last ran; the
// second draws the consequences, so that a payment resumes service at once.
func withCustomer(o *txn.Op, id billing.AccountID, change func(*customer) error) (err error) {
	c := &customer{Op: o}
	if c.account, err = o.Account(id); err != nil {
		return err
	}
	o.ReadClock()
	if c.wallet, err = ledger.LoadWallet(o.Tx, c.account.Account); err != nil {
		return err
	}
	if at := c.account.DunningAt; !at.IsZero() && !at.After(o.Now) {
		if err := c.review(); err != nil {
			return err
		}
	}
	if err := change(c); err != nil {
		return err
	}
	return c.finish()
}

func (c *customer) finish() error {
	if !c.stale {
		if err := c.judge(); err != nil {
			return err
		}
	}
	if c.stale {
		if err := c.review(); err != nil {
			return err
		}
	}
	if err := c.wallet.Save(c.Tx); err != nil {
		return err
	}
	if err := c.awaitInvoice(); err != nil {
		return err
	}
	return accounts.SaveStanding(c.Tx, c.account)
}

// withCustomerResult is withCustomer for a change that has a result.
func withCustomerResult[T any](o *txn.Op, id billing.AccountID, change func(*customer) (T, error)) (result T, err error) {
	err = withCustomer(o, id, func(c *customer) (err error) { result, err = change(c); return err })
	return result, err
}

// changeAccount is ask as a whole operation.
func changeAccount[T any](ctx context.Context, s *Service, id billing.AccountID, change func(*customer) (T, error)) (T, error) {
	return txn.Write(ctx, s.db, func(o *txn.Op) (T, error) { return withCustomerResult(o, id, change) })
}

// post writes a change of the wallet into the ledger.
func (c *customer) post(e wallet.Entry) (wallet.Entry, error) {
	a := &c.account
	a.Cash, a.Credit = c.wallet.Cash, c.wallet.Credit()
	if _, err := money.Sum(a.Cash, a.Credit); err != nil {
		return e, billing.Refuse(billing.Because(billing.OverBalanceLimit, "the balance cannot exceed %s in either direction", money.Limit).
			About("balance", "", money.Limit.String()))
	}
	if e.Amount() > 0 {
		a.Standing = overdue.Rearm(a.Account)
	}
	c.stale = c.stale || e.Credit > 0 // It may expire.
	e.Account, e.At, e.Balance = a.ID, c.Now, a.Balance()
	if err := ledger.Append(c.Tx, &e); err != nil {
		return e, err
	}
	return e, c.noteCover()
}
