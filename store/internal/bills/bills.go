// Package bills stores the bills, with their calculations.
package bills

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/money"
	"meterbook/store/db"
)

// Insert adds a bill and sets its id. A period's revision is unique, which is
// what makes settlement happen once.
func Insert(tx *db.Tx, b *bill.Bill, d Details) (err error) {
	if b.ID, err = db.Insert[billing.BillID](tx, "bills", `account_id, product, version, period_start, period_end,
		revision, adjusts, total, tax, issued_at, reason, tax_rate, rerated_by`,
		b.Account, b.Product, b.Version, b.Period.Start, b.Period.End, b.Revision, db.Null(b.Adjusts), b.Total, b.Tax,
		b.IssuedAt, b.Reason, b.Statement.Terms.Tax, b.ReratedBy); err != nil {
		return err
	}
	for i, p := range d.parts {
		if err := tx.Send(`INSERT INTO bill_parts
			(account_id, period_start, bill_id, position, product, resource_id, plan, region, charge, by_value, amount)
			VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11)`,
			b.Account, b.Period.Start, b.ID, i, b.Product, p.Resource, p.Plan, p.Region, p.Charge, p.By,
			p.Amount); err != nil {
			return err
		}
	}
	return tx.Send(`INSERT INTO bill_workings (bill_id, basis, changes, statement) VALUES ($1, $2, $3, $4)`,
		b.ID, d.basis, d.changes, d.statement)
}

// Reserve makes it quicker to insert a number of bills, whose accounts must be locked.
func Reserve(tx *db.Tx, count int) error { return tx.ReserveIDs("bills", count) }

var summaries = db.List[bill.Summary]{
	Select: `SELECT b.id, b.account_id, b.product, b.version, b.period_start, b.period_end, b.revision, b.adjusts,
		b.total, b.tax, d.amount, b.issued_at, b.reason, b.rerated_by FROM bills b LEFT JOIN debts d ON d.bill_id = b.id`,
	Columns: func(s *bill.Summary) []any {
		return []any{
			&s.ID, &s.Account, &s.Product, &s.Version, &s.Period.Start, &s.Period.End, &s.Revision, &s.Adjusts,
			&s.Total, &s.Tax, &s.Unpaid, &s.IssuedAt, &s.Reason, &s.ReratedBy,
		}
	},
	Order: []string{"b.period_start", "b.id"},
	Key:   func(s bill.Summary) []int64 { return []int64{s.Period.Start.UnixMicro(), int64(s.ID)} },
}

// Get returns a bill without its lines.
func Get(tx *db.Tx, id billing.BillID) (bill.Summary, bool, error) {
	return db.One(tx, summaries.Columns, summaries.Select+` WHERE b.id = $1`, id)
}

// OfPeriod returns a period's first bill and its adjustments, in order.
func OfPeriod(tx *db.Tx, account billing.AccountID, product billing.ProductID, start time.Time) ([]bill.Summary, error) {
	return db.Lookup(tx, summaries.Columns,
		summaries.Select+` WHERE b.account_id = $1 AND b.product = $2 AND b.period_start = $3 ORDER BY b.revision`,
		account, product, start)
}

// Latest loads the last of a period's bills, and lists them all. If there are none, latest has only its account set.
func Latest(
	tx *db.Tx, account billing.AccountID, product billing.ProductID, start time.Time,
) (latest bill.Bill, all []bill.Summary, err error) {
	latest.Account = account
	if all, err = OfPeriod(tx, account, product, start); len(all) > 0 && err == nil {
		latest, err = Load(tx, all[len(all)-1])
	}
	return latest, all, err
}

// Periods returns the start of each period for which an account has a bill of a product.
func Periods(tx *db.Tx, account billing.AccountID, product billing.ProductID) ([]time.Time, error) {
	return db.Values[time.Time](tx, `SELECT DISTINCT period_start FROM bills WHERE account_id = $1 AND product = $2`,
		account, product)
}

// PartsTotal adds up a bill's parts.
func PartsTotal(tx *db.Tx, s bill.Summary) (money.Amount, error) {
	return db.Value[money.Amount](tx,
		`SELECT CAST(SUM(amount) AS BIGINT) FROM bill_parts WHERE account_id = $1 AND period_start = $2 AND bill_id = $3`,
		s.Account, s.Period.Start, s.ID)
}

// List returns a page of an account's bills, in the order of their periods.
func List(tx *db.Tx, account billing.AccountID, f bill.Filter, p billing.Paging) (billing.Page[bill.Summary], error) {
	return summaries.Page(tx, where(account, f), p)
}

// Sum counts and adds up an account's bills that match a filter.
func Sum(tx *db.Tx, account billing.AccountID, f bill.Filter) (bill.Sum, error) {
	w := where(account, f)
	var total db.Sum
	columns := func(s *bill.Sum) []any { return []any{&s.Bills, &total.Units, &total.Millionths, &s.Unpaid} }
	sum, _, err := db.One(tx, columns,
		`SELECT COUNT(*), `+db.SumOf("b.total")+`, CAST(SUM(d.amount) AS BIGINT)
		FROM bills b LEFT JOIN debts d ON d.bill_id = b.id`+w.String(), w.Args...)
	sum.Total = total.Amount()
	return sum, err
}

func where(account billing.AccountID, f bill.Filter) *db.Where {
	const hasPart = `EXISTS (SELECT 1 FROM bill_parts p WHERE p.account_id = b.account_id
		AND p.period_start = b.period_start AND p.bill_id = b.id`
	return new(db.Where).And(`b.account_id = ?`, account).
		AndIf(f.Product != "", `b.product = ?`, f.Product).
		AndIf(f.Plan != "", hasPart+` AND p.plan = ?)`, f.Plan).
		AndIf(f.Resource != "", hasPart+` AND p.resource_id = ?)`, f.Resource).
		AndIf(!f.Span.Start.IsZero(), `b.period_end > ?`, f.Span.Start).
		AndIf(!f.Span.Start.IsZero(), `b.period_start > ?`, f.Span.Start.Add(-longestPeriod)).
		AndIf(!f.Span.End.IsZero(), `b.period_start < ?`, f.Span.End).
		AndIf(f.Status == bill.Paid, `d.bill_id IS NULL`).
		AndIf(f.Status == bill.Unpaid, `d.bill_id IS NOT NULL`)
}

// longestPeriod lets a filter on a period's end use the index on its start.
const longestPeriod = 32 * 24 * time.Hour

// Spending returns what each of an account's periods from a start on has cost.
func Spending(tx *db.Tx, account billing.AccountID, start time.Time) ([]bill.Spend, error) {
	return db.All(tx, func(s *bill.Spend) []any { return []any{&s.Product, &s.Period.Start, &s.Period.End, &s.Amount} },
		`SELECT product, period_start, period_end, total FROM bills WHERE account_id = $1 AND period_start >= $2`,
		account, start)
}
