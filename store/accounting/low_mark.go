package accounting

import (
	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/overdue"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
	"meterbook/store/metering"
)

// updateLowMark sets the balance that the account's next bills are expected to need.
func (c *customer) updateLowMark() (err error) {
	if c.account.HasTerms() {
		c.account.Standing.LowMark = 0
		return nil
	}
	recent := c.recentBills
	if recent == nil || c.ranDunning {
		if recent, err = loadRecentBills(c.Op, c.account.ID); err != nil {
			return err
		}
	}
	var mark money.Amount
	for _, r := range recent {
		shortfall, err := metering.OneOffSince(c.Op, c.account, r.Product, r.Since)
		if err != nil {
			return err
		}
		b := c.Catalog.At(r.Product, c.Now).Book
		mark = min(mark+overdue.LowMark(b, r.Total()-shortfall.OneOff, r.Periods), money.Limit)
	}
	c.account.Standing.LowMark = mark
	return nil
}

// loadRecentBills adds up the recent bills of each product that an account has a live resource of.
func loadRecentBills(o *txn.Op, account billing.AccountID) ([]bills.Recent, error) {
	products, err := resources.LiveProducts(o.Tx, account)
	if err != nil {
		return nil, err
	}
	recent := make([]bills.Recent, len(products))
	for i, product := range products {
		b := o.Catalog.At(product, o.Now).Book
		since := b.Period(overdue.RecentSince(b, o.Now)).Start
		if recent[i], err = bills.LoadRecent(o.Tx, account, product, since); err != nil {
			return nil, err
		}
	}
	return recent, nil
}
