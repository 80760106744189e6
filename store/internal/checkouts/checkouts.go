// Package checkouts stores the orders that customers have confirmed. Whoever changes one holds its account's lock.
package checkouts

import (
	"meterbook/billing"
	"meterbook/billing/checkout"
	"meterbook/billing/money"
	"meterbook/billing/payment"
	"meterbook/store/db"
)

const selectRecords = `SELECT id, account_id, buyer, choice, agreed, payment_id, last_bill, state, result FROM checkouts`

func columns(r *checkout.Record) []any {
	return []any{
		&r.ID, &r.Account, &r.Buyer, db.JSON(&r.Choice), db.JSON(&r.Agreed), &r.Payment, &r.LastBill, &r.State,
		db.JSON(&r.Result),
	}
}

// Insert adds a checkout, notes its account's last bill, and returns its id.
func Insert(tx *db.Tx, r checkout.Record) (checkout.ID, error) {
	return db.Value[checkout.ID](tx, `INSERT INTO checkouts
		(account_id, buyer, choice, agreed, payment_id, state, result, last_bill)
		VALUES ($1, $2, $3, $4, $5, $6, $7, (SELECT COALESCE(MAX(id), 0) FROM bills WHERE account_id = $1)) RETURNING id`,
		r.Account, r.Buyer, db.JSON(r.Choice), db.JSON(r.Agreed), db.Null(r.Payment), r.State, db.JSON(r.Result))
}

// Save writes a checkout's state and result.
func Save(tx *db.Tx, r checkout.Record) error {
	return tx.Exec(`UPDATE checkouts SET state = $2, result = $3 WHERE id = $1`, r.ID, r.State, db.JSON(r.Result))
}

// Get returns a checkout.
func Get(tx *db.Tx, id checkout.ID) (checkout.Record, bool, error) {
	return db.One(tx, columns, selectRecords+` WHERE id = $1`, id)
}

// WaitingFor returns the checkout that still waits for a payment.
func WaitingFor(tx *db.Tx, id payment.ID) (checkout.Record, bool, error) {
	return db.One(tx, columns, selectRecords+` WHERE payment_id = $1 AND state = $2`, id, checkout.Waiting)
}

// WaitingForTransfer returns an account's latest checkout that waits without a card payment, or the zero Record.
func WaitingForTransfer(tx *db.Tx, account billing.AccountID) (checkout.Record, error) {
	r, _, err := db.One(tx, columns, selectRecords+` WHERE account_id = $1 AND state = $2 AND payment_id IS NULL
		ORDER BY id DESC LIMIT 1`, account, checkout.Waiting)
	return r, err
}

// BilledAfter adds up an account's bills that came after one of them.
func BilledAfter(tx *db.Tx, account billing.AccountID, after billing.BillID) (money.Amount, error) {
	return db.Value[money.Amount](tx,
		`SELECT CAST(COALESCE(SUM(total), 0) AS BIGINT) FROM bills WHERE account_id = $1 AND id > $2`, account, after)
}
