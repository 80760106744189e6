// Package secrets lists the columns that are encrypted when there is a secret key, and reads and writes their values.
package secrets

import (
	"database/sql"
	"encoding/json"
	"fmt"

	"meterbook/store/db"
	"meterbook/store/internal/keyring"
)

// Column is a text column that holds secrets. Its table and name are part of the encryption, so they are fixed.
type Column struct {
	table, name string
	key         string // The table's primary key.
	where       string // Which rows are secret.
}

// The secret columns. One that is added here must be added to all as well.
var (
	Setting         = Column{"settings", "value", "name", `name IN ('stripe', 'channels', 'sign_in')`}
	TOTP            = Column{"users", "totp_secret", "id", `totp_secret IS NOT NULL`}
	EndpointURL     = Column{"endpoints", "url", "id", `TRUE`}
	EndpointSecret  = Column{"endpoints", "secret", "id", `TRUE`}
	EndpointSecrets = Column{"endpoints", "old_secrets", "id", `TRUE`}
	ChannelAddress  = Column{"channels", "address", "id", `TRUE`}
	ChannelSecret   = Column{"channels", "secret", "id", `TRUE`}

	all = []Column{Setting, TOTP, EndpointURL, EndpointSecret, EndpointSecrets, ChannelAddress, ChannelSecret}
)

func (c Column) String() string { return c.table + "." + c.name }

// KeyID returns the key that the database's secrets are encrypted with. It cannot change during a write.
func KeyID(tx *db.Tx) (keyring.ID, error) {
	return db.Value[keyring.ID](tx, `SELECT secret_key_id FROM instance`)
}

// Encrypt returns the stored form of a text. It uses the database's key, not this process's first: another server
// may have changed it.
func Encrypt[T ~string](tx *db.Tx, c Column, text T) (string, error) {
	id, err := KeyID(tx)
	if err != nil {
		return "", err
	}
	return tx.Keys().Encrypt(id, c.String(), string(text))
}

// EncryptJSON is Encrypt for a value that is stored as JSON.
func EncryptJSON[T any](tx *db.Tx, c Column, value T) (string, error) {
	text, err := json.Marshal(value)
	if err != nil {
		return "", err
	}
	return Encrypt(tx, c, string(text))
}

// Text reads a column into a text.
func Text[T ~string](tx *db.Tx, c Column, target *T) sql.Scanner {
	return scanner{tx, c, func(text string) error {
		*target = T(text)
		return nil
	}}
}

// JSON reads a column into a value that is stored as JSON.
func JSON[T any](tx *db.Tx, c Column, target *T) sql.Scanner {
	return scanner{tx, c, func(text string) error { return json.Unmarshal([]byte(text), target) }}
}

type scanner struct {
	tx     *db.Tx
	column Column
	set    func(text string) error
}

func (s scanner) Scan(from any) error {
	switch stored := from.(type) {
	case nil:
		return nil
	case string:
		text, err := s.tx.Keys().Decrypt(s.column.String(), stored)
		if err != nil {
			return err
		}
		return s.set(text)
	}
	return fmt.Errorf("cannot read a %T from %s", from, s.column)
}
