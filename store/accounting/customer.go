package accounting

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/subscription"
	"meterbook/billing/wallet"
	"meterbook/store/db"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/ledger"
	"meterbook/store/internal/txn"
)

// customer is an account that an operation has locked, in order to change its money, resources or subscriptions.
type customer struct {
	*txn.Op
	account accounts.Row
	wallet  *ledger.Wallet
	// needsDunning says that something has changed which can move the account's deadlines or holds.
	needsDunning bool
	// skipCard keeps the rest of the operation from charging a card that has just failed, or been refunded.
	skipCard bool
	// needsUsageCheck says that the change may have blocked or unblocked a resource, or calls for an alert.
	needsUsageCheck bool
	// recentBills is set by a change that adds and releases no resource. It holds until dunning has run, which may.
	recentBills []bills.Recent
	ranDunning  bool
	// itemsSince is in the earliest month for whose invoice the change has added something.
	itemsSince time.Time
	// overdraft is how far an order may pass the balance: by the bills that were issued while its buyer was paying.
	overdraft money.Amount
	// cancellation is the order with which the change has ended a subscription, for the notice of that.
	cancellation *subscription.Order
	// creditPaidOrders says that credit has paid for orders on account, which changes their subscriptions.
	creditPaidOrders bool
}

// withCustomer locks an account and runs a change on it. Dunning that was due runs first, so that no result depends on
// when a job last ran. It runs again afterwards if needed, so that a payment resumes service at once. It
// refuses a closed account.
func withCustomer(o *txn.Op, id billing.AccountID, change func(*customer) error) error {
	return withAnyCustomer(o, id, func(c *customer) error {
		if err := c.account.CheckOpen(); err != nil {
			return err
		}
		return change(c)
	})
}

// withAnyCustomer is withCustomer for what happens to a closed account too: the jobs' work, and what Stripe reports.
func withAnyCustomer(o *txn.Op, id billing.AccountID, change func(*customer) error) error {
	return withCustomerWallet(o, id, ledger.LoadWallet, change)
}

// withCustomerWallet is withAnyCustomer with a choice of how much of the wallet is loaded.
func withCustomerWallet(
	o *txn.Op, id billing.AccountID, load func(*db.Tx, billing.Account) (*ledger.Wallet, error),
	change func(*customer) error,
) (err error) {
	c := &customer{Op: o, needsUsageCheck: true}
	if c.account, err = o.Account(id); err != nil {
		return err
	}
	o.ReadClock()
	if c.wallet, err = load(o.Tx, c.account.Account); err != nil {
		return err
	}
	db.Forget(o.Tx, id) // Whatever else was read ahead for it may now change.
	if at := c.account.DunningAt; !at.IsZero() && !at.After(o.Now) {
		if err := c.runDunning(); err != nil {
			return err
		}
	}
	if err := change(c); err != nil {
		return err
	}
	return c.finish()
}

// withCustomerResult runs a change that has a result on a locked account, as withCustomer does.
func withCustomerResult[T any](o *txn.Op, id billing.AccountID, change func(*customer) (T, error)) (T, error) {
	var result T
	err := withCustomer(o, id, func(c *customer) (err error) {
		result, err = change(c)
		return err
	})
	return result, err
}

// finish applies the consequences of a change, and saves the account.
func (c *customer) finish() error {
	if !c.needsDunning {
		if err := c.checkBalance(); err != nil {
			return err
		}
	}
	if c.needsDunning { // Checking the balance can set it.
		if err := c.runDunning(); err != nil {
			return err
		}
	}
	if err := c.wallet.Save(c.Tx); err != nil {
		return err
	}
	if err := c.queueForInvoicing(); err != nil {
		return err
	}
	c.scheduleUsageCheck()
	return accounts.SaveStanding(c.Tx, c.account)
}

// post writes a change of the wallet into the ledger.
func (c *customer) post(e wallet.Entry) (wallet.Entry, error) {
	if err := c.wallet.CheckLimit(); err != nil {
		return e, err
	}
	a := &c.account
	a.Cash = c.wallet.Cash
	a.Credit = c.wallet.Credit()
	if e.Amount() > 0 {
		if err := c.rearmWarnings(); err != nil {
			return e, err
		}
	}
	if e.Credit > 0 {
		c.needsDunning = true // The credit may expire.
	}

	e.Account = a.ID
	e.At = c.Now
	c.awaitInvoice(c.Now)
	e.Balance = a.Balance()
	if err := ledger.Append(c.Tx, &e); err != nil {
		return e, err
	}
	if e.Payment() != 0 && a.HasDueDates() {
		c.needsDunning = true
		if _, err := c.updateArrears(); err != nil {
			return e, err
		}
	}
	if err := c.recordOrderCredit(); err != nil {
		return e, err
	}
	return e, c.allocateReversalCredit()
}

// postAudited posts an entry, and records in the audit log who caused it.
func (c *customer) postAudited(e wallet.Entry) (wallet.Entry, error) {
	e, err := c.post(e)
	if err != nil {
		return e, err
	}
	amount := e.Amount().String() + " " + string(c.account.Currency)
	return e, c.Audit("account."+billing.Action(e.Kind), e.Account, amount, "%s", e.Note)
}
