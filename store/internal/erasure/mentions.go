package erasure

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"meterbook/billing/closure"
	"meterbook/store/db"
)

// jsonField matches a field of a JSON object whose value is a string.
func jsonField(name string) *regexp.Regexp {
	return regexp.MustCompile(`("` + name + `":)("(?:[^"\\]|\\.)*")`)
}

var noteField, detailField, reasonField = jsonField("Note"), jsonField("detail"), jsonField("reason")

// eraseRequests deletes the idempotency keys that the account's users chose, and those that name the person.
func eraseRequests(tx *db.Tx, p Person) error {
	// Format 9 stored a ledger entry whole as the answer.
	answers := new(db.Where).AndContains("answer", `"Account":`+jsonText(p.Account))
	if err := rewrite[string](tx, "idempotency_keys", "name", "answer", answers, func(answer string) string {
		return noteField.ReplaceAllString(answer, `$1""`)
	}); err != nil {
		return err
	}
	own, err := p.withoutShared(tx)
	if err != nil {
		return err
	}
	// A name like "Order" may be in other customers' keys by chance, and their retries must stay safe.
	distinctive := slices.DeleteFunc(own.terms(), func(term string) bool { return !strings.ContainsAny(term, "@ ") })
	named, prefix := closure.NewRedactor(distinctive), fmt.Sprintf("%q", p.Account)
	var keys []string
	if err := db.Each(tx, func(key *string) []any { return []any{key} }, func(key string) error {
		if strings.HasPrefix(key, prefix) || named.Finds(key) {
			keys = append(keys, key)
		}
		return nil
	}, `SELECT name FROM idempotency_keys`); err != nil {
		return err
	}
	return deleteWhere(tx, "idempotency_keys", "name", keys)
}

// eraseMentions takes the person out of the rows that belong to no account.
func eraseMentions(tx *db.Tx, p Person) error {
	p, err := p.withoutShared(tx)
	if err != nil {
		return err
	}
	r := closure.NewRedactor(p.terms())
	redactDetail := func(facts string) string {
		return detailField.ReplaceAllStringFunc(facts, func(field string) string {
			var detail string
			if json.Unmarshal([]byte(strings.TrimPrefix(field, `"detail":`)), &detail) != nil || !r.Finds(detail) {
				return field
			}
			redacted, _ := json.Marshal(r.Redact(detail))
			return `"detail":` + string(redacted)
		})
	}
	for _, c := range []struct {
		table, key, column, rows string
		edit                     func(string) string
	}{
		{"notices", "id", "facts", "account_id IS NULL", redactDetail},
		{"audit", "id", "detail", "account_id IS NULL", r.Redact},
		{"job_runs", "id", "error", "error <> ''", r.Redact},
		{"refusals", "seq", "reason", "reason <> ''", r.Redact},
		{"refusals", "seq", "subject", "subject <> ''", r.Redact},
	} {
		if err := rewrite[int64](tx, c.table, c.key, c.column, new(db.Where).And(c.rows), c.edit); err != nil {
			return fmt.Errorf("erase from %s: %w", c.table, err)
		}
	}
	everyone := new(db.Where).And(`account_id = ''`)
	if err := rewrite[string](tx, "collection_pauses", "account_id", "reason", everyone, r.Redact); err != nil {
		return err
	}
	// A what-if names the accounts that move most, and can be run again.
	whatIfs := new(db.Where).AndContains("replay", jsonText(p.Account))
	if err := tx.Exec(`UPDATE drafts SET replay = NULL`+whatIfs.String(), whatIfs.Args...); err != nil {
		return err
	}
	resets := new(db.Where).And(`account_id IS NULL AND user_id IS NULL`).And(db.In(tx, "email", p.emails))
	return tx.Exec(`DELETE FROM links`+resets.String(), resets.Args...)
}
