package verify_test

import (
	"testing"

	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

func TestVerifyFindsChangedTotalsOfABillingMonth(t *testing.T) {
	EachMail(t, Mail(), "04-01", "payg", func(_ *testing.T, s *Shop) {
		SendMail(s, "app", "", 4000)
		s.Advance(At("04-02 12:00"))
		s.Verify()
		s.Tampered = true
		s.OK(s.Exec(`UPDATE month_totals SET totals = REPLACE(totals, '4000', '400')`))
		s.Want("the mismatches", Must(s.Store.Verify(s.Ctx, nil)).Mismatches, "[account acme: mail from "+
			"2026-03-31T16:00:00Z: the saved totals of its billing month differ from its usage]")
	})
}

func TestVerifyFindsAShrunkAllowanceThatWasNotBilled(t *testing.T) {
	EachMail(t, Mail(), "04-01", "pro", func(t *testing.T, s *Shop) {
		SendMail(s, "app", "", 50_000)
		s.Advance(At("04-03"))
		s.OK(Failure(s.Store.ReleaseResource(s.Ctx, "app")))
		s.Advance(At("04-07"))
		Cancel(s, "acme")
		s.Tampered = true
		s.OK(s.Exec(`DELETE FROM due_periods`))
		s.Advance(At("04-09"))
		s.Want("the first mismatch", Must(s.Store.Verify(s.Ctx, nil)).Mismatches[0], "account acme: mail from "+
			"2026-04-07T00:00:00+08:00: its usage differs by 36 from its bills, and no settlement is pending")
	})
}
