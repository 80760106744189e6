package payments

import (
	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/payment"
	"meterbook/store/db"
)

const selectReversals = `SELECT token, payment_id, kind, amount, at, ref, undone, owed, credit, credit_expires
	FROM reversals`

func reversalColumns(r *payment.Reversal) []any {
	return []any{&r.Token, &r.Payment, &r.Kind, &r.Amount, &r.At, &r.Ref, &r.Undone, &r.Owed, &r.Credit, &r.CreditExpires}
}

// Reversals returns a payment's refunds and disputes, oldest first.
func Reversals(tx *db.Tx, id payment.ID) ([]payment.Reversal, error) {
	return db.All(tx, reversalColumns, selectReversals+` WHERE payment_id = $1 ORDER BY seq`, id)
}

// ActiveReversals returns an account's refunds and disputes that have not been undone, newest first.
func ActiveReversals(tx *db.Tx, account billing.AccountID) ([]payment.Reversal, error) {
	return db.All(tx, reversalColumns,
		selectReversals+` WHERE NOT undone AND payment_id IN (SELECT id FROM payments WHERE account_id = $1)
			ORDER BY seq DESC`, account)
}

// PutReversal adds a reversal, or updates its state.
func PutReversal(tx *db.Tx, r payment.Reversal) error {
	return tx.Exec(`INSERT INTO reversals (token, payment_id, kind, amount, at, ref, undone, owed, credit, credit_expires)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10) ON CONFLICT (token)
		DO UPDATE SET ref = excluded.ref, undone = excluded.undone, credit = excluded.credit,
		credit_expires = excluded.credit_expires`,
		r.Token, r.Payment, r.Kind, r.Amount, r.At, db.Null(r.Ref), r.Undone, r.Owed, r.Credit, r.CreditExpires)
}

// LinkEntry ties a ledger entry to the payment or reversal that made it. A second entry in the same direction violates
// the primary key, and so fails its whole transaction.
func LinkEntry(tx *db.Tx, token payment.Token, inward bool, id payment.ID, entry billing.EntryID) error {
	return tx.Exec(`INSERT INTO payment_entries (token, inward, payment_id, entry_id) VALUES ($1, $2, $3, $4)`,
		token, inward, id, entry)
}

// NetAmount is what a payment has added to a balance, by the payment's own record and by the ledger.
type NetAmount struct {
	ID             payment.ID
	Stated, Posted money.Amount
}

// NetAmounts returns the NetAmount of each of an account's payments.
func NetAmounts(tx *db.Tx, account billing.AccountID) ([]NetAmount, error) {
	return db.All(tx, func(n *NetAmount) []any { return []any{&n.ID, &n.Stated, &n.Posted} },
		`SELECT p.id, CASE WHEN p.state = $2 THEN p.amount ELSE 0 END - p.refunded - p.disputed,
			(SELECT CAST(-SUM(e.bank) AS BIGINT) FROM payment_entries l JOIN entries e ON e.id = l.entry_id
			WHERE l.payment_id = p.id)
		FROM payments p WHERE p.account_id = $1 ORDER BY p.id`, account, payment.Succeeded)
}
