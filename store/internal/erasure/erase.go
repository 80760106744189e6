package erasure

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"meterbook/billing"
	"meterbook/billing/closure"
	"meterbook/store/db"
)

// Erase removes a person from everything but the account's invoices. The account's own free text goes whole, since a
// note can name them in any spelling. Its users must have been deleted, and the transaction must be the only writer.
func Erase(tx *db.Tx, p Person, now time.Time) error {
	if err := execAll(tx, p.Account,
		`DELETE FROM deliveries WHERE notice_id IN (SELECT id FROM notices WHERE account_id = $1)`,
		// A void does not record its account, but its audit entry does.
		`UPDATE voids SET reason = `+erased+` WHERE (at, reason) IN (
			SELECT at, detail FROM audit WHERE account_id = $1 AND action = 'event.void')`,
		`DELETE FROM refusals WHERE subject IN (SELECT COALESCE(former_id, id) FROM resources WHERE account_id = $1)`,
	); err != nil {
		return err
	}
	for _, t := range tables {
		if err := t.eraseRows(tx, p.Account); err != nil {
			return fmt.Errorf("erase from %s: %w", t.name, err)
		}
	}
	for _, step := range []func(*db.Tx, Person) error{eraseAudit, eraseOrders, eraseWebhooks, eraseRequests, eraseMentions} {
		if err := unprotected(tx, func() error { return step(tx, p) }); err != nil {
			return err
		}
	}
	return tx.Exec(`UPDATE accounts SET name = `+erased+`, email = '', address = '', tax_id = '', card = NULL,
		erased_at = COALESCE(erased_at, $2) WHERE id = $1`, p.Account, now)
}

// Actions by their beginnings. The details of any others can be typed text, and their subjects are ids or amounts.
var (
	personalSubjects  = []string{"account.create", "account.change", "user.", "channel.", "card."}
	impersonalDetails = []string{"resource.create", "resource.change_plan", "budget.", "commitment.create", "account.erase"}
)

func isAmong(action billing.Action, beginnings []string) bool {
	return slices.ContainsFunc(beginnings, func(b string) bool { return strings.HasPrefix(string(action), b) })
}

// eraseAudit keeps each entry's time and action, and its actor unless that was one of the account's people.
func eraseAudit(tx *db.Tx, p Person) error {
	staff, err := db.Values[string](tx, `SELECT email FROM users WHERE account_id IS NULL`)
	if err != nil {
		return err
	}
	entries, err := db.All(tx, func(e *billing.AuditEntry) []any {
		return []any{&e.ID, &e.Actor, &e.Action, &e.Subject, &e.Detail}
	}, `SELECT id, actor, action, subject, detail FROM audit WHERE account_id = $1`, p.Account)
	for i := 0; i < len(entries) && err == nil; i++ {
		e := entries[i]
		email, _, _ := strings.Cut(e.Actor, " (") // A portal link's name follows, or "unconfirmed".
		if slices.Contains(p.emails, email) && !slices.Contains(staff, e.Actor) {
			e.Actor = closure.Erased
		}
		if isAmong(e.Action, personalSubjects) {
			e.Subject = closure.Erased
		}
		if e.Detail != "" && !isAmong(e.Action, impersonalDetails) {
			e.Detail = closure.Erased
		}
		if e != entries[i] {
			err = tx.Exec(`UPDATE audit SET actor = $2, subject = $3, detail = $4 WHERE id = $1`,
				e.ID, e.Actor, e.Subject, e.Detail)
		}
	}
	return err
}

// eraseOrders removes the reasons from the workings of corrections.
func eraseOrders(tx *db.Tx, p Person) error {
	corrections := new(db.Where).And(`account_id = ? AND kind = 'correction'`, p.Account)
	return rewrite[int64](tx, "orders", "id", "working", corrections, func(working string) string {
		return reasonField.ReplaceAllString(working, `$1"`+closure.Erased+`"`)
	})
}

// personalFields are those of webhooks' payloads, with the values that they are left with.
var personalFields = map[string]string{"name": `""`, "email": `""`, "note": `""`, "attributes": `{}`}

// eraseWebhooks edits the messages, since the operator's service may still have to learn of a release from one.
func eraseWebhooks(tx *db.Tx, p Person) error {
	id := jsonText(p.Account)
	messages, err := texts[int64](tx, "webhooks", "id", "payload", new(db.Where).AndContains("payload", id))
	if err != nil {
		return err
	}
	for _, m := range messages {
		var fields map[string]json.RawMessage
		if err := json.Unmarshal([]byte(m.text), &fields); err != nil {
			return fmt.Errorf("read the webhook %d: %w", m.key, err)
		}
		account, named := fields["account"]
		if !named {
			account = fields["id"] // The payload is an account.
		}
		if string(account) != id {
			continue
		}
		for name, blank := range personalFields {
			if fields[name] != nil {
				fields[name] = json.RawMessage(blank)
			}
		}
		if err := tx.Exec(`UPDATE webhooks SET payload = $2, error = '' WHERE id = $1`, m.key, db.JSON(fields)); err != nil {
			return err
		}
	}
	return nil
}

func jsonText(account billing.AccountID) string {
	text, _ := json.Marshal(account) // A string always can be.
	return string(text)
}
