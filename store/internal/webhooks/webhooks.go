// Package webhooks stores the operator's webhook endpoints, and the messages for them.
package webhooks

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/webhook"
	"meterbook/store/db"
)

// Enqueue adds a message that is due at once.
func Enqueue(tx *db.Tx, d webhook.Delivery) error {
	return tx.Send(`INSERT INTO webhooks (id, endpoint_id, message_id, type, at, payload, state, next_at)
		VALUES (`+tx.NextID("webhooks")+`, $1, $2, $3, $4, $5, $6, $4)`,
		d.Endpoint, d.MessageID, d.Type, d.At, d.Payload, notice.Pending)
}

var deliveries = db.List[webhook.Delivery]{
	Select: `SELECT id, endpoint_id, message_id, type, at, payload, state, attempts, next_at, sent_at, error FROM webhooks`,
	Columns: func(d *webhook.Delivery) []any {
		return []any{
			&d.ID, &d.Endpoint, &d.MessageID, &d.Type, &d.At, &d.Payload, &d.State, &d.Attempts, &d.NextAt, &d.SentAt,
			&d.Error,
		}
	},
	Order: []string{"id"},
	Key:   func(d webhook.Delivery) []int64 { return []int64{int64(d.ID)} },
}

// Deliveries returns a page of an endpoint's messages: all, or those in one state.
func Deliveries(
	tx *db.Tx, id webhook.EndpointID, state notice.State, p billing.Paging,
) (billing.Page[webhook.Delivery], error) {
	return deliveries.Page(tx, new(db.Where).And(`endpoint_id = ?`, id).AndIf(state != "", `state = ?`, state), p)
}

// NextDue returns the message that an endpoint has waited for longest, if one is due and the endpoint is not held back.
func NextDue(tx *db.Tx, id webhook.EndpointID, now time.Time) (webhook.Delivery, bool, error) {
	return db.One(tx, deliveries.Columns, deliveries.Select+` WHERE endpoint_id = $1 AND next_at <= $2
		AND NOT EXISTS (SELECT 1 FROM endpoints e WHERE e.id = $1 AND e.not_before > $2) ORDER BY next_at, id LIMIT 1`,
		id, now)
}

// Lease hides a message from other workers until a time, and reports whether none had taken it.
func Lease(tx *db.Tx, d webhook.Delivery, until time.Time) (bool, error) {
	return tx.Changed(`UPDATE webhooks SET next_at = $2 WHERE id = $1 AND next_at = $3`, d.ID, until, d.NextAt)
}

// Save writes the result of an attempt.
func Save(tx *db.Tx, d webhook.Delivery) error {
	return tx.Exec(`UPDATE webhooks SET state = $2, attempts = $3, next_at = $4, sent_at = $5, error = $6 WHERE id = $1`,
		d.ID, d.State, d.Attempts, d.NextAt, d.SentAt, d.Error)
}

// Replay makes one of an endpoint's messages due now, with all its retries again. Without an id, it takes all that have not arrived.
func Replay(tx *db.Tx, endpoint webhook.EndpointID, id webhook.DeliveryID, now time.Time) error {
	where := (&db.Where{Args: []any{notice.Pending, now}}).And(`endpoint_id = ?`, endpoint).
		AndIf(id != 0, `id = ?`, id).
		AndIf(id == 0, `state <> ?`, notice.Sent)
	return tx.Exec(`UPDATE webhooks SET state = $1, next_at = $2, attempts = 0`+where.String(), where.Args...)
}

// Next returns when the first message after a time is due, or the zero time.
func Next(tx *db.Tx, after time.Time) (time.Time, error) {
	return db.Value[time.Time](tx, `SELECT MIN(CASE WHEN not_before > $1 THEN not_before
		ELSE (SELECT MIN(next_at) FROM webhooks w WHERE w.endpoint_id = e.id AND next_at > $1) END)
		FROM endpoints e WHERE disabled_at IS NULL`, after)
}

// Backlog counts the messages that are still to be tried, and says when the first is due.
// An endpoint that is paused or held back has none due.
func Backlog(tx *db.Tx, now time.Time) (count int, first time.Time, err error) {
	_, _, err = db.One(tx, func(*struct{}) []any { return []any{&count, &first} },
		`SELECT COUNT(*), MIN(CASE WHEN e.disabled_at IS NULL AND (e.not_before IS NULL OR e.not_before <= $1)
			THEN w.next_at END)
		FROM webhooks w JOIN endpoints e ON e.id = w.endpoint_id WHERE w.next_at IS NOT NULL`, now)
	return count, first, err
}

// Prune deletes some of the messages from before a time, and reports whether there were any.
func Prune(tx *db.Tx, before time.Time) (bool, error) {
	return tx.Changed(`DELETE FROM webhooks WHERE at < $1 AND id IN (SELECT id FROM webhooks ORDER BY id LIMIT 1000)`,
		before)
}
