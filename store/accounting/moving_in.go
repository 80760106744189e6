package accounting

import (
	"meterbook/billing/movein"
	"meterbook/billing/subscription"
	"meterbook/billing/wallet"
	"meterbook/store/internal/imported"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
)

// MoveIn stores what an import has planned for one account, in the transaction that planned it.
func MoveIn(o *txn.Op, in movein.Customer) error {
	if in.IsNew {
		if err := insertAccount(o, in.Account); err != nil {
			return err
		}
	}
	return withCustomer(o, in.Account.ID, func(c *customer) error {
		for _, q := range in.Subscriptions {
			if err := c.importSubscription(q); err != nil {
				return err
			}
		}
		for _, r := range in.Resources {
			r.CreatedAt = c.Now // The clock has moved on since the plan.
			if err := c.insertNewResource(r.Resource, NewResource{CreatedAt: r.BillFrom, Reason: "imported"}); err != nil {
				return err
			}
		}
		if err := c.postOpening(in.Opening); err != nil {
			return err
		}
		if c.needsDunning && in.IsNew { // The job takes each account in a transaction of its own, and this one is long.
			c.needsDunning = false
			c.account.DunningAt = c.Now
		}
		return nil
	})
}

// importSubscription stores a subscription with its order, from which rating learns what it includes.
func (c *customer) importSubscription(q subscription.Quote) error {
	s := q.After
	if err := c.insertSubscription(s); err != nil {
		return err
	}
	if err := subscriptions.InsertOrder(c.Tx, &q.Order); err != nil {
		return err
	}
	if c.Catalog.Latest(s.Product).UsesBillingMonths() {
		if err := c.rateFrom(s.Product, c.Now); err != nil {
			return err
		}
	}
	return c.Audit("subscription.import", s.Account, string(s.ID), "%s, %s, %s", q.Order.ID, s.Product, s.Plan)
}

func (c *customer) postOpening(opening movein.Opening) error {
	if opening.Cash < 0 {
		c.account.Arrears = opening.Arrears(c.account.Account)
		if err := imported.SetDebtDue(c.Tx, c.account.ID, opening.DebtDueAt); err != nil {
			return err
		}
	}
	if opening.Cash != 0 {
		entry := wallet.Entry{Kind: wallet.OpeningBalance, Postings: c.wallet.Transfer(opening.Cash)}
		if _, err := c.postAudited(entry); err != nil {
			return err
		}
	}
	if opening.Credit == 0 {
		return nil
	}
	_, err := c.postGrant(wallet.Entry{Kind: wallet.OpeningBalance}, opening.Credit, opening.CreditExpiresAt)
	return err
}
