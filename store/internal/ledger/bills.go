package ledger

import (
	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/store/db"
)

// ExpiredCredit returns how much of a bill was paid by credit that had expired, or, if negative, went back to it.
func ExpiredCredit(tx *db.Tx, id billing.BillID) (money.Amount, error) {
	return db.Value[money.Amount](tx, `SELECT -promotions FROM entries WHERE bill_id = $1`, id)
}
