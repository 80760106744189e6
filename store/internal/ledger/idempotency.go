package ledger

import "meterbook/store/db"

// Reserve takes an idempotency key, and reports whether it was free. On
// PostgreSQL it waits for a transaction that holds the same key.
func Reserve(tx *db.Tx, key, fingerprint string) (bool, error) {
	return tx.Changed(`INSERT INTO idempotency_keys (name, fingerprint) VALUES ($1, $2) ON CONFLICT DO NOTHING`, key, fingerprint)
}

// Remember stores the answer to the request that reserved a key.
func Remember[T any](tx *db.Tx, key string, answer T) error {
	return tx.Exec(`UPDATE idempotency_keys SET answer = $2 WHERE name = $1`, key, db.JSON(answer))
}

// Recall returns a key's answer, if it was given to the same request.
func Recall[T any](tx *db.Tx, key, fingerprint string) (T, bool, error) {
	return db.One(tx, func(answer *T) []any { return []any{db.JSON(answer)} },
		`SELECT answer FROM idempotency_keys WHERE name = $1 AND fingerprint = $2`, key, fingerprint)
}
