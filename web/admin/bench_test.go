package admin_test

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"

	. "meterbook/store/storetest"
)

// crowd has 10,000 customers: each with a resource, a subscription, a mail, a year's
// revenue and ten events, and a tenth of them overdue. The operations would take
// minutes to make them, so they are written in SQL, and their ledger is empty.
func crowd(s *Shop) {
	s.Tampered = true
	s.FileInRunsOf(65536)
	const day = "CAST(86400000000 AS BIGINT)"
	fill := strings.NewReplacer("NOW", fmt.Sprint(Time(consoleStart).UnixMicro()), "DAY", day)
	for _, statement := range []string{
		`INSERT INTO accounts (id, name, email, currency, language, created_at, cash, overdue_since)
			WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 10000)
			SELECT 'c' || i, 'Customer ' || i, 'c' || i || '@example.com', 'USD', 'en', NOW - 400 * DAY,
			CASE WHEN i % 10 = 0 THEN -5000000 ELSE 90000000 END, CASE WHEN i % 10 = 0 THEN NOW - i % 7 * DAY END FROM n`,
		`INSERT INTO resources (id, account_id, product, plan, region, attributes, created_at) SELECT 'r' || seq, id, 'api', 'payg', '', '{}', created_at FROM accounts`,
		`INSERT INTO phases (resource_seq, from_at, plan, state) SELECT seq, created_at, plan, 'active' FROM resources`,
		`INSERT INTO subscriptions (id, account_id, product, plan, region, units, unit_price, state, created_at, expires_at, paid, renewal, renewal_months)
			SELECT 's' || seq, id, 'api', 'team', '', 1, '49', 'active', created_at, NOW + (1 + seq % 30) * DAY, '{"anchor":"2026-04-01T00:00:00Z"}', 'auto', 1 FROM accounts`,
		`INSERT INTO revenue SELECT NOW - (m.seq - 1) * 30 * DAY, 'api', a.id, 49, 0 FROM accounts a, accounts m WHERE m.seq <= 12`,
		`INSERT INTO notices (account_id, kind, at, facts) SELECT id, 'low_balance', NOW, '{"currency":"USD"}' FROM accounts`,
		`INSERT INTO deliveries (notice_id, channel, address, language, zone, state) SELECT id, 'email', 'c@example.com', 'en', '', 'sent' FROM notices`,
		`INSERT INTO sources (name) VALUES ('crowd')`,
		`INSERT INTO events (id, source_seq, resource_seq, period_start, at, time_by_clock, type, data, sets_level)
			SELECT r.id || '-' || d.seq, 1, r.seq, NOW - d.seq * DAY, NOW - d.seq * DAY, FALSE, 'request', '{}', FALSE FROM resources r, accounts d WHERE d.seq <= 10`,
	} {
		s.OK(s.Exec(fill.Replace(statement)))
	}
}

func BenchmarkConsoleWith10000Customers(b *testing.B) {
	b.Run("sqlite", func(b *testing.B) { benchmarkConsole(b, SQLite(b, consoleStart)) })
	b.Run("postgres", func(b *testing.B) {
		benchmarkConsole(b, Open(b, PostgresURL(b), consoleStart), "ANALYZE") // As autovacuum would have.
	})
}

func benchmarkConsole(b *testing.B, s *Shop, then ...string) {
	site, staff := consoleOf(s)
	crowd(s)
	for _, statement := range then {
		s.OK(s.Exec(statement))
	}
	for _, path := range []string{
		"/admin", "/admin/customers", "/admin/customers?after=100", "/admin/customers?q=nobody", "/admin/customers/c5000",
		"/admin/renewals", "/admin/renewals?tab=failed", "/admin/overdue", "/admin/events", "/admin/events?q=r5000",
		"/admin/operations", "/admin/outbox", "/admin/outbox?state=failed",
	} {
		staff.Get(path).Want(http.StatusOK)
		b.Run(path[1:], func(b *testing.B) {
			for b.Loop() {
				response, err := staff.Client.Do(Must(http.NewRequestWithContext(s.Ctx, http.MethodGet, site.URL+path, http.NoBody)))
				s.OK(err)
				Must(io.Copy(io.Discard, response.Body))
				s.OK(response.Body.Close())
			}
		})
	}
}
