package verify

import (
	"fmt"

	"meterbook/billing/invoice"
	"meterbook/store/internal/invoices"
	"meterbook/store/internal/txn"
)

// verifyInvoices recomputes each invoice from the ledger, and checks that it follows on from the one before.
func (v *verifier) verifyInvoices() error {
	all, err := invoices.All(v.Tx, v.accountID)
	if err != nil {
		return err
	}
	var before invoice.Invoice
	for _, issued := range all {
		if issued.Opening != before.Closing || issued.AfterEntry != before.LastEntry ||
			issued.Period.Start.Before(before.Period.End) {
			v.mismatch("%v opens with %s after entry %d, but the account's invoices before it close with %s at entry %d",
				issued.ID, issued.Opening, issued.AfterEntry, before.Closing, before.LastEntry)
		}
		items, err := invoices.ItemsOf(v.Tx, issued)
		if err != nil {
			return err
		}
		switch again, err := before.Next(issued.Period, items); {
		case err != nil:
			v.mismatch("%v cannot be added up: %v", issued.ID, err)
		case !again.Sums.Equal(issued.Sums):
			v.mismatch("%v is for %s with %s tax, and its lines differ from the ledger's, which come to %s with %s",
				issued.ID, issued.Total(), issued.Tax, again.Total(), again.Tax)
		case again.Closing != issued.Closing || issued.ExpectedClosing() != issued.Closing:
			v.mismatch("%v closes with %s, but its figures give %s and the ledger %s",
				issued.ID, issued.Closing, issued.ExpectedClosing(), again.Closing)
		}
		before = issued
	}
	return v.verifyInvoiced(before)
}

// verifyInvoiced finds a month that has no invoice and awaits none, as when the last was deleted.
func (v *verifier) verifyInvoiced(latest invoice.Invoice) error {
	first, err := invoices.FirstAfter(v.Tx, v.accountID, latest)
	if err != nil || first.IsZero() {
		return err
	}
	a, err := v.Account(v.accountID)
	if err != nil {
		return err
	}
	zone := v.Catalog.Zone(a.Currency)
	// The two days allow for a zone that has changed.
	month := latest.NextPeriod(first, zone)
	if a.UninvoicedSince.IsZero() || a.UninvoicedSince.After(month.End.AddDate(0, 0, 2)) {
		v.mismatch("it has no invoice for %s, and none is pending",
			invoice.Invoice{Period: month}.Month().Format("2006-01"))
	}
	return nil
}

func verifyInvoiceNumbers(o *txn.Op, result *Result) error {
	ids, err := invoices.AfterGaps(o.Tx)
	for _, id := range ids {
		result.Mismatches = append(result.Mismatches, fmt.Sprintf("the invoice before %v is missing", id))
	}
	return err
}
