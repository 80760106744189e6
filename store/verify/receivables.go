package verify

import (
	"meterbook/billing/exact"
	"meterbook/store/internal/invoices"
)

// verifyReceivables adds up again the running totals that say what is due on each invoice. Paid is what has moved the
// balance, other than charges.
func (v *verifier) verifyReceivables(paid exact.Number) error {
	stored, storedPaid, err := invoices.RunningTotals(v.Tx, v.accountID)
	if err != nil {
		return err
	}
	var invoiced exact.Number
	for i, issued := range v.invoices {
		invoiced = invoiced.Add(max(issued.Collectable(), 0).Number())
		paid = paid.Sub(min(issued.Collectable(), 0).Number())
		if through := stored[i].Through.Number(); stored[i].Amount != issued.Total() || !through.Equal(invoiced) {
			v.mismatch("%v is collected as %s, and %s with those before it, but they come to %s and %s",
				issued.ID, stored[i].Amount, through, issued.Total(), invoiced)
		}
	}
	if !storedPaid.Number().Equal(paid) {
		v.mismatch("%s counts toward its invoices, but the ledger and its credit notes give %s", storedPaid.Number(), paid)
	}
	return nil
}
