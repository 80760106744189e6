package verify

import (
	"meterbook/billing/money"
	"meterbook/store/internal/invoices"
)

// verifyReceivables adds up again the running totals that say what is due on each invoice. Paid is what has moved the
// balance, other than charges.
func (v *verifier) verifyReceivables(paid money.Amount) error {
	all, err := invoices.All(v.Tx, v.accountID)
	if err != nil {
		return err
	}
	stored, storedPaid, err := invoices.RunningTotals(v.Tx, v.accountID)
	if err != nil {
		return err
	}
	var invoiced money.Amount
	for i, issued := range all {
		invoiced += max(issued.Total(), 0)
		paid -= min(issued.Total(), 0)
		if want := (invoices.RunningTotal{Amount: issued.Total(), Through: invoiced}); stored[i] != want {
			v.mismatch("%v is collected as %s, and %s with those before it, but they come to %s and %s",
				issued.ID, stored[i].Amount, stored[i].Through, want.Amount, want.Through)
		}
	}
	if storedPaid != paid {
		v.mismatch("%s counts toward its invoices, but the ledger and its credit notes give %s", storedPaid, paid)
	}
	return nil
}
