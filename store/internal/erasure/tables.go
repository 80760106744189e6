// Package erasure removes an account's personal data, or the whole account, from every table.
package erasure

import (
	"strings"

	"meterbook/billing"
	"meterbook/billing/closure"
	"meterbook/store/db"
)

// table says what becomes of an account's rows in a table that has the column account_id.
type table struct {
	name string
	// history says that a row keeps the account from being deleted. Otherwise the rows are deleted with it.
	history bool
	// erase is the statement that removes the personal data of the account $1, or one of the constants below.
	erase string
}

const (
	impersonal = "-- It holds only ids, figures and times."
	deleteRows = "-- Its rows are deleted."
	inCode     = "-- It needs more than a statement."
	retained   = "-- It must be kept as it was issued."

	erased = `'` + closure.Erased + `'`
	// typedNotes are the entries whose note is not the number of a document.
	typedNotes = ` WHERE account_id = $1 AND note NOT IN ('', ` + erased + `) AND kind NOT IN ('rounding', 'refund_withheld')
		AND NOT EXISTS (SELECT 1 FROM payment_entries p WHERE p.entry_id = entries.id)`
)

// tables has each table before those that it refers to. A test fails if one is missing.
var tables = []table{
	{"invoices", true, retained},
	{"entry_reversals", true, impersonal},
	{"entries", true, `UPDATE entries SET note = ` + erased + typedNotes},
	{"bills", true, `UPDATE bills SET reason = ` + erased + ` WHERE account_id = $1 AND reason <> ''`},
	{"orders", true, inCode},
	{"payments", true, `UPDATE payments SET consent = '' WHERE account_id = $1`},
	{"grants", true, impersonal},
	{"bill_parts", true, impersonal},
	{"debts", true, impersonal},
	{"order_debts", true, impersonal},
	{"order_credits", true, impersonal},

	{"revenue", false, impersonal},
	{"month_totals", false, impersonal},
	{"due_periods", false, `UPDATE due_periods SET error = ` + erased + ` WHERE account_id = $1 AND error <> ''`},
	{"archive_holds", false, impersonal},
	{"rerated_accounts", false, impersonal},
	{"earlier_rates", false, impersonal},
	{"redemptions", false, impersonal},
	{"commitments", false, impersonal},
	{"collection_pauses", false, deleteRows},
	{"subscriptions", false, `UPDATE subscriptions SET release_warning = NULL WHERE account_id = $1`},
	{"resources", false, `UPDATE resources SET name = '', attributes = '{}', release_warning = NULL WHERE account_id = $1`},
	{"notices", false, deleteRows},
	{"checkouts", false, deleteRows},
	{"imported_records", false, deleteRows}, // Its short hashes of names could be matched.
	{"channels", false, deleteRows},
	{"links", false, deleteRows},
	{"users", false, inCode}, // Their sign-ins may be shared, so the caller deletes them.
	{"audit", false, inCode},
}

// Tables returns the names of the tables whose rows of an account are accounted for.
func Tables() (names []string) {
	for _, t := range tables {
		names = append(names, t.name)
	}
	return names
}

func (t table) deleteStatement() string { return `DELETE FROM ` + t.name + ` WHERE account_id = $1` }

func (t table) eraseRows(tx *db.Tx, account billing.AccountID) error {
	switch {
	case t.erase == deleteRows:
		return tx.Exec(t.deleteStatement(), account)
	case strings.HasPrefix(t.erase, "--"):
		return nil
	}
	return tx.Exec(t.erase, account)
}

// Count counts what erasing or deleting an account concerns.
func Count(tx *db.Tx, account billing.AccountID) (*closure.Records, error) {
	count := func(table string) string { return `(SELECT COUNT(*) FROM ` + table + ` WHERE account_id = $1), ` }
	r, _, err := db.One(tx, func(r *closure.Records) []any {
		return []any{&r.Users, &r.Resources, &r.Notices, &r.Channels, &r.AuditEntries, &r.Invoices, &r.Notes, &r.SharedSignIns}
	}, `SELECT `+count("users")+count("resources")+count("notices")+count("channels")+count("audit")+count("invoices")+`
		(SELECT COUNT(*) FROM entries`+typedNotes+`),
		(SELECT COUNT(*) FROM users u WHERE account_id = $1
			AND (sign_in_id IS NOT NULL OR EXISTS (SELECT 1 FROM users other WHERE other.sign_in_id = u.id)))`, account)
	return &r, err
}
