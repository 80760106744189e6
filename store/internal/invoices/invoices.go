// Package invoices stores the invoices, and finds what they hold.
package invoices

import (
	"meterbook/billing"
	"meterbook/billing/invoice"
	"meterbook/billing/money"
	"meterbook/store/db"
)

// NextID returns the number of the next invoice. Its transaction must be the only writer.
func NextID(tx *db.Tx) (billing.InvoiceID, error) {
	last, err := tx.HighestID("invoices")
	return billing.InvoiceID(last + 1), err
}

// Insert adds an invoice under a number from NextID, with its terms and the account's running total.
func Insert(tx *db.Tx, v invoice.Invoice) error {
	invoiced := max(v.Collectable(), 0)
	return tx.Exec(`INSERT INTO invoices (`+fields+`, amount, payment_days, due_at, invoiced_units, invoiced_millionths)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17,
		(SELECT COALESCE(MAX(invoiced_units), 0) + $18 FROM invoices WHERE account_id = $2),
		(SELECT COALESCE(MAX(invoiced_millionths), 0) + $19 FROM invoices WHERE account_id = $2))`,
		v.ID, v.Account, v.Currency, v.Zone, v.Period.Start, v.Period.End, v.IssuedAt,
		v.AfterEntry, v.LastEntry, v.Opening, v.Closing, db.JSON(v.Parties), db.JSON(v.Sums), db.JSON(v.Cutoff),
		v.Total(), v.PaymentDays, v.DueAt, invoiced/money.Unit, invoiced%money.Unit)
}

const fields = `id, account_id, currency, zone, period_start, period_end, issued_at,
	after_entry, last_entry, opening, closing, parties, sums, cutoff`

var list = db.List[invoice.Invoice]{
	Select: `SELECT payment_days, due_at, due_when_issued, ` + fields + `, ` + missingSeller + ` FROM invoices`,
	Columns: func(v *invoice.Invoice) []any {
		return []any{
			&v.PaymentDays, &v.DueAt, &v.DueWhenIssued,
			&v.ID, &v.Account, &v.Currency, &v.Zone, &v.Period.Start, &v.Period.End, &v.IssuedAt,
			&v.AfterEntry, &v.LastEntry, &v.Opening, &v.Closing, db.JSON(&v.Parties), db.JSON(&v.Sums),
			db.JSON(&v.Cutoff), db.JSON(&v.Parties.Seller),
		}
	},
	Order: []string{"id"},
	Key:   func(v invoice.Invoice) []int64 { return []int64{int64(v.ID)} },
}

// Get returns an invoice.
func Get(tx *db.Tx, id billing.InvoiceID) (invoice.Invoice, bool, error) {
	return db.One(tx, list.Columns, list.Select+` WHERE id = $1`, id)
}

// Latest returns an account's last invoice, or a blank one.
func Latest(tx *db.Tx, account billing.AccountID) (invoice.Invoice, error) {
	v, _, err := db.One(tx, list.Columns, list.Select+` WHERE account_id = $1 ORDER BY period_start DESC LIMIT 1`, account)
	return v, err
}

// LatestID returns the number of an account's last invoice, or zero.
func LatestID(tx *db.Tx, account billing.AccountID) (billing.InvoiceID, error) {
	return db.Value[billing.InvoiceID](tx, `SELECT MAX(id) FROM invoices WHERE account_id = $1`, account)
}

// previous returns the invoice of the same account before one, or a blank one.
func previous(tx *db.Tx, v invoice.Invoice) (invoice.Invoice, error) {
	before, _, err := db.One(tx, list.Columns, list.Select+` WHERE account_id = $1 AND id < $2 ORDER BY id DESC LIMIT 1`,
		v.Account, v.ID)
	return before, err
}

// All returns an account's invoices, oldest first.
func All(tx *db.Tx, account billing.AccountID) ([]invoice.Invoice, error) {
	return db.All(tx, list.Columns, list.Select+` WHERE account_id = $1 ORDER BY id`, account)
}

// AfterGaps returns each invoice that does not follow the one before it. The first after a restore follows the backup's last.
func AfterGaps(tx *db.Tx) ([]billing.InvoiceID, error) {
	return db.Values[billing.InvoiceID](tx, `SELECT id FROM (
			SELECT v.id, COALESCE(r.last_invoice, v.id - 1) AS previous FROM invoices v
			LEFT JOIN restores r ON r.number_floor = v.id - 1
		) AS v WHERE previous > 0 AND NOT EXISTS (SELECT 1 FROM invoices p WHERE p.id = v.previous) ORDER BY id`)
}
