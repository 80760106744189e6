// Package channels stores the customers' chat groups and phones.
package channels

import (
	"cmp"
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/store/db"
	"meterbook/store/internal/secrets"
)

const selectTargets = `SELECT id, account_id, service, name, address, secret, kinds, language, error FROM channels`

func columns(tx *db.Tx) db.Columns[notice.Target] {
	return func(t *notice.Target) []any {
		return []any{
			&t.ID, &t.Account, &t.Channel, &t.Name, secrets.Text(tx, secrets.ChannelAddress, &t.Address),
			secrets.Text(tx, secrets.ChannelSecret, &t.Secret), db.JSON(&t.Kinds), &t.Language, &t.Error,
		}
	}
}

// ForAccount returns an account's channels, oldest first.
func ForAccount(tx *db.Tx, account billing.AccountID) ([]notice.Target, error) {
	return db.All(tx, columns(tx), selectTargets+` WHERE account_id = $1 ORDER BY id`, account)
}

// Get returns a channel.
func Get(tx *db.Tx, id notice.TargetID) (notice.Target, bool, error) {
	return db.One(tx, columns(tx), selectTargets+` WHERE id = $1`, id)
}

// WithDueDeliveries returns up to limit channels that have a delivery due at the billing time now, and
// may be sent to at the wall-clock time real.
func WithDueDeliveries(tx *db.Tx, now, real time.Time, limit int) ([]notice.Target, error) {
	return db.All(tx, columns(tx), selectTargets+` WHERE not_before <= $2
		AND id IN (SELECT channel_id FROM deliveries WHERE next_at <= $1 AND state = $4)
		ORDER BY not_before LIMIT $3`, now, real, limit, notice.Pending)
}

// Insert adds a channel. The table cannot tell whether an encrypted address is there already, so the caller must check.
func Insert(tx *db.Tx, t notice.Target) error {
	address, errAddress := secrets.Encrypt(tx, secrets.ChannelAddress, t.Address)
	secret, err := secrets.Encrypt(tx, secrets.ChannelSecret, t.Secret)
	if err := cmp.Or(errAddress, err); err != nil {
		return err
	}
	return tx.Exec(`INSERT INTO channels (account_id, service, name, address, secret, kinds, language)
		VALUES ($1, $2, $3, $4, $5, $6, $7)`, t.Account, t.Channel, t.Name, address, secret, db.JSON(t.Kinds), t.Language)
}

// SetKinds sets which kinds of notice a channel gets.
func SetKinds(tx *db.Tx, id notice.TargetID, kinds []notice.Kind) error {
	return tx.Exec(`UPDATE channels SET kinds = $2 WHERE id = $1`, id, db.JSON(kinds))
}

// Delete removes a channel, with its deliveries.
func Delete(tx *db.Tx, id notice.TargetID) error {
	return tx.Exec(`DELETE FROM channels WHERE id = $1`, id)
}

// Lease reports whether a channel may be sent to now. If it may, no other worker gets it until a time.
func Lease(tx *db.Tx, id notice.TargetID, real, until time.Time) (bool, error) {
	return tx.Changed(`UPDATE channels SET not_before = $3 WHERE id = $1 AND not_before <= $2`, id, real, until)
}

// FinishLease records a message's failure, if any, and when the next message may be sent.
func FinishLease(tx *db.Tx, id notice.TargetID, failure string, next time.Time) error {
	return tx.Exec(`UPDATE channels SET error = $2, not_before = $3 WHERE id = $1`, id, failure, next)
}

// ReleaseLease ends a lease during which nothing was sent.
func ReleaseLease(tx *db.Tx, id notice.TargetID, real time.Time) error {
	return tx.Exec(`UPDATE channels SET not_before = $2 WHERE id = $1`, id, real)
}

// SetError records why a message failed after its lease had ended.
func SetError(tx *db.Tx, id notice.TargetID, failure string) error {
	return tx.Exec(`UPDATE channels SET error = $2 WHERE id = $1`, id, failure)
}
