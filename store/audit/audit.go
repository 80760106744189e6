// Package audit stores who changed money, prices or access. It only appends.
package audit

import (
	"meterbook/billing"
	"meterbook/store/db"
)

// Append adds a line.
func Append(tx *db.Tx, d billing.Deed) error {
	return tx.Exec(`INSERT INTO audit (at, actor, action, account_id, subject, detail) VALUES ($1, $2, $3, $4, $5, $6)`,
		d.At, d.Actor, d.Action, db.Null(d.Account), d.Subject, d.Detail)
}

// Filter narrows the log. What is zero does not narrow it.
type Filter struct {
	Account billing.AccountID
	Search  string
}

// List returns a page of the log.
func List(tx *db.Tx, f Filter, p billing.Paging) (billing.Page[billing.Deed], error) {
	where := new(db.Where).
		AndIf(f.Account != "", `account_id = ?`, f.Account).
		AndIf(f.Search != "", `LOWER(actor || ' ' || action || ' ' || COALESCE(account_id, '') || ' ' || subject || ' ' || detail) LIKE ? ESCAPE '\'`,
			db.Like(f.Search))
	return db.List[billing.Deed]{
		Select: `SELECT id, at, actor, action, account_id, subject, detail FROM audit`,
		Columns: func(d *billing.Deed) []any {
			return []any{&d.ID, &d.At, &d.Actor, &d.Action, &d.Account, &d.Subject, &d.Detail}
		},
		Order: []string{"id"},
		Key:   func(d billing.Deed) []int64 { return []int64{d.ID} },
	}.Page(tx, where, p)
}
