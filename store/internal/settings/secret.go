package settings

import (
	"meterbook/store/db"
	"meterbook/store/internal/secrets"
)

// SecretKey is a Key whose value holds secrets. Its name must be among those of secrets.Setting.
type SecretKey[T any] string

// Get returns the setting, which is zero until it has been put.
func (k SecretKey[T]) Get(tx *db.Tx) (T, error) {
	value, _, err := db.One(tx, func(value *T) []any { return []any{secrets.JSON(tx, secrets.Setting, value)} },
		`SELECT value FROM settings WHERE name = $1`, k)
	return value, err
}

// Put writes the setting.
func (k SecretKey[T]) Put(tx *db.Tx, value T) error {
	stored, err := secrets.EncryptJSON(tx, secrets.Setting, value)
	if err != nil {
		return err
	}
	return tx.Exec(upsert, k, stored)
}
