package settings

import (
	"time"

	"meterbook/billing/operations"
	"meterbook/store/db"
)

// SettleThrough advances settlement's watermark: periods that end by it may be rated. It never moves it back.
func SettleThrough(tx *db.Tx, t time.Time) error {
	return tx.Exec(`UPDATE instance SET settled_through = $1 WHERE settled_through IS NULL OR settled_through < $1`, t)
}

// SaveClockJump records a jump of the machine's clock, or that there is none.
func SaveClockJump(tx *db.Tx, j operations.ClockJump) error {
	return tx.Exec(`UPDATE instance SET clock_expected = $1, clock_found = $2`, j.Expected, j.Found)
}

// ConfirmClock ends a jump by accepting the time that the clock jumped to.
func ConfirmClock(tx *db.Tx, t time.Time) error {
	return tx.Exec(`UPDATE instance SET clock_expected = NULL, clock_found = NULL, clock_confirmed = $1`, t)
}
