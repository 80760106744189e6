// Package audit stores who changed money, prices or access. It only appends.
package audit

import (
	"cmp"
	"strings"
	"time"

	"meterbook/billing"
	"meterbook/store/db"
)

// Append adds an entry to the audit log.
func Append(tx *db.Tx, e billing.AuditEntry) error {
	return tx.Exec(`INSERT INTO audit (id, at, actor, action, account_id, subject, detail)
		VALUES (`+tx.NextID("audit")+`, $1, $2, $3, $4, $5, $6)`,
		e.At, e.Actor, e.Action, db.Null(e.Account), e.Subject, e.Detail)
}

// AppendAll adds some entries in their order.
func AppendAll(tx *db.Tx, entries []billing.AuditEntry) error {
	if len(entries) == 0 {
		return nil
	}
	if err := Append(tx, entries[0]); err != nil { // Only the first id can have a floor to rise above.
		return err
	}
	var values []any
	for _, e := range entries[1:] {
		values = append(values, e.At, e.Actor, e.Action, db.Null(e.Account), e.Subject, e.Detail)
	}
	return tx.InsertRows("audit", []string{"at", "actor", "action", "account_id", "subject", "detail"}, values)
}

// Filter narrows the log. What is zero does not narrow it.
type Filter struct {
	Account billing.AccountID
	Search  string // Each of its words must be somewhere in an entry.
	From    time.Time
	To      time.Time
}

const (
	maxWords     = 20
	searchedText = `actor || ' ' || action || ' ' || COALESCE(account_id, '') || ' ' || subject || ' ' || detail`
)

// List returns a page of the log.
func List(tx *db.Tx, f Filter, p billing.Paging) (billing.Page[billing.AuditEntry], error) {
	where := new(db.Where).
		AndIf(f.Account != "", `account_id = ?`, f.Account).
		AndIf(!f.From.IsZero(), `at >= ?`, f.From).
		AndIf(!f.To.IsZero(), `at < ?`, f.To)
	words := strings.Fields(f.Search)
	if err := billing.CheckText("search", f.Search); err != nil || len(words) > maxWords {
		return billing.Page[billing.AuditEntry]{}, cmp.Or(err,
			billing.Invalidf("search", "has more than %d words", maxWords))
	}
	for _, word := range words {
		where.AndContains(searchedText, word)
	}
	return db.List[billing.AuditEntry]{
		Select: `SELECT id, at, actor, action, account_id, subject, detail FROM audit`,
		Columns: func(e *billing.AuditEntry) []any {
			return []any{&e.ID, &e.At, &e.Actor, &e.Action, &e.Account, &e.Subject, &e.Detail}
		},
		Order: []string{"id"},
		Key:   func(e billing.AuditEntry) []int64 { return []int64{e.ID} },
	}.Page(tx, where, p)
}
