package invoices

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/invoice"
	"meterbook/store/db"
)

// What is due on the invoice v of the account a. Nothing of it is stored, so no payment can leave it out of date.
const (
	withAccounts = ` FROM invoices v JOIN accounts a ON a.id = v.account_id`
	// unpaidThrough is what remains of the invoice and of those before it.
	unpaidThrough = `(v.invoiced_through - a.paid)`
	isUnpaid      = `(a.cash < 0 AND v.amount > 0 AND ` + unpaidThrough + ` > 0)`
	amountDue     = `CASE WHEN NOT ` + isUnpaid + ` THEN 0 WHEN ` + unpaidThrough + ` < v.amount THEN ` + unpaidThrough +
		` ELSE v.amount END`
	payBy = `CASE WHEN NOT ` + isUnpaid + ` THEN NULL WHEN v.payment_days > 0 THEN v.due_at
		WHEN a.payment_days > 0 THEN v.issued_at + a.payment_days * CAST(86400000000 AS BIGINT) END`
	// status takes the time as its argument.
	status = `CASE WHEN NOT ` + isUnpaid + ` THEN 'paid'
		WHEN COALESCE(` + payBy + ` <= ?, a.overdue_since IS NOT NULL) THEN 'overdue' ELSE 'open' END`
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
