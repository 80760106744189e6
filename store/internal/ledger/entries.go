// Package ledger stores every movement of money, and the credit and debts that they leave.
package ledger

import (
	"meterbook/billing"
	"meterbook/billing/wallet"
	"meterbook/store/db"
)

// Append adds an entry, and sets its id.
func Append(tx *db.Tx, e *wallet.Entry) (err error) {
	if paid := e.Payment(); paid != 0 {
		if err := tx.Send(`UPDATE accounts SET paid = paid + $2 WHERE id = $1`, e.Account, paid); err != nil {
			return err
		}
	}
	e.ID, err = db.Insert[billing.EntryID](tx, `INSERT INTO entries
		(id, account_id, kind, at, bill_id, order_id, note, cash, credit, bank, promotions, revenue, tax, balance)
		VALUES (`+tx.NextID("entries")+`, $1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13)`,
		e.Account, e.Kind, e.At, db.Null(e.Bill), db.Null(e.Order), e.Note, e.Cash, e.Credit, e.Bank, e.Promotions,
		e.Revenue, e.Tax, e.Balance)
	return err
}

var entries = db.List[wallet.Entry]{
	Select: `SELECT id, account_id, kind, at, bill_id, order_id, note, cash, credit, bank, promotions, revenue, tax,
		balance FROM entries`,
	Columns: func(e *wallet.Entry) []any {
		return []any{
			&e.ID, &e.Account, &e.Kind, &e.At, &e.Bill, &e.Order, &e.Note, &e.Cash, &e.Credit, &e.Bank, &e.Promotions,
			&e.Revenue, &e.Tax, &e.Balance,
		}
	},
	Order: []string{"id"},
	Key:   func(e wallet.Entry) []int64 { return []int64{int64(e.ID)} },
}

// Entry returns an entry that is known to exist.
func Entry(tx *db.Tx, id billing.EntryID) (wallet.Entry, error) {
	e, _, err := db.One(tx, entries.Columns, entries.Select+` WHERE id = $1`, id)
	return e, err
}

// Entries returns a page of an account's entries.
func Entries(tx *db.Tx, account billing.AccountID, p billing.Paging) (billing.Page[wallet.Entry], error) {
	return entries.Page(tx, new(db.Where).And(`account_id = ?`, account), p)
}

// EachEntry visits all of an account's entries, oldest first.
func EachEntry(tx *db.Tx, account billing.AccountID, visit func(wallet.Entry) error) error {
	return db.Each(tx, entries.Columns, visit, entries.Select+` WHERE account_id = $1 ORDER BY id`, account)
}
