package accounting_test

import (
	"testing"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/store/accounting"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

// In these tests a month costs at most 30, and each of two events reaches that alone. They are two days apart, which
// is more hourly periods than settlement writes in one commit.
func eachCappedMonth(t *testing.T, left string, test func(s *Shop, sendAt func(string) billing.Event)) {
	t.Helper()
	capped := Mail("cycle: day", "cycle: hour", "free: 1000,", "maximum: 30,")
	EachMail(t, capped, "04-01", "payg", func(_ *testing.T, s *Shop) {
		Must(s.Store.PayOut(s.Ctx, accounting.Payout{Account: "acme", Amount: Money("1000") - Money(left)}))
		s.Skip(At("04-03"))
		test(s, func(at string) billing.Event { return SendMail(s, "app", at, 5000) })
	})
}

func TestADebtThatARunOfAdjustmentsLeavesIsNeverCleared(t *testing.T) {
	eachCappedMonth(t, "10", func(s *Shop, sendAt func(string) billing.Event) {
		first := sendAt("04-01")
		sendAt("04-03")
		s.Advance(At("04-03 06:00"))
		since := s.Account("acme").Standing.OverdueSince
		s.OK(s.Store.VoidEvent(s.Ctx, first.Source, first.ID, "a mistake"))
		s.Advance(At("04-03 08:00"))
		s.Want("the bills", s.Totals("acme"), "30 -30* 0 30*")
		s.Want("overdue since", s.Account("acme").Standing.OverdueSince, since.String())
	})
}

func TestARunOfAdjustmentsThatLeavesNoDebtMakesNobodyOverdue(t *testing.T) {
	eachCappedMonth(t, "40", func(s *Shop, sendAt func(string) billing.Event) {
		SendMail(s, "app", "04-01", 1)
		sendAt("04-03")
		s.Advance(At("04-03 06:00"))
		sendAt("04-01")
		s.Advance(At("04-03 08:00"))
		s.Want("the bills", s.Totals("acme"), "0.01 29.99* 29.99 -29.99*")
		s.Want("notices of a debt", len(s.Notices("acme", notice.Overdue)), "0")
	})
}
