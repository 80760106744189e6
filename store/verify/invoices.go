package verify

import (
	"cmp"
	"fmt"
	"slices"

	"meterbook/billing"
	"meterbook/billing/invoice"
	"meterbook/billing/money"
	"meterbook/billing/wallet"
	"meterbook/store/internal/invoices"
	"meterbook/store/internal/invoicing"
	"meterbook/store/internal/txn"
)

// itemKey names a ledger entry, or a bill that has none.
type itemKey struct {
	entry billing.EntryID
	bill  billing.BillID
}

func keyOf(item invoice.Item) itemKey { return itemKey{item.Entry, item.Bill} }

func nameOf(item invoice.Item) string {
	return cmp.Or(item.Number(), fmt.Sprintf("entry %d", item.Entry))
}

// verifyInvoices adds each invoice up again, checks that it follows on from the one before, and that no item is on two
// invoices or on none.
func (v *verifier) verifyInvoices() error {
	holders := map[itemKey]billing.InvoiceID{}
	var before invoice.Invoice
	for i, issued := range v.invoices {
		if issued.Opening != before.Closing || issued.AfterEntry != before.LastEntry ||
			issued.Period.Start.Before(before.Period.End) {
			v.mismatch("%v opens with %s after entry %d, but the account's invoices before it close with %s at entry %d",
				issued.ID, issued.Opening, issued.AfterEntry, before.Closing, before.LastEntry)
		}
		items, err := invoices.ItemsOf(v.Tx, issued)
		if err != nil {
			return err
		}
		for _, item := range items {
			if other, held := holders[keyOf(item)]; held {
				v.mismatch("%s is on both %v and %v", nameOf(item), other, issued.ID)
			}
			holders[keyOf(item)] = issued.ID
		}
		v.verifyTaken(issued, items)
		if err := v.verifySums(issued, before, items, v.invoices[:i]); err != nil {
			return err
		}
		before = issued
	}
	if err := v.verifyReports(); err != nil {
		return err
	}
	return v.verifyInvoiced(before, holders)
}

// verifyTaken checks that an invoice's total and tax are what the ledger took for its bills, orders and rounding.
func (v *verifier) verifyTaken(issued invoice.Invoice, items []invoice.Item) {
	var taken wallet.Price
	for _, item := range items {
		if item.IsCharge() || isRoundingOf(issued, item) {
			taken.Total += item.Net + item.Tax
			taken.Tax += item.Tax
		}
	}
	if taken != (wallet.Price{Total: issued.Total(), Tax: issued.Tax}) {
		v.mismatch("%v is for %s with %s tax, but its charges and rounding took %s with %s",
			issued.ID, issued.Total(), issued.Tax, taken.Total, taken.Tax)
	}
}

func isRoundingOf(issued invoice.Invoice, item invoice.Item) bool {
	return item.Kind == wallet.Rounding && item.Entry == issued.LastEntry && item.Entry != issued.AfterEntry
}

// verifySums works an invoice's lines, tax and closing balance out again.
func (v *verifier) verifySums(issued, before invoice.Invoice, items []invoice.Item, earlier []invoice.Invoice) error {
	var again invoice.Invoice
	var failure error
	if issued.IsStatement() {
		again, failure = before.Next(issued.Period, items)
	} else {
		recent, err := invoices.RecentAt(v.Tx, before, issued)
		if err != nil {
			return err
		}
		recent = slices.DeleteFunc(recent, func(item invoice.Item) bool { return isRoundingOf(issued, item) })
		again, _, failure = invoicing.AddUp(v.Op, v.accountID, before.Draft(issued.Period, issued.Currency, recent),
			func() ([]invoice.Invoice, error) { return earlier, nil })
	}
	switch {
	case failure != nil:
		v.mismatch("%v cannot be added up: %v", issued.ID, failure)
	case !again.Sums.Equal(issued.Sums):
		v.mismatch("%v is for %s with %s tax, and its lines differ from the ledger's, which come to %s with %s",
			issued.ID, issued.Total(), issued.Tax, again.Total(), again.Tax)
	case again.Closing != issued.Closing || issued.ExpectedClosing() != issued.Closing:
		v.mismatch("%v closes with %s, but its figures give %s and the ledger %s",
			issued.ID, issued.Closing, issued.ExpectedClosing(), again.Closing)
	}
	return nil
}

// verifyInvoiced checks that every item is on an invoice or will be on the next, as it is not when the last was deleted.
func (v *verifier) verifyInvoiced(latest invoice.Invoice, holders map[itemKey]billing.InvoiceID) error {
	all, errAll := invoices.Recent(v.Tx, v.accountID, invoice.Invoice{})
	recent, errRecent := invoices.Recent(v.Tx, v.accountID, latest)
	if err := cmp.Or(errAll, errRecent); err != nil {
		return err
	}
	a := v.account
	pending := map[itemKey]bool{}
	for _, item := range latest.Pending(recent) {
		pending[keyOf(item)] = true
	}
	var rounding money.Amount
	for _, item := range all {
		switch holder, held := holders[keyOf(item)]; {
		case held && pending[keyOf(item)]:
			v.mismatch("%s is on %v, and would be on the next invoice too", nameOf(item), holder)
		case !held && (!pending[keyOf(item)] || item.Kind == wallet.Rounding):
			v.mismatch("%s is on no invoice", nameOf(item))
		}
		if item.Kind == wallet.Rounding {
			rounding = max(rounding-item.Amount, 0)
		}
	}
	if rounding != a.Standing.Rounding {
		v.mismatch("it shows %s as taken by rounding, but the ledger has %s", a.Standing.Rounding, rounding)
	}
	// The two days allow for a zone that has changed.
	month := latest.NextMonth(recent, v.Catalog.Zone(a.Currency))
	if len(pending) > 0 && (a.UninvoicedSince.IsZero() || a.UninvoicedSince.After(month.End.AddDate(0, 0, 2))) {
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
