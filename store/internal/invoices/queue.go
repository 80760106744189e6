package invoices

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/store/db"
)

// Pending is an account that may need an invoice once the month of Since has ended.
type Pending struct {
	Account  billing.AccountID
	Currency money.Currency
	Since    time.Time
}

// Enqueue queues an account for invoicing, or takes it off the queue for the zero time.
func Enqueue(tx *db.Tx, account billing.AccountID, since time.Time) error {
	return tx.Exec(`UPDATE accounts SET uninvoiced_since = $2, invoice_retry_at = NULL WHERE id = $1`, account, since)
}

// Postpone skips an account whose invoice has failed, until a time.
func Postpone(tx *db.Tx, account billing.AccountID, until time.Time) error {
	return tx.Exec(`UPDATE accounts SET invoice_retry_at = $2 WHERE id = $1`, account, until)
}

// RetryBy brings forward the accounts that were postponed beyond a time.
func RetryBy(tx *db.Tx, t time.Time) error {
	return tx.Exec(`UPDATE accounts SET invoice_retry_at = $1 WHERE invoice_retry_at > $1`, t)
}

// NextRetry returns the postponed account that is retried first. Its Since is the time of the retry.
func NextRetry(tx *db.Tx) (Pending, bool, error) {
	return db.One(tx, pendingColumns, `SELECT id, currency, invoice_retry_at FROM accounts
		WHERE invoice_retry_at IS NOT NULL ORDER BY invoice_retry_at LIMIT 1`)
}

func pendingColumns(p *Pending) []any { return []any{&p.Account, &p.Currency, &p.Since} }

// OldestPerCurrency returns the account that has waited longest in each currency. It reads
// one row of an index for each, however many wait.
func OldestPerCurrency(tx *db.Tx) (heads []Pending, err error) {
	for after := money.Currency(""); ; {
		p, found, err := db.One(tx, pendingColumns, `SELECT id, currency, uninvoiced_since FROM accounts
			WHERE uninvoiced_since IS NOT NULL AND invoice_retry_at IS NULL AND currency > $1
			ORDER BY currency, uninvoiced_since, seq LIMIT 1`, after)
		if err != nil || !found {
			return heads, err
		}
		heads = append(heads, p)
		after = p.Currency
	}
}
