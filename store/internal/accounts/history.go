package accounts

import (
	"meterbook/billing"
	"meterbook/billing/overdue"
	"meterbook/store/db"
)

// History finds which kinds of thing an account has ever had. Each is one probe of an index.
func History(tx *db.Tx, id billing.AccountID) (overdue.History, error) {
	h, _, err := db.One(tx, func(h *overdue.History) []any {
		return []any{&h.Resources, &h.Subscriptions, &h.Bills, &h.Notices}
	}, `SELECT EXISTS (SELECT 1 FROM resources WHERE account_id = $1),
		EXISTS (SELECT 1 FROM subscriptions WHERE account_id = $1),
		EXISTS (SELECT 1 FROM bills WHERE account_id = $1),
		EXISTS (SELECT 1 FROM notices WHERE account_id = $1)`, id)
	return h, err
}
