// Package payments stores card payments, their refunds and disputes, and saved cards.
// Whoever changes them holds their account's lock.
package payments

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/payment"
	"meterbook/store/db"
)

var list = db.List[payment.Payment]{
	Select: `SELECT id, token, account_id, purpose, amount, currency, created_at, asked_at, consent, customer, method,
		state, failure, session, intent, refunded, disputed FROM payments`,
	Columns: func(p *payment.Payment) []any {
		return []any{
			&p.ID, &p.Token, &p.Account, &p.Purpose, &p.Amount, &p.Currency, &p.CreatedAt, &p.AskedAt, &p.Consent,
			&p.Source.Customer, &p.Source.Method, &p.State, &p.Failure, &p.Session, &p.Intent, &p.Refunded, &p.Disputed,
		}
	},
	Order: []string{"id"},
	Key:   func(p payment.Payment) []int64 { return []int64{int64(p.ID)} },
}

// Insert adds a payment, and sets its id.
func Insert(tx *db.Tx, p *payment.Payment, checkAt time.Time) (err error) {
	p.ID, err = db.Value[payment.ID](tx, `INSERT INTO payments
		(id, token, account_id, purpose, amount, currency, created_at, asked_at, consent, customer, method, state,
		check_at)
		VALUES (`+tx.NextID("payments")+`, $1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12) RETURNING id`,
		p.Token, p.Account, p.Purpose, p.Amount, p.Currency, p.CreatedAt, p.AskedAt, p.Consent, p.Source.Customer,
		p.Source.Method, p.State, checkAt)
	return err
}

// Save writes a payment's state and Stripe's references to it.
func Save(tx *db.Tx, p payment.Payment) error {
	return tx.Exec(`UPDATE payments SET state = $2, failure = $3, session = $4, intent = $5, refunded = $6,
		disputed = $7 WHERE id = $1`,
		p.ID, p.State, p.Failure, db.Null(p.Session), db.Null(p.Intent), p.Refunded, p.Disputed)
}

// Get returns a payment.
func Get(tx *db.Tx, id payment.ID) (payment.Payment, error) {
	p, found, err := db.One(tx, list.Columns, list.Select+` WHERE id = $1`, id)
	if err == nil && !found {
		err = billing.Missing("payment", id.String())
	}
	return p, err
}

// Find returns the id of the payment that has a token or an intent, or 0.
func Find(tx *db.Tx, token payment.Token, intent payment.Ref) (payment.ID, error) {
	return db.Value[payment.ID](tx, `SELECT id FROM payments WHERE token = $1 OR intent = $2`, token, intent)
}

// Filter narrows a list of payments. What is zero does not narrow it.
type Filter struct {
	Account billing.AccountID
	State   payment.State
}

// List returns a page of the payments.
func List(tx *db.Tx, f Filter, p billing.Paging) (billing.Page[payment.Payment], error) {
	return list.Page(tx,
		new(db.Where).AndIf(f.Account != "", `account_id = ?`, f.Account).AndIf(f.State != "", `state = ?`, f.State), p)
}

// CountCheckouts counts the times that an account has gone to Checkout since a real time.
func CountCheckouts(tx *db.Tx, account billing.AccountID, since time.Time) (int, error) {
	return db.Value[int](tx, `SELECT COUNT(*) FROM payments WHERE account_id = $1 AND asked_at > $2 AND method = ''`,
		account, since)
}
