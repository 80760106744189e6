package accounting

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/store/internal/invoices"
	"meterbook/store/internal/txn"
)

// queueForInvoicing makes sure that the account is invoiced when the month ends.
func (c *customer) queueForInvoicing() error {
	if !c.account.UninvoicedSince.IsZero() {
		return nil
	}
	return invoices.Enqueue(c.Tx, c.account.ID, c.Now)
}

// firstToInvoice returns the account that is due for an invoice first, and when. The time is zero if there is none.
func firstToInvoice(o *txn.Op) (billing.AccountID, time.Time, error) {
	retry, _, err := invoices.NextRetry(o.Tx)
	if err != nil {
		return "", time.Time{}, err
	}
	first, dueAt := retry.Account, retry.Since
	oldest, err := invoices.OldestPerCurrency(o.Tx)
	for _, w := range oldest {
		if end := calendar.Month.At(w.Since, o.Catalog.Zone(w.Currency)).End; dueAt.IsZero() || end.Before(dueAt) {
			first, dueAt = w.Account, end
		}
	}
	return first, dueAt, err
}

// dueForInvoicing returns an account that is due for an invoice now, or an empty id.
func dueForInvoicing(o *txn.Op) (billing.AccountID, error) {
	id, dueAt, err := firstToInvoice(o)
	if dueAt.After(o.Now) {
		return "", err
	}
	return id, err
}

// NextInvoicing returns the next future time at which an invoice is due, or the zero time. A sandbox's clock stops
// there. Invoices that are due already are issued by whoever moves the clock, so they are not waited for.
func NextInvoicing(o *txn.Op) (time.Time, error) {
	_, dueAt, err := firstToInvoice(o)
	if !dueAt.After(o.Now) {
		return time.Time{}, err
	}
	return dueAt, err
}
