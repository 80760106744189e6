// Package idempotency remembers which request used an idempotency key, and the ids of what it created.
package idempotency

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"reflect"
	"time"

	"meterbook/store/db"
)

// Operation names a kind of request. It is stored, so it never changes.
type Operation string

// Fields are a request's values under names that never change. A zero value counts
// as absent, so a new optional field leaves the stored fingerprints valid.
type Fields map[string]any

// Request is what a caller asked for.
type Request struct {
	operation Operation
	items     []Fields
}

// New describes a request. A batch has several items.
func New(operation Operation, items ...Fields) Request { return Request{operation, items} }

func (r Request) fingerprint() (string, error) {
	items := make([]Fields, len(r.items))
	for i, fields := range r.items {
		items[i] = Fields{}
		for name, value := range fields {
			if t, isTime := value.(time.Time); isTime {
				value = t.UTC()
			}
			if !isZero(value) {
				items[i][name] = value
			}
		}
	}
	text, err := json.Marshal(items) // It sorts the names.
	return fmt.Sprintf("%s %x", r.operation, sha256.Sum256(text)), err
}

func isZero(value any) bool { return value == nil || reflect.ValueOf(value).IsZero() }

// Reserve takes a key for a request, and reports whether it was free. On
// PostgreSQL it waits for a transaction that holds the same key.
func Reserve(tx *db.Tx, key string, r Request) (bool, error) {
	fingerprint, err := r.fingerprint()
	if err != nil {
		return false, fmt.Errorf("fingerprint the request: %w", err)
	}
	return tx.Changed(`INSERT INTO idempotency_keys (name, fingerprint) VALUES ($1, $2) ON CONFLICT DO NOTHING`,
		key, fingerprint)
}

// ID is the type of what a request creates. Only ids are stored, so that no record depends on a struct.
type ID interface{ ~int64 | ~string }

// SaveResult stores the ids of what the request that reserved a key has created.
func SaveResult[T ID](tx *db.Tx, key string, created []T) error {
	return tx.Exec(`UPDATE idempotency_keys SET answer = $2 WHERE name = $1`, key, db.JSON(created))
}

// LoadResult returns what was created under a key, and whether that was for the same request.
func LoadResult[T ID](tx *db.Tx, key string, r Request) (created []T, same bool, err error) {
	type record struct{ fingerprint, answer string }
	stored, _, err := db.One(tx, func(r *record) []any { return []any{&r.fingerprint, &r.answer} },
		`SELECT fingerprint, answer FROM idempotency_keys WHERE name = $1`, key)
	if err != nil {
		return nil, false, err
	}
	if r.matchesFormat9(stored.fingerprint) {
		stored.answer = r.idsInFormat9(stored.answer)
	} else if fingerprint, err := r.fingerprint(); err != nil || fingerprint != stored.fingerprint {
		return nil, false, err
	}
	if err := json.Unmarshal([]byte(stored.answer), &created); err != nil {
		return nil, false, fmt.Errorf("read the answer to an earlier request: %w", err)
	}
	return created, true, nil
}
