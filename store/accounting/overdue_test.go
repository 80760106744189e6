package accounting_test

import (
	"errors"
	"testing"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/store/accounting"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
	"meterbook/store/system"
)

func TestEachBooksOverduePolicyRunsDayByDay(t *testing.T) {
	Each(t, At("04-01"), func(_ *testing.T, s *Shop) {
		s.Publish("maxcompute-cn", "maxcompute", "schedulerx", "flink")
		s.Customer("cn", "CNY", "0")
		s.Resource("cn", "cn", "maxcompute-cn", "")
		s.Send("cn", "mapreduce", "", `{"core_seconds": 180000}`)
		for _, id := range []billing.AccountID{"maxcompute", "schedulerx", "flink"} {
			s.Customer(id, "USD", "0")
			s.Resource(billing.ResourceID(id), id, billing.ProductID(id), "")
		}
		s.Send("maxcompute", "mapreduce", "", `{"core_seconds": 180000}`)
		s.Send("schedulerx", "jobs", "", `{"standalone": 10}`)
		s.Advance(At("04-01 02:00"))
		for day := 2; day <= 19; day++ {
			s.Advance(Time(At("04-01 12:00")).AddDate(0, 0, day-1).Format("2006-01-02T15:04:05Z07:00"))
			for id, from := range map[billing.ResourceID][2]int{
				"cn": {3, 17}, "maxcompute": {17, 99}, "schedulerx": {16, 99}, "flink": {1, 16},
			} {
				switch {
				case day >= from[1]:
					s.WantState(id, billing.Released)
				case day >= from[0]:
					s.WantState(id, billing.Suspended)
				default:
					s.WantState(id, billing.Active)
				}
			}
		}
		steps := []notice.Kind{notice.Suspended, notice.ReleaseWarning, notice.Released}
		s.Want("after a day, then 14", NoticeLog(s, "cn", steps...),
			"04-03 03:00 suspended, 04-16 03:00 release_warning, 04-17 03:00 released")
		s.Want("at once, then 15 days", NoticeLog(s, "flink", steps...),
			"04-01 01:05 suspended, 04-15 01:05 release_warning, 04-16 01:05 released")
		s.Want("after 15 days", NoticeLog(s, "maxcompute", steps...), "04-17 03:00 suspended")
		s.Want("after 14 days", NoticeLog(s, "schedulerx", steps...), "04-16 01:00 suspended")
		s.Want("reminders", NoticeLog(s, "cn", notice.Overdue),
			DailyNotices(4, 2, 9, "03:00 overdue")+", 04-16 03:00 overdue")
		s.Want("an hour, and five minutes", s.Totals("flink"), "0.18 0.015")
	})
}

// owe500 has acme overdue from 2 April, and suspended from 3 April, at 01:00.
func owe500(s *Shop) {
	s.T.Helper()
	Work(s, "app", "", 500)
	s.Advance(At("04-03 01:00"))
	s.WantBalance("acme", "-500")
	s.WantState("app", billing.Suspended)
}

func TestOwing500AndPaying10LeavesItSuspended(t *testing.T) {
	EachPlain(t, "0", func(_ *testing.T, s *Shop) {
		owe500(s)
		s.TopUp("acme", "10")
		s.WantBalance("acme", "-490")
		s.WantState("app", billing.Suspended)
		s.Want("release", Local(Must(s.Store.AccountStatus(s.Ctx, "acme")).ReleaseAt), "04-13 01:00")
		s.TopUp("acme", "490")
		s.WantState("app", billing.Active)
		s.Advance(At("04-20"))
		s.Want("notices", NoticeLog(s, "acme"),
			"04-02 01:00 overdue, 04-03 01:00 overdue, 04-03 01:00 suspended, 04-03 01:00 resumed")
	})
}

func TestCreditARefundOrACorrectionResumesAsCashDoes(t *testing.T) {
	EachPlain(t, "1440", func(_ *testing.T, s *Shop) {
		Buy(s, "acme", "plain", "small", 2)
		owe500(s)
		Grant(s, "acme", "500", "")
		s.WantState("app", billing.Active)
		WantMoney(s, "acme", "0", "0")

		Work(s, "app", "", 600)
		s.Advance(At("04-06"))
		s.WantState("app", billing.Suspended)
		s.Want("a seat for 600 hours", Resize(s, "acme", 1).Amount, "-600")
		s.WantState("app", billing.Active)

		Work(s, "app", "", 7)
		s.Advance(At("04-09"))
		s.WantState("app", billing.Suspended)
		Must(s.Store.Correct(s.Ctx, accounting.Correction{
			Bill: s.Bills("acme")[2].ID, Amount: Money("-7"), Reason: "goodwill",
		}))
		s.WantState("app", billing.Active)
	})
}

func TestAnOverdueAccountCannotCreateOrEscapeByChangingPlan(t *testing.T) {
	EachPlain(t, "720", func(_ *testing.T, s *Shop) {
		Buy(s, "acme", "plain", "small", 1)
		Work(s, "app", "", 1)
		s.Advance(At("04-02 01:00"))
		s.Unchanged(func() {
			s.WantRefusal(Failure(s.Store.CreateResource(s.Ctx, accounting.NewResource{
				ID: "new", Account: "acme", Product: "plain",
			})), billing.AccountOverdue)
		})
		s.Advance(At("04-04"))
		s.Want("on the prepaid plan", Must(s.Store.ChangeResource(s.Ctx, "app", "small", nil)).State(), "suspended")
		s.Want("an admin lifting a hold", Must(s.Store.HoldResource(s.Ctx, "app", false)).State(), "suspended")
	})
}

