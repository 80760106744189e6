package invoices

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/invoice"
	"meterbook/billing/money"
	"meterbook/billing/overdue"
	"meterbook/store/db"
)

// What is due on the invoice v of the account a. Nothing of it is stored, so no payment can leave it out of date.
const (
	withAccounts = ` FROM invoices v JOIN accounts a ON a.id = v.account_id`
	// withOlder is what remains of the invoice and of those before it, and is clamped so that it cannot overflow.
	unitsLeft = `(v.invoiced_units - a.paid_units)`
	withOlder = `(CASE WHEN ` + unitsLeft + ` < -9000000000000 THEN -1 WHEN ` + unitsLeft + ` > 9000000000000
		THEN 9000000000000000000 ELSE ` + unitsLeft + ` * 1000000 + v.invoiced_millionths - a.paid_millionths END)`
	// A remainder that is no more than the rounding of its invoices is left for the next one.
	hasRemainder = `v.amount > 0 AND ` + withOlder + ` > a.rounding`
	remainder    = `CASE WHEN ` + withOlder + ` < v.amount THEN ` + withOlder + ` ELSE v.amount END`
	// An opening debt counts as a negative payment, so the paid total is below zero until it is paid.
	openingDebt = `CASE WHEN ABS(paid_units) > 9000000000000 THEN 0 ELSE -paid_units * 1000000 - paid_millionths END`
	// An invoice from before the account had payment terms gets today's.
	deadline = `CASE WHEN v.payment_days > 0 THEN v.due_at
		WHEN a.payment_days > 0 THEN v.issued_at + a.payment_days * CAST(86400000000 AS BIGINT) END`

	// A refund that is not invoiced yet leaves a remainder, but an account that owes no more than its rounding has
	// nothing to pay.
	isUnpaid  = `(a.cash < 0 AND a.cash + a.rounding < 0 AND ` + hasRemainder + `)`
	amountDue = `CASE WHEN ` + isUnpaid + ` THEN ` + remainder + ` ELSE 0 END`
	payBy     = `CASE WHEN ` + isUnpaid + ` THEN ` + deadline + ` END`
	// status takes the time as its argument.
	status = `CASE WHEN NOT ` + isUnpaid + ` THEN 'paid'
		WHEN COALESCE(` + deadline + ` <= ?, a.overdue_since IS NOT NULL) THEN 'overdue' ELSE 'open' END`
)

// SetDueWhenIssued records what was due on an invoice that has just been inserted.
func SetDueWhenIssued(tx *db.Tx, id billing.InvoiceID, due money.Amount) error {
	if due == 0 {
		return nil
	}
	return tx.Exec(`UPDATE invoices SET due_when_issued = $2 WHERE id = $1`, id, due)
}

// Receivable returns what remains to be paid of an invoice at a time.
func Receivable(tx *db.Tx, id billing.InvoiceID, now time.Time) (invoice.Receivable, error) {
	where := new(db.Where).And(`v.id = ?`, id)
	query := `SELECT ` + where.Bind(status, now) + `, ` + amountDue + `, ` + payBy + withAccounts + where.String()
	r, _, err := db.One(tx, func(r *invoice.Receivable) []any { return []any{&r.Status, &r.AmountDue, &r.PayBy} },
		query, where.Args...)
	return r, err
}

// Unpaid returns an account's invoices that have a due date and a remainder, whatever its balance is. What
// remains of an opening debt comes first, as an invoice without an id that was due on its issue, and so has no reminder.
func Unpaid(tx *db.Tx, account billing.AccountID) (overdue.UnpaidInvoices, error) {
	return db.All(tx, func(v *overdue.UnpaidInvoice) []any {
		return []any{&v.ID, &v.IssuedAt, &v.PayBy, &v.AmountDue, &v.WithOlder}
	}, `SELECT v.id, v.issued_at, `+deadline+`, `+remainder+`, `+withOlder+withAccounts+`
		WHERE a.id = $1 AND `+hasRemainder+` AND `+deadline+` IS NOT NULL
		UNION ALL SELECT 0, opening_due_at, opening_due_at, `+openingDebt+`, `+openingDebt+` FROM accounts
		WHERE id = $1 AND opening_due_at IS NOT NULL AND `+openingDebt+` > rounding
		ORDER BY 1`, account)
}

// RunningTotal is an invoice's total, and that of the account's positive invoices as far as itself.
type RunningTotal struct {
	Amount  money.Amount
	Through db.Sum
}

// RunningTotals returns the stored totals of an account's invoices, oldest first, and what counts toward them.
func RunningTotals(tx *db.Tx, account billing.AccountID) (totals []RunningTotal, paid db.Sum, err error) {
	totals, err = db.All(tx, func(t *RunningTotal) []any { return []any{&t.Amount, &t.Through.Units, &t.Through.Millionths} },
		`SELECT amount, invoiced_units, invoiced_millionths FROM invoices WHERE account_id = $1 ORDER BY id`, account)
	if err != nil {
		return nil, paid, err
	}
	paid, _, err = db.One(tx, func(s *db.Sum) []any { return []any{&s.Units, &s.Millionths} },
		`SELECT paid_units, paid_millionths FROM accounts WHERE id = $1`, account)
	return totals, paid, err
}
