package store

import (
	"slices"

	"meterbook/billing/bill"
	"meterbook/billing/money"
	"meterbook/billing/notice"
	"meterbook/billing/overdue"
	"meterbook/billing/rating"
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
	if current, err := o.isCurrent(d); err != nil || !current {
		return 0, err
	}
	if err := o.moveMarks(d); err != nil {
		return 0, err
	}
	billed := slices.DeleteFunc(slices.Clone(d.steps), func(s step) bool { return s.bill == nil })
	if len(billed) == 0 {
		return 0, nil
	}
	return len(billed), o.withCustomer(d.Account, func(c *customer) error {
		for _, s := range billed {
			if _, err := c.issue(*s.bill, s.previous, s.earlier); err != nil {
				return err
			}
		}
		if err := c.watchBudgets(d.Product, billed[0].bill.Period.Start); err != nil {
			return err
		}
		return c.setLowMark()
	})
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

// issue stores a bill and moves its money. Previous and earlier are its period's statement and bills so far.
func (c *customer) issue(b bill.Bill, previous rating.Statement, earlier []bill.Summary) (_ bill.Bill, err error) {
	b.IssuedAt = c.now
	if err := bills.Insert(c.Tx, &b, b.Parts(previous)); err != nil {
		return b, err
	}
	e, price := wallet.Entry{Kind: wallet.Bill, Bill: b.ID, Note: b.Reason}, wallet.Price{Total: b.Total, Tax: b.Tax}
	if b.Kind() == bill.Adjustment {
		e.Kind = wallet.Adjustment
	}
	if b.Total >= 0 {
		e.Postings = c.wallet.ChargeBill(b.ID, price, b.Period.End)
	} else if e.Postings, err = c.giveBack(b, price, earlier); err != nil {
		return b, err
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

func (c *customer) giveBack(b bill.Bill, price wallet.Price, earlier []bill.Summary) (_ wallet.Postings, err error) {
	paid := wallet.Paid{Billed: bill.Add(earlier).Total}
	for _, s := range earlier {
		paid.Bills = append(paid.Bills, s.ID)
	}
	if err := c.wallet.Save(c.Tx); err != nil {
		return wallet.Postings{}, err
	}
	if paid.Credit, err = ledger.CreditSpent(c.Tx, paid.Bills); err != nil {
		return wallet.Postings{}, err
	}
	return c.wallet.ReturnBill(b.ID, price, paid, c.now), nil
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
