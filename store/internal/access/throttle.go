package access

import (
	"time"

	"meterbook/billing"
	"meterbook/store/db"
)

// CountAttempt counts one more attempt under a name, and returns how many there have been in the window that began with
// the first. Names are stored hashed: people type passwords into the address field.
func CountAttempt(tx *db.Tx, name string, now time.Time, window time.Duration) (int, error) {
	return db.Value[int](tx,
		`INSERT INTO throttles (name, attempts, ends_at) VALUES ($1, 1, $3) ON CONFLICT (name) DO UPDATE SET
		attempts = CASE WHEN throttles.ends_at > $2 THEN throttles.attempts + 1 ELSE 1 END,
		ends_at = CASE WHEN throttles.ends_at > $2 THEN throttles.ends_at ELSE excluded.ends_at END
		RETURNING attempts`, digest(billing.Secret(name)), now, now.Add(window))
}

// UncountAttempt takes back one attempt, which turned out to be valid.
func UncountAttempt(tx *db.Tx, name string) error {
	return tx.Exec(`UPDATE throttles SET attempts = attempts - 1 WHERE name = $1`, digest(billing.Secret(name)))
}
