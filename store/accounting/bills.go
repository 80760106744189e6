package accounting

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/business"
	"meterbook/billing/money"
	"meterbook/billing/notice"
	"meterbook/billing/overdue"
	"meterbook/billing/subscription"
	"meterbook/billing/wallet"
	"meterbook/billing/webhook"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/ledger"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/revenue"
	"meterbook/store/internal/txn"
	"meterbook/store/messaging"
	"meterbook/store/metering"
)

// earn counts a bill or an order toward the revenue of a time's month.
func (c *customer) earn(product billing.ProductID, at time.Time, price wallet.Price) error {
	if price.Total == price.Tax {
		return nil
	}
	return revenue.Add(c.Tx, business.MonthOf(at, c.Catalog.At(product, at).Zone), product, c.account.ID, price.Total-price.Tax)
}

// IssueBills issues a draft's bills and moves its marks on, unless someone else has meanwhile.
func IssueBills(o *txn.Op, d metering.Settlement) (issued int, err error) {
	if err := accounts.Lock(o.Tx, d.Account); err != nil {
		return 0, err
	}
	billed := d.PeriodsWithBills()
	if len(billed) == 0 {
		_, err := metering.Dequeue(o, d)
		return 0, err
	}
	// After an outage, opening the customer may itself issue these bills, ahead of a renewal.
	err = withCustomer(o, d.Account, func(c *customer) error {
		if current, err := metering.Dequeue(o, d); err != nil || !current {
			return err
		}
		issued = len(billed)
		return c.issueAll(billed, c.keepOrder)
	})
	return issued, err
}

// keepOrder lets the other products' earlier bills have the credit first, as they would have without an outage.
func (c *customer) keepOrder(s metering.RatedPeriod) error {
	if len(c.wallet.Grants) == 0 || c.Now.Sub(s.Due.DueAt) <= subscription.Lateness {
		return nil
	}
	return c.settleBefore(s.Due.DueAt, s.Due.Product)
}

// issueAll issues the bills of one product, calling before for each.
func (c *customer) issueAll(billed []metering.RatedPeriod, before func(metering.RatedPeriod) error) error {
	if len(billed) == 0 {
		return nil
	}
	for _, s := range billed {
		if err := before(s); err != nil {
			return err
		}
		if _, err := c.issue(s); err != nil {
			return err
		}
	}
	first := billed[0].Bill
	if err := c.watchBudgets(first.Product, first.Period.Start); err != nil {
		return err
	}
	return c.setLowMark()
}

// issue stores a step's bill and moves its money.
func (c *customer) issue(s metering.RatedPeriod) (_ bill.Bill, err error) {
	b := *s.Bill
	b.IssuedAt = c.Now
	if err := bills.Insert(c.Tx, &b, b.Parts(s.Previous)); err != nil {
		return b, err
	}
	paid, err := c.paidSoFar(s)
	if err != nil {
		return b, err
	}
	e, price := wallet.Entry{Kind: wallet.Bill, Bill: b.ID, Note: b.Reason}, wallet.Price{Total: b.Total, Tax: b.Tax}
	if b.Kind() == bill.Adjustment {
		e.Kind = wallet.Adjustment
	}
	if b.Total >= 0 {
		e.Postings = c.wallet.ChargeUsage(b.ID, price, b.Period.End, s.Due.DueAt, paid)
	} else {
		e.Postings = c.wallet.ReturnBill(b.ID, price, paid, c.Now)
	}
	if price != (wallet.Price{}) {
		if _, err := c.post(e); err != nil {
			return b, err
		}
	}
	if err := c.earn(b.Product, b.Period.Start, price); err != nil {
		return b, err
	}
	if err := messaging.EmitWebhook(c.Op, webhook.BillIssued, webhook.OfBill(b.Summary, c.account.Currency)); err != nil {
		return b, err
	}
	if err := c.reportUnpriced(b); err != nil {
		return b, err
	}
	return b, c.askForQuotes(b)
}

// paidSoFar returns how the earlier bills of a step's period were paid.
func (c *customer) paidSoFar(s metering.RatedPeriod) (paid wallet.Paid, err error) {
	paid = wallet.Paid{Billed: bill.Add(s.Earlier).Total, Accrued: s.Accrued}
	if len(s.Earlier) == 0 {
		return paid, nil
	}
	for _, earlier := range s.Earlier {
		paid.Bills = append(paid.Bills, earlier.ID)
	}
	if err := c.wallet.Save(c.Tx); err != nil {
		return paid, err
	}
	paid.Credit, err = ledger.CreditSpent(c.Tx, paid.Bills)
	return paid, err
}

// askForQuotes tells the staff, once a month, of a quantity beyond the list prices.
func (c *customer) askForQuotes(b bill.Bill) error {
	e := c.Catalog.Version(b.Product, b.Version)
	for _, line := range b.Statement.Lines {
		if charge := e.Charge(line.Charge); charge != nil && charge.NeedsQuote(line.Quantity) {
			facts := notice.Facts{Account: b.Account, Product: b.Product, Bill: b.ID, Detail: string(line.Charge)}
			if err := messaging.Alert(c.Op, notice.QuoteNeeded, facts, c.Now.Format("2006-01 ")+facts.Detail); err != nil {
				return err
			}
		}
	}
	return nil
}

// setLowMark works out what the account's next bills are expected to need.
func (c *customer) setLowMark() error {
	products, err := resources.Products(c.Tx, resources.Filter{Account: c.account.ID, Live: true})
	if err != nil {
		return err
	}
	var mark money.Amount
	for _, product := range products {
		b := c.Catalog.At(product, c.Now).Book
		recent, periods, err := bills.TotalSince(c.Tx, c.account.ID, product, b.Period(overdue.RecentSince(b, c.Now)).Start)
		if err != nil {
			return err
		}
		mark = min(mark+overdue.LowMark(b, recent, periods), money.Limit)
	}
	c.account.Standing.LowMark = mark
	return nil
}
