package payments

import (
	"time"

	"meterbook/billing/payment"
	"meterbook/store/db"
)

// Check is a scheduled poll of Stripe about a payment. Its time is wall-clock time.
type Check struct {
	ID     payment.ID
	At     time.Time
	Before int64 // How many checks the payment has had.
}

// NextCheck returns the check that has been due longest, or one without an id.
func NextCheck(tx *db.Tx, now time.Time) (Check, error) {
	check, _, err := db.One(tx, func(c *Check) []any { return []any{&c.ID, &c.At, &c.Before} },
		`SELECT id, check_at, checks FROM payments WHERE check_at <= $1 ORDER BY check_at LIMIT 1`, now)
	return check, err
}

// RescheduleCheck puts a check off, or ends the checks for the zero time. It reports
// false, and does nothing, if someone else has moved it since it was read.
func RescheduleCheck(tx *db.Tx, c Check, to time.Time) (bool, error) {
	return tx.Changed(`UPDATE payments SET check_at = $3, checks = checks + 1 WHERE id = $1 AND check_at = $2`,
		c.ID, c.At, to)
}

// ScheduleCheck sets when a payment is next checked.
func ScheduleCheck(tx *db.Tx, id payment.ID, at time.Time) error {
	return tx.Exec(`UPDATE payments SET check_at = $2 WHERE id = $1`, id, at)
}

// ScheduleChecksBy brings every scheduled check forward to a time.
func ScheduleChecksBy(tx *db.Tx, to time.Time) error {
	return tx.Exec(`UPDATE payments SET check_at = $1 WHERE check_at > $1`, to)
}

// ScheduleAllChecks schedules a check of every payment that has succeeded.
func ScheduleAllChecks(tx *db.Tx, at time.Time) error {
	return tx.Exec(`UPDATE payments SET check_at = $1 WHERE state = $2 AND intent IS NOT NULL`, at, payment.Succeeded)
}
