package outbox

import (
	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/store/db"
)

// unsentMail finds the mail to the address $2 about the account $1, or about the staff if that is empty.
const unsentMail = ` WHERE address = $2 AND channel = $3 AND sent_at IS NULL
	AND EXISTS (SELECT 1 FROM notices n WHERE n.id = deliveries.notice_id AND COALESCE(n.account_id, '') = $1)`

// DropUnsent deletes the mail about an account that has not reached an address.
func DropUnsent(tx *db.Tx, account billing.AccountID, address billing.Email) error {
	return tx.Exec(`DELETE FROM deliveries`+unsentMail, account, address, notice.Email)
}

// Redirect sends an address's unsent mail about an account to another address, unless that has a copy of its own.
func Redirect(tx *db.Tx, account billing.AccountID, from, to billing.Email) error {
	err := tx.Exec(`UPDATE deliveries SET address = $4`+unsentMail+` AND NOT EXISTS (SELECT 1 FROM deliveries other
		WHERE other.notice_id = deliveries.notice_id AND other.channel = $3 AND other.address = $4)`,
		account, from, notice.Email, to)
	if err != nil {
		return err
	}
	return DropUnsent(tx, account, from)
}
