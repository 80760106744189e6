package secrets

import (
	"fmt"
	"slices"

	"meterbook/store/db"
	"meterbook/store/internal/keyring"
)

// Rotate encrypts every secret with a key, and counts them. The transaction must be the only writer.
func Rotate(tx *db.Tx, to keyring.ID) (count int, err error) {
	for _, c := range all {
		rotate := rotateColumn[int64]
		if c == Setting {
			rotate = rotateColumn[string]
		}
		rows, err := rotate(tx, c, to)
		if err != nil {
			return count, fmt.Errorf("encrypt %s: %w", c, err)
		}
		count += rows
	}
	return count, tx.Exec(`UPDATE instance SET secret_key_id = $1, vacuum_due = TRUE`, to)
}

func rotateColumn[Key int64 | string](tx *db.Tx, c Column, to keyring.ID) (int, error) {
	type row struct {
		key  Key
		text string
	}
	rows, err := db.All(tx, func(r *row) []any { return []any{&r.key, Text(tx, c, &r.text)} },
		`SELECT `+c.key+`, `+c.name+` FROM `+c.table+` WHERE `+c.where)
	if err != nil {
		return 0, err
	}
	for _, r := range rows {
		stored, err := tx.Keys().Encrypt(to, c.String(), r.text)
		if err != nil {
			return 0, err
		}
		if err := tx.Exec(`UPDATE `+c.table+` SET `+c.name+` = $2 WHERE `+c.key+` = $1`, r.key, stored); err != nil {
			return 0, err
		}
	}
	return len(rows), nil
}

// Discard deletes every secret, with whatever is useless without it, and turns encryption off.
func Discard(tx *db.Tx) error {
	for _, statement := range []string{
		`DELETE FROM settings WHERE ` + Setting.where, `DELETE FROM endpoints`, `DELETE FROM channels`,
		`UPDATE users SET totp_secret = NULL WHERE ` + TOTP.where, `DELETE FROM recovery_codes`,
		`UPDATE instance SET secret_key_id = ''`,
	} {
		if err := tx.Exec(statement); err != nil {
			return err
		}
	}
	return nil
}

// Tables lists the tables that hold secrets.
func Tables() (tables []string) {
	for _, c := range all {
		tables = append(tables, c.table)
	}
	return slices.Compact(tables)
}

// VacuumDue reports whether the files may still hold secrets as they were before Rotate.
func VacuumDue(tx *db.Tx) (bool, error) {
	return db.Value[bool](tx, `SELECT vacuum_due FROM instance`)
}

// MarkVacuumed records that the files hold no old secrets, unless the key has changed again meanwhile.
func MarkVacuumed(tx *db.Tx, id keyring.ID) error {
	return tx.Exec(`UPDATE instance SET vacuum_due = FALSE WHERE secret_key_id = $1`, id)
}
