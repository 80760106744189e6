package accounting

import (
	"fmt"
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/overdue"
	"meterbook/billing/wallet"
	"meterbook/store/internal/invoices"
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
