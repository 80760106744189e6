package scenario

import (
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"testing"

	"meterbook/store/metering"
	. "meterbook/store/storetest"
)

const (
	FixtureFile     = "meterbook.db.gz"
	FixturePassword = "a fixture's password"
)

// EachFormat9 runs a test on what the release with format 9 wrote, on both databases. It sold work by the hour at
// 0.02 a unit, and seats at 30 a month until 1 April 01:00 and then at 60. Its clock stands at 11 April 00:00 UTC.
//
//   - hourly paid in 100, has 19% tax, three bills of 0.02 from 30 March, a correction of 1, and one unit not yet billed.
//   - early paid in 2,000, bought 10 seats on 1 April and renewed them on 11 April.
//   - rebate paid in 1,000, bought 10 seats on 1 April at a 20% discount, and then got 50%.
//   - keyed and debtor made a request of each kind with an idempotency key.
func EachFormat9(t *testing.T, test func(*testing.T, *Shop)) { EachFormat9After(t, `SELECT 1`, test) }

// EachFormat9After runs some SQL before the upgrade.
func EachFormat9After(t *testing.T, statements string, test func(*testing.T, *Shop)) {
	t.Parallel()
	t.Run("sqlite", func(t *testing.T) {
		location := filepath.Join(t.TempDir(), "old.db")
		if err := os.WriteFile(location, fixture("sqlite.db.gz"), 0o600); err != nil {
			t.Fatal(err)
		}
		old := &Shop{T: t, Ctx: t.Context(), Location: location}
		old.OK(old.Exec(statements))
		test(t, Open(t, location, ""))
	})
	t.Run("postgres", func(t *testing.T) {
		empty := &Shop{T: t, Ctx: t.Context(), Location: PostgresURL(t)}
		empty.OK(empty.Exec(string(fixture("postgres.sql.gz"))))
		empty.OK(empty.Exec(statements))
		test(t, Open(t, empty.Location, ""))
	})
}

// Gunzip returns the content of a gzip file.
func Gunzip(name string) []byte {
	return Must(io.ReadAll(Must(gzip.NewReader(bytes.NewReader(Must(os.ReadFile(name)))))))
}

// SendAfterUpgrade reports work under a source of its own, since the fixture has used the first ids.
func SendAfterUpgrade(s *Shop, at, data string) {
	s.T.Helper()
	report := s.Event("app", "work", at, data)
	report.Source = "upgraded"
	s.OK(Must(s.Store.Ingest(s.Ctx, []metering.IncomingEvent{report}))[0].Err)
}

// fixture returns a file of store/testdata/release-009. Tests run in store/ or in a folder just below it.
func fixture(name string) []byte {
	path := filepath.Join("testdata", "release-009", name)
	if _, err := os.Stat(path); err != nil {
		path = filepath.Join("..", path)
	}
	return Gunzip(path)
}

// Format9Monthly opens another SQLite database that the release with format 9 wrote. It sold work by the month at 0.013
// a unit, and seats at 72 a month. Its clock stands at 15 April 00:00 UTC, and it has no seller.
//
//   - acme paid in 500, and used 1,001 units in February, 2,001 in March and 3,001 in April. It bought two seats on
//     25 March, and gave one back on 15 April. Its tax fell from 19% to 7% on 5 April. It has two invoices.
//   - quiet used 100 units in March, which were billed on 1 April. It has no invoice.
func Format9Monthly(t *testing.T) *Shop {
	location := filepath.Join(t.TempDir(), "old.db")
	if err := os.WriteFile(location, fixture("monthly.db.gz"), 0o600); err != nil {
		t.Fatal(err)
	}
	return Open(t, location, "")
}
