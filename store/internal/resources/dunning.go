package resources

import (
	"time"

	"meterbook/billing"
	"meterbook/store/db"
)

// RunningProducts returns the products of an account's live resources that are not suspended for debt.
func RunningProducts(tx *db.Tx, account billing.AccountID) ([]billing.ProductID, error) {
	where := Filter{Account: account, Live: true}.where().And(`held_for_debt IS NULL`)
	return db.Values[billing.ProductID](tx, `SELECT DISTINCT product FROM resources`+where.String(), where.Args...)
}

// LastRelease returns when an account's latest resource was released, or the zero time.
func LastRelease(tx *db.Tx, account billing.AccountID) (time.Time, error) {
	return db.Value[time.Time](tx, `SELECT MAX(released_at) FROM resources WHERE account_id = $1`, account)
}
