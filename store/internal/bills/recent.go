package bills

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/money"
	"meterbook/store/db"
)

// Recent is what an account's periods of a product have cost, from a start on.
type Recent struct {
	Product billing.ProductID
	Since   time.Time
	Periods int64 // Those that have a bill.
	sum     db.Sum
}

// LoadRecent adds up the bills of a product's periods from a start on.
func LoadRecent(tx *db.Tx, account billing.AccountID, product billing.ProductID, since time.Time) (r Recent, err error) {
	// As an expression, the product cannot lead to the index of revisions, which lacks the totals.
	found, err := db.Lookup(tx, func(r *Recent) []any { return []any{&r.Periods, &r.sum.Units, &r.sum.Millionths} },
		`SELECT COUNT(*) FILTER (WHERE revision = 0), `+db.SumOf("total")+` FROM bills
		WHERE account_id = $1 AND CAST(product AS TEXT) = $2 AND period_start >= $3 GROUP BY account_id`,
		account, product, since)
	if len(found) > 0 {
		r = found[0]
	}
	r.Product, r.Since = product, since
	return r, err
}

// Add counts a new bill, if it is of one of the periods.
func (r *Recent) Add(b bill.Summary) {
	if b.Product != r.Product || b.Period.Start.Before(r.Since) {
		return
	}
	if b.Revision == 0 {
		r.Periods++
	}
	r.sum.Units += int64(b.Total / money.Unit)
	r.sum.Millionths += int64(b.Total % money.Unit)
}

// Total returns what the periods have cost.
func (r *Recent) Total() money.Amount { return r.sum.Amount() }
