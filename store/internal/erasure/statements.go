package erasure

import (
	"cmp"

	"meterbook/billing"
	"meterbook/store/db"
)

// keyedText is one text column of a row.
type keyedText[Key any] struct {
	key  Key
	text string
}

func texts[Key any](tx *db.Tx, table, key, column string, w *db.Where) ([]keyedText[Key], error) {
	return db.All(tx, func(t *keyedText[Key]) []any { return []any{&t.key, &t.text} },
		`SELECT `+key+`, `+column+` FROM `+table+w.String(), w.Args...)
}

// rewrite edits one text column of some rows.
func rewrite[Key any](tx *db.Tx, table, key, column string, w *db.Where, edit func(string) string) error {
	all, err := texts[Key](tx, table, key, column, w)
	for i := 0; i < len(all) && err == nil; i++ {
		if edited := edit(all[i].text); edited != all[i].text {
			err = tx.Exec(`UPDATE `+table+` SET `+column+` = $2 WHERE `+key+` = $1`, all[i].key, edited)
		}
	}
	return err
}

func deleteWhere[T ~int64 | ~string](tx *db.Tx, table, column string, values []T) error {
	if len(values) == 0 {
		return nil
	}
	w := new(db.Where).And(db.In(tx, column, values))
	return tx.Exec(`DELETE FROM `+table+w.String(), w.Args...)
}

// unprotected runs some work with the triggers lifted that protect the audit log and the resources.
func unprotected(tx *db.Tx, work func() error) error {
	if err := tx.Exec(`UPDATE instance SET erasing = TRUE`); err != nil {
		return err
	}
	return cmp.Or(work(), tx.Exec(`UPDATE instance SET erasing = FALSE`))
}

// execAll runs some statements, each with an account as $1.
func execAll(tx *db.Tx, account billing.AccountID, statements ...string) error {
	for _, statement := range statements {
		if err := tx.Exec(statement, account); err != nil {
			return err
		}
	}
	return nil
}
