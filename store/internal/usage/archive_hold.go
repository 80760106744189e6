package usage

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/store/db"
)

// Hold keeps an account's events of a product out of the archives from a period on, because that period could not
// be settled. Its events can still be voided, and other accounts' are archived meanwhile.
type Hold struct {
	Account billing.AccountID
	From    time.Time
	Settled bool // Its periods are final, and the product's next archive takes their events.
}

const selectHolds = `SELECT account_id, starts_at, settled FROM archive_holds WHERE product = $1`

func holdColumns(h *Hold) []any { return []any{&h.Account, &h.From, &h.Settled} }

// Holds returns a product's archive holds.
func Holds(tx *db.Tx, product billing.ProductID) ([]Hold, error) {
	return db.All(tx, holdColumns, selectHolds+` ORDER BY account_id`, product)
}

// FindHold returns an account's hold on a product, if it has one.
func FindHold(tx *db.Tx, account billing.AccountID, product billing.ProductID) (Hold, bool, error) {
	return db.One(tx, holdColumns, selectHolds+` AND account_id = $2`, product, account)
}

// UpdateHolds adds a hold for each failed period that starts before the time through which periods are closed, and
// settles each hold that has no such period left in the queue.
func UpdateHolds(tx *db.Tx, closed time.Time) error {
	if err := tx.Exec(`INSERT INTO archive_holds (product, account_id, starts_at, settled)
		SELECT product, account_id, MIN(period_start), FALSE FROM due_periods
		WHERE error <> '' AND period_start < $1 GROUP BY product, account_id
		ON CONFLICT (product, account_id) DO UPDATE SET settled = FALSE`, closed); err != nil {
		return err
	}
	return tx.Exec(`UPDATE archive_holds SET settled = TRUE WHERE NOT EXISTS (SELECT 1 FROM due_periods d
		WHERE d.account_id = archive_holds.account_id AND d.product = archive_holds.product AND d.period_start < $1)`,
		closed)
}

// AccountArchivedThrough is ArchivedThrough for one account, whose hold may keep later events in the database.
func AccountArchivedThrough(tx *db.Tx, account billing.AccountID, product billing.ProductID) (time.Time, error) {
	through, err := ArchivedThrough(tx, product)
	if err != nil || through.IsZero() {
		return through, err
	}
	hold, _, err := FindHold(tx, account, product)
	return calendar.Soonest(through, hold.From), err
}

// notHeld is the condition that no unsettled hold covers the event e of the resource r.
const notHeld = `NOT EXISTS (SELECT 1 FROM archive_holds h
	WHERE h.product = r.product AND h.account_id = r.account_id AND h.starts_at <= e.period_start AND NOT h.settled)`
