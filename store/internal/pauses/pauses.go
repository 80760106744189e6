// Package pauses stores the pauses of collections. An empty account stands for every account.
// Whoever changes a pause must be the only writer, since no account's lock covers it.
package pauses

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/overdue"
	"meterbook/store/db"
)

const selectRows = `SELECT account_id, ends_at, reason, started_at, started_by FROM collection_pauses`

func columns(p *overdue.Pause) []any {
	return []any{&p.Account, &p.Until, &p.Reason, &p.StartedAt, &p.StartedBy}
}

// Put starts a pause, or replaces the one that the same account has.
func Put(tx *db.Tx, p overdue.Pause) error {
	return tx.Exec(`INSERT INTO collection_pauses (account_id, ends_at, reason, started_at, started_by)
		VALUES ($1, $2, $3, $4, $5)
		ON CONFLICT (account_id) DO UPDATE SET ends_at = $2, reason = $3, started_at = $4, started_by = $5`,
		p.Account, p.Until, p.Reason, p.StartedAt, p.StartedBy)
}

// Active returns an account's own pause, if it has one that has not ended.
func Active(tx *db.Tx, account billing.AccountID, now time.Time) (overdue.Pause, bool, error) {
	return db.One(tx, columns, selectRows+` WHERE account_id = $1 AND ends_at > $2`, account, now)
}

// AllActive returns the pauses that have not ended. The pause for all accounts comes first.
func AllActive(tx *db.Tx, now time.Time) ([]overdue.Pause, error) {
	return db.All(tx, columns, selectRows+` WHERE ends_at > $1 ORDER BY account_id <> '', ends_at, account_id`, now)
}

func whereAccount(account billing.AccountID, column string) *db.Where {
	return new(db.Where).AndIf(account != "", column+` = ?`, account)
}

// CancelReleases clears the scheduled release dates at once, without waiting for each account's
// dunning. A resource is still kept until its date.
func CancelReleases(tx *db.Tx, account billing.AccountID) error {
	where := whereAccount(account, "account_id").And(`release_at IS NOT NULL`)
	if err := tx.Exec(`UPDATE resources SET release_at = NULL, release_warning = NULL,
		keep_until = CASE WHEN keep_until > release_at THEN keep_until ELSE release_at END`+where.String(),
		where.Args...); err != nil {
		return err
	}
	return tx.Exec(`UPDATE subscriptions SET release_at = NULL, release_warning = NULL`+where.String(), where.Args...)
}

// DropUnsentDunningNotices deletes the queued deliveries of notices that demand payment or name a release date.
func DropUnsentDunningNotices(tx *db.Tx, account billing.AccountID) error {
	where := whereAccount(account, "account_id").And(`id = deliveries.notice_id AND kind IN (?, ?, ?)`,
		notice.Overdue, notice.InvoiceDue, notice.ReleaseWarning)
	return tx.Exec(`DELETE FROM deliveries WHERE next_at IS NOT NULL AND sent_at IS NULL
		AND EXISTS (SELECT 1 FROM notices`+where.String()+`)`, where.Args...)
}

// Effect counts what a pause holds back.
func Effect(tx *db.Tx, p overdue.Pause) (effect overdue.PauseEffect, err error) {
	const held = `released_at IS NULL AND COALESCE(held_for_debt, held_for_expiry) IS NOT NULL`
	for _, c := range []struct {
		into  *int64
		table string
		where *db.Where
	}{
		{&effect.OverdueAccounts, "accounts", whereAccount(p.Account, "id").And(`overdue_since IS NOT NULL`)},
		{
			&effect.Expiring, "subscriptions",
			whereAccount(p.Account, "account_id").And(`state = 'active' AND expires_at < ?`, p.Until),
		},
		{&effect.Suspended, "resources", whereAccount(p.Account, "account_id").And(held)},
		{&effect.Releases, "resources", whereAccount(p.Account, "account_id").And(held + ` AND release_at IS NOT NULL`)},
	} {
		if *c.into, err = db.Value[int64](tx, `SELECT COUNT(*) FROM `+c.table+c.where.String(),
			c.where.Args...); err != nil {
			return effect, err
		}
	}
	effect.Pause = p
	return effect, nil
}
