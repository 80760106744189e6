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
	// withOlder is what remains of the invoice and of those before it.
	withOlder = `(v.invoiced_through - a.paid)`
	// A remainder that is no more than the rounding of its invoices is left for the next one.
	hasRemainder = `v.amount > 0 AND v.invoiced_through > a.paid + a.rounding`
	remainder    = `CASE WHEN ` + withOlder + ` < v.amount THEN ` + withOlder + ` ELSE v.amount END`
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

// AddReceivable records the total and the due date of an account's invoice that has just been inserted. A credit note
// counts as a payment.
func AddReceivable(tx *db.Tx, v invoice.Invoice) error {
	if v.Total() < 0 {
		if err := tx.Exec(`UPDATE accounts SET paid = paid - $2 WHERE id = $1`, v.Account, v.Total()); err != nil {
			return err
		}
	}
	return tx.Exec(`UPDATE invoices SET amount = $2, payment_days = $3, due_at = $4,
		invoiced_through = $5 + (SELECT MAX(invoiced_through) FROM invoices WHERE account_id = $1)
		WHERE id = (SELECT MAX(id) FROM invoices WHERE account_id = $1)`,
		v.Account, v.Total(), v.PaymentDays, v.DueAt, max(v.Total(), 0))
}

// Receivable returns what remains to be paid of an invoice at a time.
func Receivable(tx *db.Tx, id billing.InvoiceID, now time.Time) (invoice.Receivable, error) {
	where := new(db.Where).And(`v.id = ?`, id)
	query := `SELECT ` + where.Bind(status, now) + `, ` + amountDue + `, ` + payBy + withAccounts + where.String()
	r, _, err := db.One(tx, func(r *invoice.Receivable) []any { return []any{&r.Status, &r.AmountDue, &r.PayBy} },
		query, where.Args...)
	return r, err
}

// Unpaid returns an account's invoices that have a due date and a remainder, whatever its balance is.
func Unpaid(tx *db.Tx, account billing.AccountID) (overdue.UnpaidInvoices, error) {
	return db.All(tx, func(v *overdue.UnpaidInvoice) []any {
		return []any{&v.ID, &v.IssuedAt, &v.PayBy, &v.AmountDue, &v.WithOlder}
	}, `SELECT v.id, v.issued_at, `+deadline+`, `+remainder+`, `+withOlder+withAccounts+`
		WHERE a.id = $1 AND `+hasRemainder+` AND `+deadline+` IS NOT NULL ORDER BY v.invoiced_through`, account)
}

// RunningTotal is an invoice's total, and that of the account's positive invoices as far as itself.
type RunningTotal struct{ Amount, Through money.Amount }

// RunningTotals returns the stored totals of an account's invoices, oldest first, and what counts toward them.
func RunningTotals(tx *db.Tx, account billing.AccountID) (totals []RunningTotal, paid money.Amount, err error) {
	totals, err = db.All(tx, func(t *RunningTotal) []any { return []any{&t.Amount, &t.Through} },
		`SELECT amount, invoiced_through FROM invoices WHERE account_id = $1 ORDER BY id`, account)
	if err != nil {
		return nil, 0, err
	}
	paid, err = db.Value[money.Amount](tx, `SELECT paid FROM accounts WHERE id = $1`, account)
	return totals, paid, err
}