func TestDebtAndExpiryMustBothBeClearedAndDebtCutsNoTermShort(t *testing.T) {
	EachPlain(t, "720", func(_ *testing.T, s *Shop) {
		Buy(s, "acme", "plain", "small", 1)
		s.Resource("desk", "acme", "plain", "small")
		owe500(s)
		s.Advance(At("05-10"))
		s.WantState("app", billing.Released)
		s.Want("holds", Must(s.Store.Resource(s.Ctx, "desk")).Holds.Causes(), "[overdue expired]")
		s.TopUp("acme", "1220")
		s.WantState("desk", billing.Suspended)
		Renew(s, "acme")
		s.WantState("desk", billing.Active)
		s.WantState("app", billing.Released)
	})
}

func TestACreditLimitMovesTheLineForBillsButPaysForNoOrder(t *testing.T) {
	EachPlain(t, "0", func(_ *testing.T, s *Shop) {
		limit := func(amount string) {
			Must(s.Store.EditAccount(s.Ctx, "acme", func(a *billing.Account) { a.CreditLimit = Money(amount) }))
		}
		limit("1000")
		s.WantRefusal(Failure(s.Store.Purchase(s.Ctx, Purchase("acme", "plain", "small", 1))), billing.BalanceShort)
		Work(s, "app", "", 1000)
		s.Advance(At("04-05"))
		Work(s, "app", "", 1)
		s.Advance(At("04-07 12:00"))
		limit("1001")
		s.Want("notices", NoticeLog(s, "acme"),
			"04-06 01:00 overdue, 04-07 01:00 overdue, 04-07 01:00 suspended, 04-07 12:00 resumed")
	})
}

func TestEachWarningComesOnceUntilATopUpPassesItsMark(t *testing.T) {
	Each(t, At("04-01"), func(_ *testing.T, s *Shop) {
		Must(s.Store.Publish(s.Ctx, Plain("overdue: {", "overdue: {warn_periods: 3, "), s.Now()))
		s.Customer("acme", "USD", "130")
		s.Resource("app", "acme", "plain", "rented") // 1 an hour, billed or not, so the mark is 72.
		Must(s.Store.EditAccount(s.Ctx, "acme", func(a *billing.Account) { a.Threshold = Money("100") }))
		s.Advance(At("04-05 12:00"))
		s.TopUp("acme", "30") // 52 passes neither mark.
		s.Advance(At("04-06 12:00"))
		s.TopUp("acme", "50") // 78 passes one.
		s.Advance(At("04-08 12:00"))
		s.Want("notices", NoticeLog(s, "acme"),
			"04-02 06:00 balance_threshold, 04-03 10:00 low_balance, 04-06 18:00 low_balance")
	})
}

func TestBillsOfLongAgoWarnOfNothing(t *testing.T) {
	Each(t, At("04-01"), func(_ *testing.T, s *Shop) {
		Must(s.Store.Publish(s.Ctx, Plain("overdue: {", "overdue: {warn_periods: 3, "), s.Now()))
		s.Customer("acme", "USD", "1000")
		s.Resource("app", "acme", "plain", "")
		Work(s, "app", "", 100)
		s.Advance(At("04-10"))
		Buy(s, "acme", "plain", "small", 1)
		s.WantBalance("acme", "180") // Less than three days like the first.
		s.Want("warnings", NoticeLog(s, "acme", notice.LowBalance), "")
	})
}

func TestALastWarningThatReachesNobodyStallsTheRelease(t *testing.T) {
	EachPlain(t, "0", func(_ *testing.T, s *Shop) {
		s.OK(s.Store.RegisterServer(s.Ctx, system.ServerConfig{Mail: true}))
		deliver := func(failure error) {
			for _, d := range Must(s.Store.LeaseDeliveries(s.Ctx, notice.Email, 100)) {
				s.OK(s.Store.RecordDeliveryAttempt(s.Ctx, d, failure))
			}
		}
		owe500(s)
		s.Advance(At("04-12 01:00"))
		deliver(errors.New("mailbox full"))
		s.Advance(At("04-14 09:30"))
		s.WantState("app", billing.Suspended)
		s.Want("the staff's alerts", NoticeLog(s, ""), "04-13 01:00 release_held")

		deliver(nil)
		s.Advance(At("04-16"))
		s.Want("a day after it arrived", NoticeLog(s, "acme", notice.ReleaseWarning, notice.Released),
			"04-12 01:00 release_warning, 04-15 09:30 released")
	})
}

func TestAPostponedReleaseIsWarnedOfAgain(t *testing.T) {
	EachPlain(t, "0", func(_ *testing.T, s *Shop) {
		owe500(s)
		s.Advance(At("04-12 12:00"))
		Must(s.Store.PostponeRelease(s.Ctx, "app", Time(At("04-20"))))
		s.Advance(At("04-21"))
		s.Want("notices", NoticeLog(s, "acme", notice.ReleaseWarning, notice.Released),
			"04-12 01:00 release_warning, 04-19 00:00 release_warning, 04-20 00:00 released")
	})
}
