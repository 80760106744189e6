package store

import (
	"meterbook/billing/bill"
	"meterbook/billing/money"
	"meterbook/billing/notice"
	"meterbook/billing/overdue"
	"meterbook/billing/subscription"
	"meterbook/billing/wallet"
	"meterbook/billing/webhook"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/due"
	"meterbook/store/internal/ledger"
	"meterbook/store/internal/resources"
)

// commit issues a draft's bills and moves its marks on, unless someone else has meanwhile.
func (o *op) commit(d draft) (issued int, err error) {
	if d.err != nil {
		return 0, d.err
	}
	if err := accounts.Lock(o.Tx, d.Account); err != nil {
		return 0, err
	}
	billed := d.billed()
	if len(billed) == 0 {
		_, err := o.takeMarks(d)
		return 0, err
	}
	// After an outage, opening the customer may itself issue these bills, ahead of a renewal.
	err = o.withCustomer(d.Account, func(c *customer) error {
		if current, err := o.takeMarks(d); err != nil || !current {
			return err
		}
		issued = len(billed)
		return c.issueAll(billed, c.keepOrder)
	})
	return issued, err
}

// takeMarks moves a draft's marks on, and reports whether it was still current.
func (o *op) takeMarks(d draft) (bool, error) {
	if current, err := o.isCurrent(d); err != nil || !current {
		return false, err
	}
	return true, o.moveMarks(d)
}

// keepOrder lets the other products' earlier bills have the credit first, as they would have without an outage.
func (c *customer) keepOrder(s step) error {
	if len(c.wallet.Grants) == 0 || c.now.Sub(s.mark.DueAt) <= subscription.Lateness {
		return nil
	}
	return c.settleBefore(s.mark.DueAt, s.mark.Product)
}

// issueAll issues the bills of one product, calling before for each.
func (c *customer) issueAll(billed []step, before func(step) error) error {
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
	first := billed[0].bill
	if err := c.watchBudgets(first.Product, first.Period.Start); err != nil {
		return err
	}
	return c.setLowMark()
}

func (o *op) isCurrent(d draft) (bool, error) {
	for _, s := range d.steps {
		if s.stored {
			if exists, err := due.Exists(o.Tx, s.mark); err != nil || !exists {
				return false, err
			}
		}
		if now, err := bills.OfPeriod(o.Tx, d.Account, d.Product, s.mark.Start); err != nil || len(now) != len(s.earlier) {
			return false, err
		}
	}
	return true, nil
}

func (o *op) moveMarks(d draft) (err error) {
	for _, s := range d.steps {
		if m := s.mark; !s.until.IsZero() {
			m.DueAt = s.until
			err = due.Put(o.Tx, m)
		} else if s.stored {
			err = due.Clear(o.Tx, m)
		}
		if err != nil {
			return err
		}
	}
	for _, m := range d.passed {
		if err := due.Continue(o.Tx, m); err != nil {
			return err
		}
	}
	return nil
}

// issue stores a step's bill and moves its money.
func (c *customer) issue(s step) (_ bill.Bill, err error) {
	b := *s.bill
	b.IssuedAt = c.now
	if err := bills.Insert(c.Tx, &b, b.Parts(s.previous)); err != nil {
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
		e.Postings = c.wallet.ChargeUsage(b.ID, price, b.Period.End, s.mark.DueAt, paid)
	} else {
		e.Postings = c.wallet.ReturnBill(b.ID, price, paid, c.now)
	}
	if price != (wallet.Price{}) {
		if _, err := c.post(e); err != nil {
			return b, err
		}
	}
	if err := c.earn(b.Product, b.Period.Start, price); err != nil {
		return b, err
	}
	if err := announce(c.op, webhook.BillIssued, webhook.OfBill(b.Summary, c.account.Currency)); err != nil {
		return b, err
	}
	if err := c.reportUnpriced(b); err != nil {
		return b, err
	}
	return b, c.askForQuotes(b)
}

// paidSoFar returns how the earlier bills of a step's period were paid.
func (c *customer) paidSoFar(s step) (paid wallet.Paid, err error) {
	paid = wallet.Paid{Billed: bill.Add(s.earlier).Total, Accrued: s.accrued}
	if len(s.earlier) == 0 {
		return paid, nil
	}
	for _, earlier := range s.earlier {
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
	e := c.catalog.Version(b.Product, b.Version)
	for _, line := range b.Statement.Lines {
		if charge := e.Charge(line.Charge); charge != nil && charge.NeedsQuote(line.Quantity) {
			facts := notice.Facts{Account: b.Account, Product: b.Product, Bill: b.ID, Detail: string(line.Charge)}
			if err := c.alert(notice.QuoteNeeded, facts, c.now.Format("2006-01 ")+facts.Detail); err != nil {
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
		b := c.catalog.At(product, c.now).Book
		recent, periods, err := bills.Recent(c.Tx, c.account.ID, product, b.Period(overdue.RecentSince(b, c.now)).Start)
		if err != nil {
			return err
		}
		mark = min(mark+overdue.LowMark(b, recent, periods), money.Limit)
	}
	c.account.Standing.LowMark = mark
	return nil
}
