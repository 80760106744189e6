package accounting

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/invoice"
	"meterbook/store/internal/invoices"
	"meterbook/store/internal/txn"
)

// queueForInvoicing makes sure that the account is invoiced for the earliest month in which it has just got an item.
func (c *customer) queueForInvoicing() error {
	if c.itemsSince.IsZero() {
		return nil
	}
	if queued := c.account.UninvoicedSince; !queued.IsZero() {
		if month := calendar.Month.At(queued, c.Catalog.Zone(c.account.Currency)); !c.itemsSince.Before(month.Start) {
			return nil
		}
	}
	return invoices.Enqueue(c.Tx, c.account.ID, c.itemsSince)
}

// awaitInvoice notes that the account has a new item for the invoice of the month that contains a time.
func (c *customer) awaitInvoice(at time.Time) { c.itemsSince = calendar.Soonest(c.itemsSince, at) }

// firstToInvoice returns the first accounts of each queue, with Since set to when each is due, the soonest first.
func firstToInvoice(o *txn.Op, limit int) ([]invoices.Pending, error) {
	retries, err := invoices.NextRetries(o.Tx, limit)
	if err != nil {
		return nil, err
	}
	oldest, err := invoices.OldestPerCurrency(o.Tx, limit)
	for i, p := range oldest {
		oldest[i].Since = calendar.Month.At(p.Since, o.Catalog.Zone(p.Currency)).End
	}
	all := slices.Concat(retries, oldest)
	slices.SortStableFunc(all, func(a, b invoices.Pending) int { return a.Since.Compare(b.Since) })
	return all, err
}

// dueForInvoicing returns a batch of the accounts that have been due for an invoice the longest, leaving out some.
func dueForInvoicing(o *txn.Op, except []billing.AccountID) (ids []billing.AccountID, err error) {
	first, err := firstToInvoice(o, invoiceBatch+len(except))
	first = slices.DeleteFunc(first, func(p invoices.Pending) bool { return slices.Contains(except, p.Account) })
	for _, p := range first {
		// An account that is months behind comes round again before a later month begins.
		if p.Since.After(o.Now) || p.Since.After(first[0].Since.AddDate(0, 0, 14)) || len(ids) == invoiceBatch {
			break
		}
		ids = append(ids, p.Account)
	}
	return ids, err
}

// NextInvoicing returns the next future time at which an invoice is due, or the zero time. A sandbox's clock stops
// there. Invoices that are due already are issued by whoever moves the clock, so they are not waited for.
func NextInvoicing(o *txn.Op) (time.Time, error) {
	first, err := firstToInvoice(o, 1)
	if len(first) == 0 || !first[0].Since.After(o.Now) {
		return time.Time{}, err
	}
	return first[0].Since, err
}

// requeueForInvoicing queues the account for the month that a step leaves, or takes it off the queue.
func (c *customer) requeueForInvoicing(step invoiceStep) error {
	c.account.UninvoicedSince, c.itemsSince = time.Time{}, time.Time{}
	if !step.month.End.IsZero() {
		c.account.UninvoicedSince = invoice.Invoice{Period: step.month}.Month()
	}
	if err := invoices.Enqueue(c.Tx, c.account.ID, c.account.UninvoicedSince); err != nil || step.until.IsZero() {
		return err
	}
	return invoices.Postpone(c.Tx, c.account.ID, step.until)
}
