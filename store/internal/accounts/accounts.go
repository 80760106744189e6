// Package accounts stores the customers.
package accounts

import (
	"cmp"
	"time"

	"meterbook/billing"
	"meterbook/billing/budget"
	"meterbook/billing/commitment"
	"meterbook/billing/coupon"
	"meterbook/billing/payment"
	"meterbook/store/db"
)

// Row is an account, with what only the store needs.
type Row struct {
	billing.Account
	Seq       int64
	DunningAt time.Time
	// UsageCheckAt is when its live usage must next be looked at, even if no event arrives.
	UsageCheckAt time.Time
	Budgets      []budget.Budget
	Card         payment.Card
	// UninvoicedSince is set while it may have something that no invoice holds.
	UninvoicedSince time.Time
	// RatesChangedAt is when its discount or tax rate last changed, if ever.
	RatesChangedAt time.Time
	// HasContracts says that it has redeemed a percentage or made a commitment. Only then does txn.Op.Account read Coupons
	// and Commitments, so that other accounts pay nothing for them.
	HasContracts bool
	Coupons      coupon.Discounts
	Commitments  []commitment.Commitment
}

// pausedUntil avoids IN, for which SQLite would build a temporary table that costs more than the rest of the query.
const pausedUntil = `(SELECT MAX(ends_at) FROM (SELECT ends_at FROM collection_pauses WHERE account_id = ''
	UNION ALL SELECT ends_at FROM collection_pauses WHERE account_id = accounts.id) pauses)`

const selectRows = `SELECT seq, id, name, email, currency, language, created_at, discount, tax, credit_limit, threshold,
	raised_limits, budgets, address, tax_id, uninvoiced_since, rates_changed_at, has_contracts,
	country, payment_days, tax_category, own_tax_category, past_due, carried, carried_until,
	rounding, restarted_at, ` + pausedUntil + `,
	cash, credit, low_mark, warned_low, warned_threshold, overdue_since, reminded_at, review_at, card,
	usage_check_at, closed_at, erased_at FROM accounts`

func columns(r *Row) []any {
	s := &r.Standing
	return []any{
		&r.Seq, &r.ID, &r.Name, &r.Email, &r.Currency, &r.Language, &r.CreatedAt,
		&r.Terms.Discount, &r.Terms.Tax, &r.CreditLimit, &r.Threshold, db.JSON(&r.Raised), db.JSON(&r.Budgets),
		&r.Address, &r.TaxID, &r.UninvoicedSince, &r.RatesChangedAt, &r.HasContracts,
		&r.Country, &r.PaymentDays, &r.Terms.TaxCategory, &r.TaxCategory,
		&r.Arrears.PastDue, &r.Arrears.Carried, &r.Arrears.CarriedUntil,
		&s.Rounding, &s.RestartedAt, &s.PausedUntil,
		&r.Cash, &r.Credit, &s.LowMark, &s.WarnedLow, &s.WarnedThreshold, &s.OverdueSince, &s.RemindedAt, &r.DunningAt,
		db.JSON(&r.Card), &r.UsageCheckAt, &r.ClosedAt, &r.ErasedAt,
	}
}

// Insert adds an account, and reports whether its id was free.
func Insert(tx *db.Tx, a billing.Account) (bool, error) {
	return tx.Changed(`INSERT INTO accounts (id, name, email, currency, language, created_at)
		VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT DO NOTHING`, a.ID, a.Name, a.Email, a.Currency, a.Language, a.CreatedAt)
}

// Get returns an account. In a write it also locks it: whoever changes an
// account's money, resources or usage holds this lock.
func Get(tx *db.Tx, id billing.AccountID) (Row, error) {
	rows, err := db.Lookup(tx, columns, selectRows+` WHERE id = $1`+tx.Locking(), id)
	if len(rows) == 0 {
		return Row{}, cmp.Or(err, billing.Missing("account", id))
	}
	return rows[0], err
}

// Lock keeps other writers from some accounts until the commit.
func Lock(tx *db.Tx, ids ...billing.AccountID) error {
	return db.LockRows(tx, "accounts", ids)
}

// SaveDetails writes the fields of an account that people edit.
func SaveDetails(tx *db.Tx, a billing.Account) error {
	return tx.Exec(`UPDATE accounts SET name = $2, email = $3, language = $4, discount = $5, tax = $6,
		credit_limit = $7, threshold = $8, raised_limits = $9, address = $10, tax_id = $11,
		country = $12, payment_days = $13, tax_category = $14, own_tax_category = $15 WHERE id = $1`,
		a.ID, a.Name, a.Email, a.Language, a.Terms.Discount, a.Terms.Tax, a.CreditLimit, a.Threshold, db.JSON(a.Raised),
		a.Address, a.TaxID, a.Country, a.PaymentDays, a.Terms.TaxCategory, a.TaxCategory)
}

// SaveStanding writes an account's balance and its dunning state.
func SaveStanding(tx *db.Tx, r Row) error {
	s := r.Standing
	return tx.Send(`UPDATE accounts SET cash = $2, credit = $3, low_mark = $4, warned_low = $5, warned_threshold = $6,
		overdue_since = $7, reminded_at = $8, review_at = $9, restarted_at = $10, usage_check_at = $11,
		past_due = $12, carried = $13, carried_until = $14 WHERE seq = $1`,
		r.Seq, r.Cash, r.Credit, s.LowMark, s.WarnedLow, s.WarnedThreshold, s.OverdueSince, s.RemindedAt, r.DunningAt,
		s.RestartedAt, r.UsageCheckAt, r.Arrears.PastDue, r.Arrears.Carried, r.Arrears.CarriedUntil)
}

// SaveRounding writes what rounding has taken from an account. It changes once a month, so SaveStanding leaves it out.
func SaveRounding(tx *db.Tx, r Row) error {
	return tx.Exec(`UPDATE accounts SET rounding = $2 WHERE seq = $1`, r.Seq, r.Standing.Rounding)
}

// Filter narrows a list of accounts. What is zero does not narrow it.
type Filter struct {
	Search  string // Part of an id, name or address.
	Overdue bool
}

// List returns a page of the accounts.
func List(tx *db.Tx, f Filter, p billing.Paging) (billing.Page[billing.Account], error) {
	where := new(db.Where).
		AndContains(`id || ' ' || name || ' ' || email`, f.Search).
		AndIf(f.Overdue, `overdue_since IS NOT NULL`)
	list := db.List[Row]{
		Select: selectRows, Columns: columns, Order: []string{"seq"},
		Key: func(r Row) []int64 { return []int64{r.Seq} },
	}
	page, err := list.Page(tx, where, p)
	return billing.MapPage(page, func(r Row) billing.Account { return r.Account }), err
}

// SaveBudgets writes all of an account's budgets, and has its usage checked against them.
func SaveBudgets(tx *db.Tx, r Row, now time.Time) error {
	r.RequestUsageCheck(now)
	return tx.Exec(`UPDATE accounts SET budgets = $2, has_stop_budget = $3, usage_check_at = $4 WHERE seq = $1`,
		r.Seq, db.JSON(r.Budgets), budget.AnyStops(r.Budgets), r.UsageCheckAt)
}

// Count returns how many accounts there are.
func Count(tx *db.Tx) (int64, error) { return db.Value[int64](tx, `SELECT COUNT(*) FROM accounts`) }
