package accounts

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/store/db"
)

// HasOwnAlerts reports whether the customer has asked for something that counts unbilled usage.
func (r Row) HasOwnAlerts() bool {
	return r.Threshold > 0 || len(r.Budgets) > 0 || r.Card.Auto.Amount > 0
}

// HasAlerts reports whether anything of the account's counts unbilled usage, a warning of a low balance included.
func (r Row) HasAlerts() bool { return r.HasOwnAlerts() || r.Standing.LowMark > 0 }

// ScheduleUsageCheck sets when an account's live usage is next looked at.
func ScheduleUsageCheck(tx *db.Tx, id billing.AccountID, at time.Time) error {
	return tx.Exec(`UPDATE accounts SET usage_check_at = $2 WHERE id = $1`, id, at)
}

// RequestUsageCheck makes a check of the account's usage due. The time differs from any that an earlier request set, so
// a check that began before this one cannot clear it.
func (r *Row) RequestUsageCheck(now time.Time) {
	r.UsageCheckAt = calendar.Soonest(r.UsageCheckAt, now).Add(-billing.Precision)
}

// MoveUsageCheck sets when an account's live usage is next looked at, unless a check has been requested since the row was read.
func MoveUsageCheck(tx *db.Tx, r Row, to time.Time) error {
	return tx.Exec(`UPDATE accounts SET usage_check_at = $2 WHERE seq = $1 AND usage_check_at IS NOT DISTINCT FROM $3`,
		r.Seq, to, r.UsageCheckAt)
}

// DueForUsageCheck returns the accounts whose live usage is due to be looked at.
func DueForUsageCheck(tx *db.Tx, now time.Time) ([]billing.AccountID, error) {
	return db.Values[billing.AccountID](tx, `SELECT id FROM accounts WHERE usage_check_at <= $1`, now)
}

// NextUsageCheck returns when the first check after a time is scheduled, or the zero time.
func NextUsageCheck(tx *db.Tx, after time.Time) (time.Time, error) {
	return db.Value[time.Time](tx, `SELECT MIN(usage_check_at) FROM accounts WHERE usage_check_at > $1`, after)
}

// WithStopBudget returns the accounts that have a budget which stops service.
func WithStopBudget(tx *db.Tx) ([]billing.AccountID, error) {
	return db.Values[billing.AccountID](tx, `SELECT id FROM accounts WHERE has_stop_budget`)
}

// Use is an account's live resources of one product.
type Use struct {
	Account billing.AccountID
	Product billing.ProductID
	Blocked bool // Some of them are.
}

// WithLiveResources returns every account's use of every product.
func WithLiveResources(tx *db.Tx) ([]Use, error) {
	return db.All(tx, func(u *Use) []any { return []any{&u.Account, &u.Product, &u.Blocked} },
		`SELECT account_id, product, MAX(blocks) > 0 FROM resources WHERE released_at IS NULL GROUP BY account_id, product`)
}
