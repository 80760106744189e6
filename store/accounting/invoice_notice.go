package accounting

import (
	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/webhook"
	"meterbook/store/internal/invoices"
	"meterbook/store/internal/txn"
	"meterbook/store/messaging"
)

// announceInvoice records what is due on the invoice that an account has just been issued, and queues its notice and
// its webhook.
func announceInvoice(o *txn.Op, a billing.Account) error {
	v, err := invoices.Latest(o.Tx, a.ID)
	if err != nil {
		return err
	}
	v.Receivable, err = invoices.Receivable(o.Tx, v.ID, o.Now)
	if err != nil {
		return err
	}
	if err := invoices.SetDueWhenIssued(o.Tx, v.ID, v.AmountDue); err != nil {
		return err
	}
	if err := messaging.EmitWebhook(o, webhook.InvoiceIssued, webhook.OfInvoice(v)); err != nil {
		return err
	}
	if v.HasOnlyOpeningBalance() { // It tells the customer nothing new.
		return nil
	}
	_, err = messaging.IssueNotice(o, a, notice.InvoiceIssued, notice.Facts{
		Invoice: v.ID, Month: v.Month().Format("2006-01"), Currency: v.Currency, Balance: a.Balance(),
		Amount: v.Total(), AmountDue: v.AmountDue, Deadline: v.Deadline(),
	}, "")
	return err
}
