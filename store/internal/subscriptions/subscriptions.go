// Package subscriptions stores the subscriptions and their orders.
package subscriptions

import (
	"cmp"
	"time"

	"meterbook/billing"
	"meterbook/billing/subscription"
	"meterbook/store/db"
)

type row struct {
	subscription.Subscription
	seq int64
}

var rows = db.List[row]{
	Select: `SELECT seq, id, account_id, product, plan, region, units, unit_price, state, created_at, expires_at, paid,
		renewal, renewal_months, handled_at, locked_at, release_at, release_warning, trial_ends_at, next_plan, next_units,
		CASE WHEN failed_for = expires_at THEN failures END, CASE WHEN failed_for = expires_at THEN failed_at END
		FROM subscriptions`,
	Columns: func(s *row) []any {
		return []any{
			&s.seq, &s.ID, &s.Account, &s.Product, &s.Plan, &s.Region, &s.Units, &s.UnitPrice, &s.State, &s.CreatedAt,
			&s.ExpiresAt, db.JSON(&s.Paid),
			&s.Renewal, &s.RenewalMonths, &s.Handled, &s.LockedAt, &s.Release.At, &s.Release.Warning, &s.TrialEndsAt,
			&s.Scheduled.Plan, &s.Scheduled.Units, &s.Failures.Count, &s.Failures.LastAt,
		}
	},
	Order: []string{"expires_at", "seq"},
	Key:   func(s row) []int64 { return []int64{s.ExpiresAt.UnixMicro(), s.seq} },
}

// Insert adds a subscription, and reports whether its id was free.
func Insert(tx *db.Tx, s subscription.Subscription) (bool, error) {
	return tx.Changed(`INSERT INTO subscriptions
		(id, account_id, product, plan, region, units, unit_price, state, created_at, expires_at, paid, renewal,
		renewal_months, handled_at, trial_ends_at, revision)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, `+nextRevision+`)
		ON CONFLICT DO NOTHING`,
		s.ID, s.Account, s.Product, s.Plan, s.Region, s.Units, s.UnitPrice, s.State, s.CreatedAt, s.ExpiresAt,
		db.JSON(s.Paid), s.Renewal, s.RenewalMonths, s.Handled, s.TrialEndsAt)
}

// Save writes the fields of a subscription that can change.
func Save(tx *db.Tx, s subscription.Subscription) error {
	return tx.Exec(`UPDATE subscriptions SET plan = $2, units = $3, unit_price = $4, state = $5, expires_at = $6,
		paid = $7, trial_ends_at = $14, next_plan = $15, next_units = $16, revision = `+nextRevision+`,
		renewal = $8, renewal_months = $9, handled_at = $10, locked_at = $11, release_at = $12, release_warning = $13
		WHERE id = $1`,
		s.ID, s.Plan, s.Units, s.UnitPrice, s.State, s.ExpiresAt, db.JSON(s.Paid),
		s.Renewal, s.RenewalMonths, s.Handled, s.LockedAt, s.Release.At, db.Null(s.Release.Warning),
		s.TrialEndsAt, s.Scheduled.Plan, s.Scheduled.Units)
}

// Get returns a subscription.
func Get(tx *db.Tx, id billing.SubscriptionID) (subscription.Subscription, error) {
	r, found, err := db.One(tx, rows.Columns, rows.Select+` WHERE id = $1`, id)
	if err == nil && !found {
		err = billing.Missing("subscription", id)
	}
	subs := []subscription.Subscription{r.Subscription}
	err = cmp.Or(err, recoverPrices(tx, subs))
	return subs[0], err
}

// Filter narrows a list of subscriptions. What is zero does not narrow it.
type Filter struct {
	Account   billing.AccountID
	Product   billing.ProductID
	Live      bool // Not released.
	Released  bool
	Failing   bool // An attempt to renew its present term has failed.
	Trial     bool // It has used up Account's trial: it began with one, or was imported.
	Renewal   subscription.Mode
	ExpiresBy time.Time
}

func (f Filter) where() *db.Where {
	return new(db.Where).
		AndIf(f.Account != "", `account_id = ?`, f.Account).
		AndIf(f.Product != "", `product = ?`, f.Product).
		AndIf(f.Live, `state <> 'released'`). // Spelt out, or no partial index would serve it.
		AndIf(f.Failing, `failed_for = expires_at`).
		AndIf(f.Trial, `(trial_ends_at IS NOT NULL OR id IN
			(SELECT id FROM imported_records WHERE account_id = ? AND kind = 'subscription'))`, f.Account).
		AndIf(f.Released, `state = ?`, subscription.Released).
		AndIf(f.Renewal != "", `renewal = ?`, f.Renewal).
		AndIf(!f.ExpiresBy.IsZero(), `expires_at <= ?`, f.ExpiresBy)
}

// All returns the subscriptions that match a filter, soonest expiry first.
func All(tx *db.Tx, f Filter) ([]subscription.Subscription, error) {
	var all []subscription.Subscription
	where := f.where()
	err := db.Each(tx, rows.Columns, func(r row) error {
		all = append(all, r.Subscription)
		return nil
	},
		rows.Select+where.String()+` ORDER BY expires_at, seq`, where.Args...)
	if err != nil {
		return nil, err
	}
	return all, recoverPrices(tx, all)
}

// Count counts the subscriptions that match a filter.
func Count(tx *db.Tx, f Filter) (int64, error) {
	where := f.where()
	return db.Value[int64](tx, `SELECT COUNT(*) FROM subscriptions`+where.String(), where.Args...)
}

// List returns a page of the subscriptions that match a filter, soonest expiry first.
func List(tx *db.Tx, f Filter, p billing.Paging) (billing.Page[subscription.Subscription], error) {
	page, err := rows.Page(tx, f.where(), p)
	subs := billing.MapPage(page, func(r row) subscription.Subscription { return r.Subscription })
	return subs, cmp.Or(err, recoverPrices(tx, subs.Items))
}

// RecordRenewalFailure counts an attempt that could not renew the present term. A renewal
// moves the expiry, and so starts the count again.
func RecordRenewalFailure(tx *db.Tx, id billing.SubscriptionID, now time.Time) error {
	return tx.Exec(`UPDATE subscriptions SET failures = CASE WHEN failed_for = expires_at THEN failures + 1 ELSE 1 END,
		failed_for = expires_at, failed_at = $2 WHERE id = $1`, id, now)
}
