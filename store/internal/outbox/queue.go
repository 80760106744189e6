package outbox

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/store/db"
)

// A recipient is a channel and an address, and its queue is its pending deliveries, oldest first.
// The state is spelled out in the queries so that they can use the partial index deliveries_by_recipient.

// DueRecipients returns the addresses of some due deliveries whose queue no worker has. An address may repeat.
func DueRecipients(tx *db.Tx, channel notice.Channel, now time.Time, limit int) ([]string, error) {
	return db.Values[string](tx,
		`SELECT address FROM deliveries d WHERE next_at <= $2 AND channel = $1 AND state = 'pending'
		AND NOT EXISTS (SELECT 1 FROM deliveries l
			WHERE l.channel = d.channel AND l.address = d.address AND l.state = 'pending' AND l.leased_until > $2)
		ORDER BY next_at, id LIMIT $3`, channel, now, limit)
}

// QueueOf returns the front of a recipient's queue, due or not.
func QueueOf(tx *db.Tx, channel notice.Channel, address string, limit int) ([]notice.Delivery, error) {
	return db.All(tx, deliveries.Columns, deliveries.Select+`
		WHERE d.channel = $1 AND d.address = $2 AND d.state = 'pending' ORDER BY d.id LIMIT $3`, channel, address, limit)
}

// Lease hides a delivery from other workers until a time, and reports whether none had taken or changed it.
func Lease(tx *db.Tx, d notice.Delivery, now, until time.Time) (bool, error) {
	return tx.Changed(`UPDATE deliveries SET leased_until = $2
		WHERE id = $1 AND state = $3 AND next_at = $4 AND (leased_until IS NULL OR leased_until <= $5)`,
		d.ID, until, d.State, d.NextAt, now)
}

// PostponeBehind makes the deliveries behind one wait for its next attempt, and ends their leases.
func PostponeBehind(tx *db.Tx, d notice.Delivery, until time.Time) error {
	return tx.Exec(`UPDATE deliveries SET next_at = $4, leased_until = NULL
		WHERE channel = $1 AND address = $2 AND state = 'pending' AND id > $3`, d.Channel, d.Address, d.ID, until)
}

// NewerNotices returns the latest notices of the same account that follow a delivery's to its recipient.
func NewerNotices(tx *db.Tx, d notice.Delivery) ([]notice.Notice, error) {
	return db.All(tx, noticeColumns, `SELECT n.id, n.account_id, n.kind, n.at, n.seen, n.facts
		FROM notices n JOIN deliveries d ON d.notice_id = n.id AND d.channel = $3 AND d.address = $4
		WHERE n.account_id = $1 AND n.id > $2 ORDER BY n.id DESC LIMIT 1000`,
		d.Notice.Account, d.Notice.ID, d.Channel, d.Address)
}

// BlocksRelease reports whether a notice is the final warning that a pending release waits for.
func BlocksRelease(tx *db.Tx, account billing.AccountID, id billing.NoticeID) (bool, error) {
	waiting, err := db.Value[int64](tx, `SELECT
		(SELECT COUNT(*) FROM resources WHERE account_id = $1 AND released_at IS NULL AND release_warning = $2) +
		(SELECT COUNT(*) FROM subscriptions WHERE account_id = $1 AND release_warning = $2)`, account, id)
	return waiting > 0, err
}

// DueReceipts returns some accepted deliveries that the provider should be asked about.
func DueReceipts(tx *db.Tx, now time.Time, limit int) ([]notice.Delivery, error) {
	return db.All(tx, deliveries.Columns, deliveries.Select+` WHERE d.state = $1 AND d.next_at <= $2
		AND (d.leased_until IS NULL OR d.leased_until <= $2) ORDER BY d.next_at LIMIT $3`, notice.Accepted, now, limit)
}
