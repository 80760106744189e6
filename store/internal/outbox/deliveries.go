package outbox

import (
	"crypto/rand"
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/store/db"
)

// Enqueue adds a delivery that is due at once, unless the notice goes to that address already.
func Enqueue(tx *db.Tx, d notice.Delivery) error {
	return tx.Exec(`INSERT INTO deliveries
		(notice_id, channel, address, language, zone, state, next_at, channel_id, message_id)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9) ON CONFLICT DO NOTHING`,
		d.Notice.ID, d.Channel, d.Address, d.Language, d.Zone, notice.Pending, d.Notice.At, db.Null(d.Target), rand.Text())
}

var deliveries = db.List[notice.Delivery]{
	Select: `SELECT d.id, d.channel, d.address, d.language, d.zone, d.state, d.attempts, d.next_at, d.sent_at, d.error,
		d.channel_id, d.message_id, d.accepted_at,
		n.id, n.account_id, n.kind, n.at, n.seen, n.facts FROM deliveries d JOIN notices n ON n.id = d.notice_id`,
	Columns: func(d *notice.Delivery) []any {
		return append([]any{
			&d.ID, &d.Channel, &d.Address, &d.Language, &d.Zone, &d.State, &d.Attempts, &d.NextAt, &d.SentAt, &d.Error,
			&d.Target, &d.MessageID, &d.AcceptedAt,
		}, noticeColumns(&d.Notice)...)
	},
	Order: []string{"d.id"},
	Key:   func(d notice.Delivery) []int64 { return []int64{int64(d.ID)} },
}

// Deliveries returns a page of the deliveries: all, or those in one state.
func Deliveries(tx *db.Tx, state notice.State, p billing.Paging) (billing.Page[notice.Delivery], error) {
	return deliveries.Page(tx, new(db.Where).AndIf(state != "", `d.state = ?`, state), p)
}

// DueFor returns the oldest pending delivery that is due for a chat group or phone.
func DueFor(tx *db.Tx, id notice.TargetID, now time.Time) (notice.Delivery, bool, error) {
	return db.One(tx, deliveries.Columns, deliveries.Select+`
		WHERE d.channel_id = $1 AND d.next_at <= $2 AND d.state = $3 ORDER BY d.id LIMIT 1`, id, now, notice.Pending)
}

// Save writes how far a delivery has got, and ends its lease.
func Save(tx *db.Tx, d notice.Delivery) error {
	return tx.Exec(`UPDATE deliveries SET state = $2, attempts = $3, next_at = $4, sent_at = $5, error = $6,
		message_id = $7, accepted_at = $8, leased_until = NULL WHERE id = $1`,
		d.ID, d.State, d.Attempts, d.NextAt, d.SentAt, d.Error, d.MessageID, d.AcceptedAt)
}

// Retry makes a pending or failed delivery due now, and reports whether there is one.
func Retry(tx *db.Tx, id notice.DeliveryID, now time.Time) (bool, error) {
	return tx.Changed(`UPDATE deliveries SET state = $2, next_at = $3 WHERE id = $1 AND state IN ($2, $4)`,
		id, notice.Pending, now, notice.Failed)
}

// Next returns when the first delivery after a time is due, or the zero time.
func Next(tx *db.Tx, after time.Time) (time.Time, error) {
	return db.Value[time.Time](tx, `SELECT MIN(next_at) FROM deliveries WHERE next_at > $1`, after)
}

// RetryFailed gives each delivery that has failed another attempt, now.
func RetryFailed(tx *db.Tx, now time.Time) error {
	return tx.Exec(`UPDATE deliveries SET state = $1, next_at = $2 WHERE state = $3`, notice.Pending, now, notice.Failed)
}

// Backlog counts the deliveries that are still to be tried or confirmed, and says when the first is due.
func Backlog(tx *db.Tx) (count int, first time.Time, err error) {
	_, _, err = db.One(tx, func(*struct{}) []any { return []any{&count, &first} },
		`SELECT COUNT(*), MIN(next_at) FROM deliveries WHERE next_at IS NOT NULL`)
	return count, first, err
}
