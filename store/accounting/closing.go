package accounting

import (
	"meterbook/billing"
	"meterbook/billing/closure"
	"meterbook/billing/wallet"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/txn"
)

// Close marks an account as closed, removes its card, issues its last invoice and takes its balance to zero, whatever
// that is. The caller must roll back unless the settlement is acceptable, and commit only as the only writer.
func Close(o *txn.Op, id billing.AccountID) (closure.Settlement, error) {
	return withCustomerResult(o, id, func(c *customer) (closure.Settlement, error) {
		a := &c.account
		s := closure.Settlement{Currency: a.Currency, Cash: a.Cash, Credit: a.Credit}
		a.ClosedAt = c.Now
		c.needsDunning = true
		if err := accounts.SetClosed(c.Tx, id, c.Now); err != nil {
			return s, err
		}
		if err := c.removeCard(); err != nil {
			return s, err
		}
		if err := c.postUnlessZero(wallet.CreditExpired, c.wallet.Forfeit(c.Now)); err != nil {
			return s, err
		}
		if err := c.issueLastInvoices(&s); err != nil {
			return s, err
		}
		return s, c.requeueForInvoicing(invoiceStep{})
	})
}

// issueLastInvoices invoices every month that has something left, without waiting for its end. The remainder is posted
// ahead of the last invoice, so that this holds it and closes at zero.
func (c *customer) issueLastInvoices(s *closure.Settlement) error {
	for absorbed := false; ; {
		step, err := planInvoiceIf(c.Op, c.account.ID, false)
		switch {
		case err != nil:
			return err
		case step.month.End.IsZero() && !absorbed:
			absorbed = true
			err = c.postUnlessZero(wallet.Remainder, c.wallet.Absorb(c.wallet.Cash-step.rounding.Total))
		case step.invoice == nil:
			return nil
		default:
			s.Rounding -= step.rounding.Total
			s.Invoiced = append(s.Invoiced, step.invoice.Total())
			err = c.issueInvoice(*step.invoice, step.rounding)
		}
		if err != nil {
			return err
		}
	}
}

func (c *customer) postUnlessZero(kind wallet.Kind, p wallet.Postings) error {
	if p == (wallet.Postings{}) {
		return nil
	}
	if _, err := c.post(wallet.Entry{Kind: kind, Postings: p}); err != nil {
		return err
	}
	return accounts.SaveStanding(c.Tx, c.account) // What is due on an invoice is read from there.
}

// withCustomerToSettle is withCustomerResult for a payment either way. A closed account takes one if something that
// came later, such as a dispute, has left it with a balance.
func withCustomerToSettle(
	o *txn.Op, id billing.AccountID, pay func(*customer) (wallet.Entry, error),
) (e wallet.Entry, err error) {
	err = withAnyCustomer(o, id, func(c *customer) (err error) {
		if err := c.account.CheckOpen(); err != nil && c.account.Balance() == 0 {
			return err
		}
		e, err = pay(c)
		return err
	})
	return e, err
}
