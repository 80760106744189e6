package store_test

import (
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"testing"

	"meterbook/billing"
	"meterbook/store"
	. "meterbook/store/storetest"
)

// eachFormat9 runs a test on what the release with format 9 wrote, on both databases. It sold work by the hour at
// 0.02 a unit, and seats at 30 a month until 1 April 01:00 and then at 60. Its clock stands at 11 April 00:00 UTC.
//
//   - hourly paid in 100, has 19% tax, three bills of 0.02 from 30 March, a correction of 1, and one unit not yet billed.
//   - early paid in 2,000, bought 10 seats on 1 April and renewed them on 11 April.
//   - rebate paid in 1,000, bought 10 seats on 1 April at a 20% discount, and then got 50%.
//   - keyed and debtor made a request of each kind with an idempotency key.
func eachFormat9(t *testing.T, test func(*testing.T, *Shop)) { eachFormat9After(t, `SELECT 1`, test) }

// eachFormat9After runs some SQL before the upgrade.
func eachFormat9After(t *testing.T, statements string, test func(*testing.T, *Shop)) {
	t.Parallel()
	t.Run("sqlite", func(t *testing.T) {
		location := filepath.Join(t.TempDir(), "old.db")
		if err := os.WriteFile(location, unpack("testdata/release-009/sqlite.db.gz"), 0o600); err != nil {
			t.Fatal(err)
		}
		old := &Shop{T: t, Ctx: t.Context(), Location: location}
		old.OK(old.Exec(statements))
		test(t, Open(t, location, ""))
	})
	t.Run("postgres", func(t *testing.T) {
		empty := &Shop{T: t, Ctx: t.Context(), Location: PostgresURL(t)}
		empty.OK(empty.Exec(string(unpack("testdata/release-009/postgres.sql.gz"))))
		empty.OK(empty.Exec(statements))
		test(t, Open(t, empty.Location, ""))
	})
}

func unpack(name string) []byte {
	return Must(io.ReadAll(Must(gzip.NewReader(bytes.NewReader(Must(os.ReadFile(name)))))))
}

// sendAfterUpgrade reports work under a source of its own, since the fixture has used the first ids.
func sendAfterUpgrade(s *Shop, at, data string) {
	s.T.Helper()
	report := s.Event("app", "work", at, data)
	report.Source = "upgraded"
	s.OK(Must(s.Store.Ingest(s.Ctx, []store.Report{report}))[0].Err)
}

func TestAFormat9DatabaseVerifiesAndGoesOnBilling(t *testing.T) {
	eachFormat9(t, func(t *testing.T, s *Shop) {
		s.Verify()
		Must(s.Store.SignIn(s.Ctx, "admin@example.com", fixturePassword, "test"))
		s.WantBalance("hourly", "98.75")
		s.Want("the old bills", s.Totals("hourly"), "0.02 0.02 0.02 1.19*")
		sendAfterUpgrade(s, "", `{"units": 49}`)
		s.Advance("2026-04-11T02:00:00Z")
		s.WantBalance("hourly", "97.56") // 50 units cost 1, and 19% more.
	})
}

func TestRequestsThatFormat9RecordedAreStillReplayed(t *testing.T) {
	eachFormat9(t, func(t *testing.T, s *Shop) {
		st, ctx := s.Store, s.Ctx
		topUp := store.TopUp{Account: "keyed", Amount: Money("1000"), Note: "<wire> & co", Key: "top-up"}
		credit := store.TopUp{Account: "keyed", Amount: Money("5"), Credit: true, ExpiresAt: Time("2026-06-01T00:00:00+08:00"), Key: "credit"}
		bought := store.Purchase{ID: "keyed", Account: "keyed", Product: "seats", Plan: "team", Units: 1, Months: 1}
		bought.Consent = store.Consent{Key: "purchase", Amount: new(Money("30"))}
		change := store.Change{ID: "keyed", Units: new(int64(2)), Consent: store.Consent{Key: "change"}}
		month := store.Renewal{ID: "keyed", Months: 1}
		renewal := month
		renewal.Consent = store.Consent{Key: "renew", Expiry: Time("2026-06-01T00:00:00Z")}
		s.Unchanged(func() {
			s.Want("the top-up's balance", Must(st.TopUp(ctx, topUp)).Balance, "1000")
			s.Want("the credit's", Must(st.TopUp(ctx, credit)).Balance, "1005")
			s.Want("the payout's", Must(st.PayOut(ctx, store.Payout{Account: "keyed", Amount: Money("10"), Key: "payout"})).Balance, "995")
			s.Want("the purchase", Must(st.Purchase(ctx, bought)).Order.ID, "O-000003")
			s.Want("the change", Must(st.Change(ctx, change)).Order.ID, "O-000004")
			s.Want("the renewal", Must(st.Renew(ctx, renewal)).Order.Amount, "60")
			s.Want("the second of two", Must(st.RenewMany(ctx, []store.Renewal{month, month}, false, "renew-many"))[1].Order.ID, "O-000007")
			s.Want("the cancellation", Must(st.Cancel(ctx, store.Cancellation{ID: "keyed", Consent: store.Consent{Key: "cancel"}})).Order.ID, "O-000008")
			s.Want("the correction", Must(st.Correct(ctx, store.Correction{Bill: 3, Amount: Money("1"), Reason: "agreed", Key: "correct"})).ID, "B-000004")
			s.Want("the checkout", Must(st.OpenCheckout(ctx, store.Checkout{Account: "keyed", Amount: Money("20"), Key: "checkout"})).ID, "P-000001")
			s.Want("the refund's token", len(Must(st.OpenRefund(ctx, store.CardRefund{Payment: 1, Amount: Money("5"), Key: "refund"}))), "26")
			s.Want("the reminder of expiry", Must(st.Remind(ctx, "keyed", "remind")), "4")
			s.Want("the reminder of debt", Must(st.RemindDebtor(ctx, "debtor", "remind-debtor")), "11")

			topUp.Amount = Money("1001")
			s.WantRefusal(Failure(st.TopUp(ctx, topUp)), billing.KeyReused)
		})
	})
}
