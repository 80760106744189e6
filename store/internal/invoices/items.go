package invoices

import (
	"cmp"
	"math"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/invoice"
	"meterbook/billing/subscription"
	"meterbook/store/db"
)

// Both queries have the same columns. Only a bill for nothing has no entry.
const (
	selectPosted = `SELECT e.id, e.kind, e.at, e.cash + e.credit, e.balance, e.bill_id, e.order_id,
		COALESCE(b.product, o.product), COALESCE(b.version, o.version), COALESCE(b.period_start, o.covers_start),
		COALESCE(b.period_end, o.covers_end), e.revenue, e.tax, b.tax_rate, o.working
		FROM entries e LEFT JOIN bills b ON b.id = e.bill_id LEFT JOIN orders o ON o.id = e.order_id
		WHERE e.account_id = $1 AND e.id > $2 AND e.id <= $3 ORDER BY e.id`
	selectFreeBills = `SELECT 0, CASE WHEN revision = 0 THEN 'bill' ELSE 'adjustment' END, issued_at, 0, 0, id, 0,
		product, version, period_start, period_end, 0, 0, tax_rate, NULL
		FROM bills b WHERE account_id = $1 AND total = 0 AND issued_at >= $2 AND issued_at < $3
		AND NOT EXISTS (SELECT 1 FROM entries e WHERE e.bill_id = b.id) ORDER BY issued_at, id`
)

type itemRow struct {
	invoice.Item
	working subscription.Working
}

func itemColumns(r *itemRow) []any {
	return []any{
		&r.Entry, &r.Kind, &r.At, &r.Amount, &r.Balance, &r.Bill, &r.Order,
		&r.Product, &r.Version, &r.Covers.Start, &r.Covers.End, &r.Net, &r.Tax, &r.Rate, db.JSON(&r.working),
	}
}

// ledgerRange is a range of an account's ledger entries, and the period in which to look for bills that have no entry.
type ledgerRange struct {
	account     billing.AccountID
	after, last billing.EntryID
	period      calendar.Period
}

func (s ledgerRange) items(tx *db.Tx) (items []invoice.Item, err error) {
	keep := func(r itemRow) error {
		if r.Order != 0 {
			r.Rate = r.working.Terms.Tax
			r.RefundNet, r.RefundTax = r.working.RefundedTax-r.working.Refunded, -r.working.RefundedTax
		}
		items = append(items, r.Item)
		return nil
	}
	if err := db.Each(tx, itemColumns, keep, selectPosted, s.account, s.after, s.last); err != nil {
		return nil, err
	}
	err = db.Each(tx, itemColumns, keep, selectFreeBills, s.account, s.period.Start, s.period.End)
	return items, err
}

// Items returns what an account's month holds, given the last entry of the
// invoice before. The ledger is cut at one place, so an entry that a slow clock
// dates in an invoiced month is on the next invoice, and never on none.
func Items(tx *db.Tx, account billing.AccountID, after billing.EntryID, month calendar.Period) ([]invoice.Item, error) {
	beyond, err := db.Value[billing.EntryID](tx,
		`SELECT id FROM entries WHERE account_id = $1 AND id > $2 AND at >= $3 ORDER BY id LIMIT 1`,
		account, after, month.End)
	if err != nil {
		return nil, err
	}
	return ledgerRange{account, after, cmp.Or(beyond, math.MaxInt64) - 1, month}.items(tx)
}

// ItemsOf returns what an issued invoice holds.
func ItemsOf(tx *db.Tx, v invoice.Invoice) ([]invoice.Item, error) {
	return ledgerRange{v.Account, v.AfterEntry, v.LastEntry, v.Period}.items(tx)
}

// FirstAfter returns the time of an account's first item after an invoice, which may be blank, or the zero time.
func FirstAfter(tx *db.Tx, account billing.AccountID, v invoice.Invoice) (time.Time, error) {
	times, _, err := db.One(tx, func(t *[2]time.Time) []any { return []any{&t[0], &t[1]} }, `SELECT
		(SELECT at FROM entries WHERE account_id = $1 AND id > $2 ORDER BY id LIMIT 1),
		(SELECT MIN(issued_at) FROM bills WHERE account_id = $1 AND total = 0 AND issued_at >= $3)`,
		account, v.LastEntry, v.Period.End.UnixMicro())
	return calendar.Soonest(times[:]...), err
}
