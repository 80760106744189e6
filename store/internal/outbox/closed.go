package outbox

import (
	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/store/db"
)

// DropAllButInvoices deletes an account's unsent messages, other than the mail with its invoices.
func DropAllButInvoices(tx *db.Tx, account billing.AccountID) error {
	return tx.Exec(`DELETE FROM deliveries WHERE sent_at IS NULL AND notice_id IN (
		SELECT id FROM notices WHERE account_id = $1 AND (kind <> $2 OR deliveries.channel <> $3))`,
		account, notice.InvoiceIssued, notice.Email)
}

// HasPendingMail reports whether some mail about an account is still to be tried.
func HasPendingMail(tx *db.Tx, account billing.AccountID) (bool, error) {
	return db.Value[bool](tx, `SELECT EXISTS (SELECT 1 FROM deliveries d JOIN notices n ON n.id = d.notice_id
		WHERE n.account_id = $1 AND d.channel = $2 AND d.state = $3)`, account, notice.Email, notice.Pending)
}
