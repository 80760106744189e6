package store_test

import (
	"testing"

	"meterbook/billing"
	"meterbook/store/accounting"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

func TestAFormat9DatabaseVerifiesAndGoesOnBilling(t *testing.T) {
	EachFormat9(t, func(t *testing.T, s *Shop) {
		s.Verify()
		Must(s.Store.SignIn(s.Ctx, "admin@example.com", FixturePassword, "test"))
		s.WantBalance("hourly", "98.75")
		s.Want("the old bills", s.Totals("hourly"), "0.02 0.02 0.02 1.19*")
		SendAfterUpgrade(s, "", `{"units": 49}`)
		s.Advance("2026-04-11T02:00:00Z")
		s.WantBalance("hourly", "97.56") // 50 units cost 1, and 19% more.
	})
}

func TestRequestsThatFormat9RecordedAreStillReplayed(t *testing.T) {
	EachFormat9(t, func(t *testing.T, s *Shop) {
		st, ctx := s.Store, s.Ctx
		topUp := accounting.TopUp{Account: "keyed", Amount: Money("1000"), Note: "<wire> & co", Key: "top-up"}
		credit := accounting.TopUp{Account: "keyed", Amount: Money("5"), Credit: true, ExpiresAt: Time("2026-06-01T00:00:00+08:00"), Key: "credit"}
		bought := accounting.Purchase{ID: "keyed", Account: "keyed", Product: "seats", Plan: "team", Units: 1, Months: 1}
		bought.Consent = accounting.Consent{Key: "purchase", Amount: new(Money("30"))}
		change := accounting.Change{ID: "keyed", Units: new(int64(2)), Consent: accounting.Consent{Key: "change"}}
		month := accounting.Renewal{ID: "keyed", Months: 1}
		renewal := month
		renewal.Consent = accounting.Consent{Key: "renew", Expiry: Time("2026-06-01T00:00:00Z")}
		s.Unchanged(func() {
			s.Want("the top-up's balance", Must(st.TopUp(ctx, topUp)).Balance, "1000")
			s.Want("the credit's", Must(st.TopUp(ctx, credit)).Balance, "1005")
			s.Want("the payout's", Must(st.PayOut(ctx, accounting.Payout{Account: "keyed", Amount: Money("10"), Key: "payout"})).Balance, "995")
			s.Want("the purchase", Must(st.Purchase(ctx, bought)).Order.ID, "O-000003")
			s.Want("the change", Must(st.Change(ctx, change)).Order.ID, "O-000004")
			s.Want("the renewal", Must(st.Renew(ctx, renewal)).Order.Amount, "60")
			s.Want("the second of two", Must(st.RenewMany(ctx, []accounting.Renewal{month, month}, false, "renew-many"))[1].Order.ID, "O-000007")
			s.Want("the cancellation", Must(st.Cancel(ctx, accounting.Cancellation{ID: "keyed", Consent: accounting.Consent{Key: "cancel"}})).Order.ID, "O-000008")
			s.Want("the correction", Must(st.Correct(ctx, accounting.Correction{Bill: 3, Amount: Money("1"), Reason: "agreed", Key: "correct"})).ID, "B-000004")
			s.Want("the checkout", Must(st.OpenCheckout(ctx, accounting.Checkout{Account: "keyed", Amount: Money("20"), Key: "checkout"})).ID, "P-000001")
			s.Want("the refund's token", len(Must(st.OpenRefund(ctx, accounting.CardRefund{Payment: 1, Amount: Money("5"), Key: "refund"}))), "26")
			s.Want("the reminder of expiry", Must(st.Remind(ctx, "keyed", "remind")), "4")
			s.Want("the reminder of debt", Must(st.RemindDebtor(ctx, "debtor", "remind-debtor")), "11")

			topUp.Amount = Money("1001")
			s.WantRefusal(Failure(st.TopUp(ctx, topUp)), billing.KeyReused)
		})
	})
}
