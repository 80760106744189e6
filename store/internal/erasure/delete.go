package erasure

import (
	"fmt"
	"strings"

	"meterbook/billing"
	"meterbook/store/db"
)

// HasHistory reports whether an account has a row that must be kept, other than an event that is not archived.
func HasHistory(tx *db.Tx, account billing.AccountID) (bool, error) {
	tests := []string{`EXISTS (SELECT 1 FROM archive_parts WHERE resource_seq IN ` + ownResources + `)`}
	for _, t := range tables {
		if t.history {
			tests = append(tests, `EXISTS (SELECT 1 FROM `+t.name+` WHERE account_id = $1)`)
		}
	}
	return db.Value[bool](tx, `SELECT `+strings.Join(tests, ` OR `), account)
}

const ownResources = `(SELECT seq FROM resources WHERE account_id = $1)`

// Delete removes an account that has no history, no events and no personal data left. Its audit entries stay, apart
// from any account, so that a new one with the same id does not inherit them.
func Delete(tx *db.Tx, account billing.AccountID) error {
	reused, err := db.Values[billing.ResourceID](tx,
		`SELECT id FROM resources WHERE account_id = $1 AND reuses_id AND former_id IS NULL`, account)
	if err != nil {
		return err
	}
	statements := []string{
		`DELETE FROM phases WHERE resource_seq IN ` + ownResources,
		`DELETE FROM readings WHERE resource_seq IN ` + ownResources,
		// Publishing relies on the highest revision never going down.
		`UPDATE resources SET revision = (SELECT MAX(revision) FROM resources)
			WHERE seq = (SELECT MAX(seq) FROM resources WHERE account_id <> $1)`,
		`UPDATE audit SET account_id = NULL, subject = account_id || ' ' || subject WHERE account_id = $1`,
	}
	for _, t := range tables {
		if !t.history && t.erase != inCode {
			statements = append(statements, t.deleteStatement())
		}
	}
	statements = append(statements, `DELETE FROM accounts WHERE id = $1`)
	if err := unprotected(tx, func() error { return execAll(tx, account, statements...) }); err != nil {
		return fmt.Errorf("delete the account's rows: %w", err)
	}
	for _, id := range reused { // The resource that had it before gets it back, for its late events.
		if err := tx.Exec(`UPDATE resources SET id = former_id, former_id = NULL
			WHERE seq = (SELECT MAX(seq) FROM resources WHERE former_id = $1)`, id); err != nil {
			return err
		}
	}
	return nil
}
