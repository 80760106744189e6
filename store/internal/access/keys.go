package access

import (
	"crypto/rand"
	"time"

	"meterbook/billing"
	"meterbook/store/db"
)

const selectKeys = `SELECT id, name, hint, scope, created_at, last_used_at, revoked_at FROM api_keys`

func keyColumns(k *billing.Key) []any {
	return []any{&k.ID, &k.Name, &k.Hint, &k.Scope, &k.CreatedAt, &k.LastUsedAt, &k.RevokedAt}
}

// InsertKey makes an API key. Its prefix lets secret scanners know it.
func InsertKey(tx *db.Tx, k billing.Key) (billing.Secret, error) {
	secret := billing.Secret("mb_" + rand.Text())
	return secret, tx.Exec(`INSERT INTO api_keys (name, hash, hint, scope, created_at) VALUES ($1, $2, $3, $4, $5)`,
		k.Name, digest(secret), secret[len(secret)-4:], k.Scope, k.CreatedAt)
}

// FindKey returns the key with a secret, unless it has been revoked.
func FindKey(tx *db.Tx, secret billing.Secret) (billing.Key, bool, error) {
	return db.One(tx, keyColumns, selectKeys+` WHERE hash = $1 AND revoked_at IS NULL`, digest(secret))
}

// QueueRevoked queues a query that fills a set with those of some API keys that have been revoked.
func QueueRevoked(tx *db.Tx, ids []billing.KeyID) (map[billing.KeyID]bool, error) {
	revoked := map[billing.KeyID]bool{}
	if len(ids) == 0 {
		return revoked, nil
	}
	w := new(db.Where).And(db.In(tx, "id", ids)).And(`revoked_at IS NOT NULL`)
	return revoked, db.Queue(tx, func(id *billing.KeyID) []any { return []any{id} }, func(id billing.KeyID) error {
		revoked[id] = true
		return nil
	}, `SELECT id FROM api_keys`+w.String(), w.Args...)
}

// TouchKey records that an API key was used.
func TouchKey(tx *db.Tx, id billing.KeyID, now time.Time) error {
	return tx.Exec(`UPDATE api_keys SET last_used_at = $2 WHERE id = $1`, id, now)
}

// Keys returns a page of the keys that work, or of those that have been revoked.
func Keys(tx *db.Tx, revoked bool, p billing.Paging) (billing.Page[billing.Key], error) {
	return db.List[billing.Key]{
		Select: selectKeys, Columns: keyColumns, Order: []string{"id"},
		Key: func(k billing.Key) []int64 { return []int64{int64(k.ID)} },
	}.Page(tx, new(db.Where).AndIf(revoked, `revoked_at IS NOT NULL`).AndIf(!revoked, `revoked_at IS NULL`), p)
}

// LockKey returns a key, which nobody else can change until the commit.
func LockKey(tx *db.Tx, id billing.KeyID) (billing.Key, bool, error) {
	return db.One(tx, keyColumns, selectKeys+` WHERE id = $1`+tx.Locking(), id)
}

// RevokeKey ends a key. Its row stays, so that the audit log's names can be traced.
func RevokeKey(tx *db.Tx, id billing.KeyID, now time.Time) error {
	return tx.Exec(`UPDATE api_keys SET revoked_at = $2 WHERE id = $1`, id, now)
}
