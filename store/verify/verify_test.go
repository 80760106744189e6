package verify_test

import (
	"strings"
	"testing"

	"meterbook/billing"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

func TestVerifyNamesEachKindOfTampering(t *testing.T) {
	// Each damages the account of its own name. A ? stands for that name, which its resource has too.
	const events, bills = ` WHERE resource_seq = (SELECT seq FROM resources WHERE id = ?)`, ` WHERE bill_id IN (SELECT id FROM bills WHERE account_id = ?)`
	damage := map[billing.AccountID]struct{ sql, named string }{
		"edited-event": {
			`UPDATE events SET data = '{"units":4}'` + events,
			`its events give 4, not 5; the first line that differs is "work"`,
		},
		"lost-event":    {`DELETE FROM events` + events, "its events give 0, not 5"},
		"garbled-event": {`UPDATE events SET type = 'lost'` + events, "cannot be rated"},
		"added-event": {
			`INSERT INTO events (id, source_seq, resource_seq, period_start, at, time_by_clock, type, data, sets_level)
			SELECT 'added', source_seq, resource_seq, period_start, at, time_by_clock, type, data, sets_level FROM events` + events,
			"its usage differs by 5 from its bills, and no settlement is pending",
		},
		"edited-plan": {`UPDATE phases SET plan = 'rented'` + events, `the first line that differs is "rent"`},
		"edited-bill": {
			`UPDATE bills SET total = total + 1000000 WHERE account_id = ?`, "is for 6, but its lines add up to 5",
		},
		"edited-part":  {`UPDATE bill_parts SET amount = 0 WHERE account_id = ?`, "its parts to 0"},
		"lost-working": {`DELETE FROM bill_workings` + bills, "its lines add up to 0"},
		"edited-order": {
			`UPDATE orders SET amount = 1000000, cash = 1000000 WHERE account_id = ?`,
			"takes 720 with 0 tax, but its bill or order is for 1",
		},
		"edited-entry": {
			`UPDATE entries SET cash = cash + 1000000, revenue = revenue - 1000000` + bills, "takes 4 with 0 tax",
		},
		"lost-entry": {`DELETE FROM entries` + bills, "is for 5, but has no entry in the ledger"},
		"lost-top-up": {
			`DELETE FROM entries WHERE kind = 'top_up' AND account_id = ?`,
			"shows a balance of 0 where the ledger has -720",
		},
		"edited-balance": {`UPDATE accounts SET cash = 9000000 WHERE id = ?`, "it shows 9 cash"},
		"edited-credit":  {`UPDATE grants SET remaining = 1000000 WHERE account_id = ?`, "with 1 in grants"},
		"edited-revenue": {
			`UPDATE revenue SET units = units + 1 WHERE account_id = ?`,
			"counts 726 from plain in 2026-04, but its bills and orders give 725",
		},
		"lost-debt": {`DELETE FROM debts WHERE account_id = ?`, "its bills show 0 unpaid"},
	}
	EachPlain(t, "100", func(t *testing.T, s *Shop) {
		Work(s, "app", "", 5)
		for id := range damage {
			s.Customer(id, "USD", "720")
			Buy(s, id, "plain", "small", 1)
			Grant(s, id, "1", "")
			s.Resource(billing.ResourceID(id), id, "plain", "")
			Work(s, billing.ResourceID(id), "", 5)
		}
		s.Advance(At("04-02 01:00"))
		s.Verify()
		s.Tampered = true
		for id, d := range damage {
			s.OK(s.Exec(strings.ReplaceAll(d.sql, "?", "'"+string(id)+"'")))
		}
		found := map[billing.AccountID]string{}
		for _, mismatch := range Must(s.Store.Verify(s.Ctx, nil)).Mismatches {
			id, what, _ := strings.Cut(strings.TrimPrefix(mismatch, "account "), ":")
			found[billing.AccountID(id)] += what
		}
		for id, d := range damage {
			if !strings.Contains(found[id], d.named) {
				t.Errorf("%s: want %q among the mismatches, got %q", id, d.named, found[id])
			}
		}
		s.Want("the account that was left alone", found["acme"], "")
	})
}
