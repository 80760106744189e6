package invoices

import (
	"slices"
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
	return tx.Send(`UPDATE accounts SET uninvoiced_since = $2, invoice_retry_at = NULL WHERE id = $1`, account, since)
}

// Postpone skips an account until a time, because its invoice has failed or waits for bills.
func Postpone(tx *db.Tx, account billing.AccountID, until time.Time) error {
	return tx.Exec(`UPDATE accounts SET invoice_retry_at = $2 WHERE id = $1`, account, until)
}

// RetryBy brings forward the accounts that were postponed beyond a time.
func RetryBy(tx *db.Tx, t time.Time) error {
	return tx.Exec(`UPDATE accounts SET invoice_retry_at = $1 WHERE invoice_retry_at > $1`, t)
}

// NextRetries returns the postponed accounts that are retried first. Each one's Since is the time of its retry.
func NextRetries(tx *db.Tx, limit int) ([]Pending, error) {
	return db.All(tx, pendingColumns, `SELECT id, currency, invoice_retry_at FROM accounts
		WHERE invoice_retry_at IS NOT NULL ORDER BY invoice_retry_at, seq LIMIT $1`, limit)
}

func pendingColumns(p *Pending) []any { return []any{&p.Account, &p.Currency, &p.Since} }

// OldestPerCurrency returns the accounts that have waited longest in each currency. It reads only their rows of an
// index, however many wait.
func OldestPerCurrency(tx *db.Tx, limit int) (heads []Pending, err error) {
	for after := money.Currency(""); ; {
		first, err := db.All(tx, pendingColumns, `SELECT id, currency, uninvoiced_since FROM accounts
			WHERE uninvoiced_since IS NOT NULL AND invoice_retry_at IS NULL AND currency > $1
			ORDER BY currency, uninvoiced_since, seq LIMIT $2`, after, limit)
		if err != nil || len(first) == 0 {
			return heads, err
		}
		after = first[0].Currency
		heads = append(heads, slices.DeleteFunc(first, func(p Pending) bool { return p.Currency != after })...)
	}
}

// OldestUninvoiced returns, for each currency that has accounts, the earliest time that awaits an invoice, or else now.
func OldestUninvoiced(tx *db.Tx, now time.Time) ([]Pending, error) {
	return db.All(tx, pendingColumns, `SELECT '', currency, MIN(COALESCE(uninvoiced_since, $1)) FROM accounts
		GROUP BY currency`, now)
}
