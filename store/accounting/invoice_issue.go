package accounting

import (
	"fmt"
	"sync"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/invoice"
	"meterbook/billing/notice"
	"meterbook/billing/wallet"
	"meterbook/billing/webhook"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/due"
	"meterbook/store/internal/invoices"
	"meterbook/store/internal/invoicing"
	"meterbook/store/internal/ledger"
	"meterbook/store/internal/txn"
	"meterbook/store/messaging"
)

// invoiceStep is what is next for an account that is due for invoicing: an invoice, a wait, or nothing.
type invoiceStep struct {
	account billing.AccountID
	// These say how far the account had got when the step was planned.
	latest       billing.InvoiceID
	lastEntry    billing.EntryID
	lastFreeBill billing.BillID

	busy     bool // A period of the month is due, and has not been settled yet.
	invoice  *invoice.Invoice
	rounding wallet.Price
	// month is the next that needs an invoice after the step, if any does, and until is how long it must wait for
	// its bills.
	month calendar.Period
	until time.Time
}

// planInvoice works out an account's next step, and changes nothing.
func planInvoice(o *txn.Op, id billing.AccountID) (invoiceStep, error) {
	return planInvoiceIf(o, id, true)
}

// planInvoiceIf is planInvoice with a choice of whether to wait until the month has ended and is settled.
func planInvoiceIf(o *txn.Op, id billing.AccountID, wait bool) (step invoiceStep, err error) {
	a, err := o.Account(id)
	if err != nil {
		return step, err
	}
	latest, err := invoices.Latest(o.Tx, id)
	if err != nil {
		return step, err
	}
	recent, err := invoices.Recent(o.Tx, id, latest)
	if err != nil {
		return step, err
	}
	zone := o.Catalog.Zone(a.Currency)
	step = invoiceStep{account: id, latest: latest.ID, month: latest.NextMonth(recent, zone)}
	step.lastEntry, step.lastFreeBill = latest.Through(recent)
	if step.month.End.IsZero() || wait && step.month.End.After(o.Now) {
		return step, nil
	}
	if wait {
		step.until, step.busy, err = nextInvoiceCheck(o, id, step.month)
		if err != nil || step.busy || step.until.After(o.Now) {
			return step, err
		}
	}

	history := sync.OnceValues(func() ([]invoice.Invoice, error) { return invoices.All(o.Tx, id) })
	v, rounding, err := invoicing.AddUp(o, id, latest.Draft(step.month, a.Currency, recent), history)
	if err != nil {
		return step, err
	}
	if v.ExpectedClosing() != v.Closing {
		return step, fmt.Errorf("its month adds up to a balance of %s, but the ledger shows %s",
			v.ExpectedClosing(), v.Closing)
	}
	v.Zone = zone.String()
	step.invoice, step.rounding = &v, rounding
	step.month, step.until = v.NextMonth(recent, zone), time.Time{}
	return step, nil
}

func nextInvoiceCheck(o *txn.Op, id billing.AccountID, month calendar.Period) (at time.Time, busy bool, err error) {
	queued, err := due.OfAccount(o.Tx, id)
	unsettled := make([]invoice.Unsettled, len(queued))
	for i, p := range queued {
		unsettled[i] = invoice.Unsettled{Period: o.Catalog.At(p.Product, p.Start).Period(p.Start), DueAt: p.DueAt}
	}
	at, busy = invoice.NextCheck(month, unsettled, o.Now)
	return at, busy, err
}

// takeInvoiceStep carries out a step that was planned in a snapshot, and returns the one that it took. Its transaction
// must be the only writer.
func takeInvoiceStep(o *txn.Op, step invoiceStep) (invoiceStep, error) {
	id := step.account
	if step.busy {
		return step, nil
	}
	if latest, err := invoices.LatestID(o.Tx, id); err != nil || latest != step.latest {
		return invoiceStep{}, err // Another server has taken it.
	}
	err := withAnyCustomer(o, id, func(c *customer) error {
		c.needsUsageCheck = c.ranDunning
		outdated, err := invoices.HasItemsAfter(o.Tx, id, step.lastEntry, step.lastFreeBill)
		if err == nil && outdated {
			step, err = planInvoice(o, id)
		}
		if err != nil || step.busy {
			return err
		}
		if step.invoice != nil {
			if err := c.issueInvoice(*step.invoice, step.rounding); err != nil {
				return err
			}
		}
		return c.requeueForInvoicing(step)
	})
	return step, err
}

// issueInvoice posts an invoice's rounding entry, and stores the invoice.
func (c *customer) issueInvoice(v invoice.Invoice, rounding wallet.Price) (err error) {
	if v.ID, err = invoices.NextID(c.Tx); err != nil {
		return err
	}
	if rounding != (wallet.Price{}) {
		if v.LastEntry, err = c.postRounding(v.ID, rounding); err != nil {
			return err
		}
	}
	seller, err := sellerSetting.Get(c.Tx)
	if err != nil {
		return err
	}
	v.Parties = invoice.Between(seller, c.account.Account)
	v.IssuedAt = c.Now
	v = v.WithTerms(c.account.PaymentDays)
	if err := invoices.Insert(c.Tx, v); err != nil {
		return err
	}
	c.needsDunning = c.needsDunning || c.account.HasDueDates()
	if err := ledger.AddPayment(c.Tx, v.Account, max(-v.Collectable(), 0)); err != nil { // A credit note counts as one.
		return err
	}
	if v.Receivable, err = invoices.Receivable(c.Tx, v.ID, c.Now); err != nil {
		return err
	}
	if err := invoices.SetDueWhenIssued(c.Tx, v.ID, v.AmountDue); err != nil {
		return err
	}
	return c.announceInvoice(v)
}

// announceInvoice queues the webhook and the notice of an invoice that has just been issued.
func (c *customer) announceInvoice(v invoice.Invoice) error {
	if err := messaging.EmitWebhook(c.Op, webhook.InvoiceIssued, webhook.OfInvoice(v)); err != nil {
		return err
	}
	if v.HasOnlyOpeningBalance() { // It tells the customer nothing new.
		return nil
	}
	_, err := c.notify(notice.InvoiceIssued, notice.Facts{
		Invoice: v.ID, Month: v.Month().Format("2006-01"), Amount: v.Total(), AmountDue: v.AmountDue,
		Deadline: v.Deadline(),
	})
	return err
}

func (c *customer) postRounding(id billing.InvoiceID, price wallet.Price) (billing.EntryID, error) {
	postings := c.wallet.Round(price)
	c.needsUsageCheck = c.needsUsageCheck || price.Total < 0 // What it gives back may unblock a resource.
	c.account.Standing.Rounding = c.wallet.Leeway
	if err := accounts.SaveRounding(c.Tx, c.account); err != nil {
		return 0, err
	}
	entry, err := c.post(wallet.Entry{Kind: wallet.Rounding, Note: id.String(), Postings: postings})
	if err != nil {
		return 0, err
	}
	return entry.ID, accounts.SaveStanding(c.Tx, c.account) // What is due on the invoice is read from there.
}
