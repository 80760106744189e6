package invoices

import (
	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/store/db"
)

// SetDueWhenIssued records what was due on an invoice that has just been inserted.
func SetDueWhenIssued(tx *db.Tx, id billing.InvoiceID, due money.Amount) error {
	return tx.Exec(`UPDATE invoices SET due_when_issued = $2 WHERE id = $1`, id, due)
}
