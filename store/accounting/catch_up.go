package accounting

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/wallet"
	"meterbook/store/internal/txn"
	"meterbook/store/metering"
)

// Bills, automatic renewals and expiring credit all draw on one balance. They are handled in the order in which they
// fell due, each with the prices of its own time, so that downtime changes no amount.

// catchUpTo issues the bills and expires the credit that come before something that fell due at a time.
func (c *customer) catchUpTo(dueAt time.Time) error {
	if err := c.settleBefore(dueAt, ""); err != nil {
		return err
	}
	return c.expireCredit(dueAt)
}

// settleBefore issues the account's bills that fell due before a time, in that order, for all products or all but one.
// Unlike Settle it rates under the account's lock, but it finds work only when settlement is behind.
func (c *customer) settleBefore(t time.Time, except billing.ProductID) error {
	for {
		if err := c.wallet.Save(c.Tx); err != nil { // Rating reads the grants, which the last bill may have changed.
			return err
		}
		settlement, found, err := metering.DequeueNextBefore(c.Op, c.account.ID, t, except)
		if err != nil || !found {
			return err
		}
		if err := c.expireCredit(settlement.Periods[0].Due.DueAt); err != nil {
			return err
		}
		if err := c.issueBills(settlement.PeriodsWithBills(), func(metering.RatedPeriod) error { return nil }); err != nil {
			return err
		}
	}
}

// expireCredit removes the credit that had expired by a time.
func (c *customer) expireCredit(by time.Time) error {
	expired := c.wallet.Expire(by)
	if expired == (wallet.Postings{}) {
		return nil
	}
	_, err := c.post(wallet.Entry{Kind: wallet.CreditExpired, Postings: expired})
	return err
}

// CatchUp does what has fallen due for an account, with the bills that fell due before it.
func CatchUp(o *txn.Op, account billing.AccountID) error {
	return withAnyCustomer(o, account, func(*customer) error { return nil })
}
