// Package reratings stores how far the re-rating after each corrected edition has got.
package reratings

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/rerating"
	"meterbook/store/db"
)

// Insert adds a run.
func Insert(tx *db.Tx, r rerating.Run) error {
	return tx.Exec(`INSERT INTO reratings (product, version, archived_through, after_account) VALUES ($1, $2, $3, '')`,
		r.Product, r.Version, r.ArchivedThrough)
}

// Save writes a run's progress.
func Save(tx *db.Tx, r rerating.Run) error {
	return tx.Exec(`UPDATE reratings SET after_account = $3, finished_at = $4 WHERE product = $1 AND version = $2`,
		r.Product, r.Version, r.After, r.FinishedAt)
}

const selectRuns = `SELECT product, version, archived_through, after_account, finished_at FROM reratings`

func runColumns(r *rerating.Run) []any {
	return []any{&r.Product, &r.Version, &r.ArchivedThrough, &r.After, &r.FinishedAt}
}

// OfProduct returns a product's runs, oldest first.
func OfProduct(tx *db.Tx, product billing.ProductID) ([]rerating.Run, error) {
	return db.All(tx, runColumns, selectRuns+` WHERE product = $1 ORDER BY version`, product)
}

// Next returns the run to work on, which is some product's oldest unfinished one. In a write it also locks it.
func Next(tx *db.Tx) (r rerating.Run, found bool, err error) {
	return db.One(tx, runColumns, selectRuns+` WHERE finished_at IS NULL ORDER BY version, product LIMIT 1`+tx.Locking())
}

// remaining selects the accounts that a run has not reached.
const remaining = ` FROM accounts a WHERE a.id > $2
	AND (EXISTS (SELECT 1 FROM resources r WHERE r.account_id = a.id AND r.product = $1)
	OR EXISTS (SELECT 1 FROM bills b WHERE b.account_id = a.id AND b.product = $1))`

// NextAccounts returns up to limit of the accounts that a run has not reached, in order.
func NextAccounts(tx *db.Tx, r rerating.Run, limit int) ([]billing.AccountID, error) {
	return db.Values[billing.AccountID](tx, `SELECT a.id`+remaining+` ORDER BY a.id LIMIT $3`, r.Product, r.After, limit)
}

// AddAccount records that an account's periods have been queued.
func AddAccount(tx *db.Tx, r rerating.Run, account billing.AccountID, now, archivedThrough time.Time) error {
	return tx.Send(`INSERT INTO rerated_accounts (account_id, product, version, queued_at, archived_through)
		VALUES ($1, $2, $3, $4, $5)`, account, r.Product, r.Version, now, archivedThrough)
}

// Queued is an account whose periods have been queued, and which the run has not finished.
type Queued struct {
	Account billing.AccountID
	// Settled says that none of those periods is left, except any that have failed.
	Settled bool
}

// QueuedAccounts returns the accounts that a run is working on.
func QueuedAccounts(tx *db.Tx, r rerating.Run) ([]Queued, error) {
	return db.All(tx, func(q *Queued) []any { return []any{&q.Account, &q.Settled} },
		`SELECT account_id, NOT EXISTS (SELECT 1 FROM due_periods d
			WHERE d.account_id = a.account_id AND d.product = a.product AND d.due_at <= a.queued_at)
		FROM rerated_accounts a WHERE product = $1 AND version = $2 AND net_change IS NULL`, r.Product, r.Version)
}

// FinishAccount records what the bills that a run has caused an account add up to, and returns that.
func FinishAccount(tx *db.Tx, r rerating.Run, account billing.AccountID) (money.Amount, error) {
	sum, _, err := db.One(tx, func(s *db.Sum) []any { return []any{&s.Units, &s.Millionths} },
		`SELECT `+db.SumOf("total")+` FROM bills WHERE account_id = $1 AND product = $2 AND rerated_by = $3`,
		account, r.Product, r.Version)
	if err != nil {
		return 0, err
	}
	return sum.Amount(), tx.Send(`UPDATE rerated_accounts SET net_change = $4
		WHERE account_id = $1 AND product = $2 AND version = $3`, account, r.Product, r.Version, sum.Amount())
}

// Passes returns where an account stands in each of a product's runs.
func Passes(tx *db.Tx, account billing.AccountID, product billing.ProductID) (rerating.Passes, error) {
	columns := func(p *rerating.Pass) []any { return []any{&p.Version, &p.QueuedAt, &p.Done, &p.ArchivedThrough} }
	return db.Lookup(tx, columns, `SELECT r.version, p.queued_at, r.finished_at IS NOT NULL OR p.net_change IS NOT NULL,
		COALESCE(p.archived_through, r.archived_through) FROM accounts a JOIN reratings r ON r.product = $2
		LEFT JOIN rerated_accounts p ON p.account_id = a.id AND p.product = r.product AND p.version = r.version
		WHERE a.id = $1 ORDER BY r.version`, account, product)
}

// ProgressOf counts a run's accounts, and adds up their changes.
func ProgressOf(tx *db.Tx, r rerating.Run) (p rerating.Progress, err error) {
	const reached = ` FROM rerated_accounts WHERE product = $1 AND version = $2`
	columns := func(p *rerating.Progress) []any { return []any{&p.Accounts, &p.Done} }
	if p, _, err = db.One(tx, columns, `SELECT COUNT(*), COUNT(net_change)`+reached, r.Product, r.Version); err != nil {
		return p, err
	}
	p.Run = r
	total := func(condition string) (rerating.Total, error) {
		var sum db.Sum
		count, _, err := db.One(tx, func(count *int64) []any { return []any{count, &sum.Units, &sum.Millionths} },
			`SELECT COUNT(*), `+db.SumOf("net_change")+reached+` AND `+condition, r.Product, r.Version)
		return rerating.Total{Accounts: count, Amount: sum.Amount()}, err
	}
	if p.Charged, err = total(`net_change > 0`); err != nil {
		return p, err
	}
	if p.Refunded, err = total(`net_change < 0`); err != nil || !r.FinishedAt.IsZero() {
		return p, err
	}
	left, err := db.Value[int64](tx, `SELECT COUNT(*)`+remaining, r.Product, r.After)
	p.Accounts += left
	return p, err
}
