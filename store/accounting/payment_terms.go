package accounting

import (
	"cmp"
	"fmt"
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/overdue"
	"meterbook/billing/wallet"
	"meterbook/store/internal/invoices"
	"meterbook/store/internal/ledger"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/messaging"
)

// updateArrears finds out how much of the account's invoices is past due, and returns those that are unpaid. Only a
// payment, a new invoice or a due date can change that, so a bill never asks.
func (c *customer) updateArrears() (overdue.UnpaidInvoices, error) {
	a := &c.account
	if !a.HasDueDates() {
		return nil, nil
	}
	unpaid, err := invoices.Unpaid(c.Tx, a.ID)
	a.Arrears = unpaid.Arrears(a.Account, c.Now)
	return unpaid, err
}

// remindOfInvoices sends one reminder of each invoice that falls due soon. It returns when it next has to run.
func (c *customer) remindOfInvoices(unpaid overdue.UnpaidInvoices) (time.Time, error) {
	a := c.account.Account
	for _, facts := range unpaid.Reminders(a, c.Now) {
		facts.Currency = a.Currency
		facts.Balance = a.Balance()
		once := fmt.Sprint(notice.InvoiceDue, " ", facts.Invoice)
		if _, err := messaging.IssueNotice(c.Op, a, notice.InvoiceDue, facts, once); err != nil {
			return time.Time{}, err
		}
	}
	return unpaid.NextStep(a, c.Now), nil
}

// changeTerms applies a change of the account's payment days, which the account as it is now has already.
func (c *customer) changeTerms(before billing.Account) error {
	a := &c.account
	a.Arrears = overdue.ChangeTerms(before, a.PaymentDays, c.Catalog.Zone(a.Currency), c.Now)
	c.needsDunning = true
	return c.updateLowMark()
}

// orderWallet returns the wallet, ready to say whether it can pay for an order.
func (c *customer) orderWallet() *wallet.Wallet {
	c.wallet.Terms = overdue.OrderTerms(c.account.Account, c.Now)
	return &c.wallet.Wallet
}

// recordOrderCredit keeps the credit that has just paid for orders on account from being refunded as cash.
func (c *customer) recordOrderCredit() error {
	for _, paid := range c.wallet.TakeOrderCredit() {
		if err := ledger.AddOrderCredit(c.Tx, c.account.ID, paid); err != nil {
			return err
		}
		o, _, err := subscriptions.Order(c.Tx, paid.Order)
		if err != nil {
			return err
		}
		all, errAll := subscriptions.AllOrders(c.Tx, o.Account, o.Subscription)
		s, errSubscription := subscriptions.Get(c.Tx, o.Subscription)
		if err := cmp.Or(errAll, errSubscription); err != nil {
			return err
		}
		c.creditPaidOrders = true
		s.Paid.PayWithCredit(all, o, paid.Amount, c.Now)
		if err := subscriptions.Save(c.Tx, s); err != nil {
			return err
		}
	}
	return nil
}
