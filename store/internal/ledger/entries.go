// Package ledger stores every movement of money, and the credit and debts that they leave.
package ledger

import (
	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/wallet"
	"meterbook/store/db"
)

// Append adds an entry, and sets its id.
func Append(tx *db.Tx, e *wallet.Entry) (err error) {
	if err := AddPayment(tx, e.Account, e.TowardInvoices()); err != nil {
		return err
	}
	e.ID, err = db.Insert[billing.EntryID](tx, "entries",
		`account_id, kind, at, bill_id, order_id, note, cash, credit, bank, promotions, revenue, tax, balance`,
		e.Account, e.Kind, e.At, db.Null(e.Bill), db.Null(e.Order), e.Note, e.Cash, e.Credit, e.Bank, e.Promotions,
		e.Revenue, e.Tax, e.Balance)
	return err
}

// Reserve makes it quicker to append a number of entries, whose accounts must be locked.
func Reserve(tx *db.Tx, count int) error { return tx.ReserveIDs("entries", count) }

// AddPayment counts an amount toward an account's invoices.
func AddPayment(tx *db.Tx, account billing.AccountID, paid money.Amount) error {
	if paid == 0 {
		return nil
	}
	return tx.Send(`UPDATE accounts SET paid_units = paid_units + $2, paid_millionths = paid_millionths + $3 WHERE id = $1`,
		account, paid/money.Unit, paid%money.Unit)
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

// EntriesWithoutBills is Entries without those of bills and their adjustments.
func EntriesWithoutBills(tx *db.Tx, account billing.AccountID, p billing.Paging) (billing.Page[wallet.Entry], error) {
	return entries.Page(tx, new(db.Where).And(`account_id = ? AND bill_id IS NULL`, account), p)
}

// EachEntry visits all of an account's entries, oldest first.
func EachEntry(tx *db.Tx, account billing.AccountID, visit func(wallet.Entry) error) error {
	return db.Each(tx, entries.Columns, visit, entries.Select+` WHERE account_id = $1 ORDER BY id`, account)
}
