package accounting_test

import (
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/subscription"
	"meterbook/store/accounting"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

// subscriber spends all its cash on a month of 10 CU, and has a resource of its own name on them.
func subscriber(s *Shop, id billing.AccountID, product billing.ProductID, mode subscription.Mode) {
	if product == "maxcompute" {
		s.Customer(id, "USD", "220")
	} else {
		s.Customer(id, "CNY", "1500")
	}
	Buy(s, id, product, "reserved", 10)
	SetMode(s, billing.SubscriptionID(id), mode)
	s.Resource(billing.ResourceID(id), id, product, "reserved")
}

func TestRenewalIsTriedDailyBeforeExpiryAndThenAtExpiry(t *testing.T) {
	Each(t, "2025-12-31T12:00:00+08:00", func(_ *testing.T, s *Shop) {
		s.Publish("maxcompute-cn")
		ids := []billing.AccountID{"broke", "late", "last"}
		for _, id := range ids {
			subscriber(s, id, "maxcompute-cn", subscription.Auto)
			s.TopUp(id, "3000") // February and March.
		}
		s.Advance(At("03-24 09:00"))
		s.TopUp("late", "1500")
		s.Advance(At("03-31 11:59"))
		s.TopUp("last", "1500")
		s.Advance(At("04-16"))

		const paid = "01-22 08:00 renewed, 02-19 08:00 renewed, "
		failed := DailyNotices(3, 22, 30, "08:00 renewal_failed")
		s.Want("without money", NoticeLog(s, "broke"), paid+failed+", 03-31 12:00 renewal_failed, 03-31 12:00 expired, "+
			"03-31 12:00 suspended, 04-13 12:00 release_warning, 04-14 12:00 released")
		s.Want("money on the third day", NoticeLog(s, "late"),
			paid+DailyNotices(3, 22, 24, "08:00 renewal_failed")+", 03-25 08:00 renewed")
		s.Want("money in the last minute", NoticeLog(s, "last"), paid+failed+", 03-31 12:00 renewed")
		WantTerm(s, "broke", "released 03-31 12:00")
		WantTerm(s, "late", "active 04-30 12:00")
		WantTerm(s, "last", "active 04-30 12:00")
		s.Want("phases of a resource that was never locked", len(Must(s.Store.ResourceHistory(s.Ctx, "last"))), "1")
	})
}

func TestRenewalIsTriedAtExpiryAndOnTheDaysAfterIt(t *testing.T) {
	Each(t, At("03-01 12:00"), func(_ *testing.T, s *Shop) {
		s.Publish("maxcompute")
		subscriber(s, "broke", "maxcompute", subscription.Auto)
		subscriber(s, "late", "maxcompute", subscription.Auto)
		s.Advance(At("04-05"))
		s.TopUp("late", "220")
		s.Advance(At("04-20"))

		const locked = "04-01 12:00 renewal_failed, 04-01 12:00 expired, 04-01 12:00 suspended, 04-02 08:00 renewal_failed, "
		s.Want("without money", NoticeLog(s, "broke"), locked+
			"04-07 08:00 renewal_failed, 04-15 08:00 renewal_failed, 04-15 12:00 release_warning, 04-16 12:00 released")
		s.Want("money on the fourth day", NoticeLog(s, "late"), locked+"04-07 08:00 renewed, 04-07 08:00 resumed")
		WantTerm(s, "late", "active 05-07 08:00")
		s.WantState("late", billing.Active)
		s.WantState("broke", billing.Released)
	})
}

func TestManualIsRemindedAndNoneIsAskedOnce(t *testing.T) {
	Each(t, At("03-01 12:00"), func(_ *testing.T, s *Shop) {
		s.Publish("maxcompute-cn")
		subscriber(s, "manual", "maxcompute-cn", subscription.Manual)
		subscriber(s, "none", "maxcompute-cn", subscription.None)
		s.TopUp("manual", "1500")
		s.Advance(At("03-31 08:00"))
		s.WantRefusal(Failure(s.Store.SetRenewal(s.Ctx, "manual", subscription.Auto, 1)), billing.TooLateForAuto)
		s.Advance(At("04-02"))

		const locked = ", 04-01 12:00 expired, 04-01 12:00 suspended"
		s.Want("manual", NoticeLog(s, "manual"),
			"03-25 08:00 expiry_reminder, 03-29 08:00 expiry_reminder, 03-31 08:00 expiry_reminder"+locked)
		s.Want("none", NoticeLog(s, "none"), "03-29 08:00 expiry_confirmation"+locked)
		s.WantBalance("manual", "1500")
	})
}

func TestAManualRenewalRacingTheJobExtendsOnceForEachPayment(t *testing.T) {
	EachPlain(t, "0", func(t *testing.T, s *Shop) {
		racers := []billing.AccountID{"one", "two", "shown"}
		for i, cash := range []string{"1440", "2160", "2160"} {
			s.Customer(racers[i], "USD", cash)
			Buy(s, racers[i], "plain", "small", 1)
			SetMode(s, billing.SubscriptionID(racers[i]), subscription.Auto)
		}
		s.OK(s.Store.SkipClock(s.Ctx, Time(At("04-28 08:00"))))
		failures := AtOnce(100+len(racers), func(i int) error {
			if i >= len(racers) {
				return s.Work(s.Ctx)
			}
			r := accounting.Renewal{ID: billing.SubscriptionID(racers[i]), Months: 1}
			if r.ID == "shown" {
				r.Expiry = Time(At("06-01")) // The page was drawn before the job renewed.
			}
			return Failure(s.Store.Renew(s.Ctx, r))
		})
		if len(failures) != 2 || billing.CodeOf(failures[0]) != billing.Refused || billing.CodeOf(failures[1]) != billing.Refused {
			t.Errorf("want two refusals, got %v", failures)
		}
		for id, want := range map[billing.AccountID][3]string{
			"one": {"1", "06-01", "0"}, "two": {"2", "07-01", "0"}, "shown": {"1", "06-01", "720"},
		} {
			s.Want("renewals of "+string(id), len(OrdersOf(s, id))-1, want[0])
			s.Want("notices of "+string(id), len(s.Notices(id)), want[0])
			WantTerm(s, billing.SubscriptionID(id), "active "+want[1]+" 00:00")
			s.WantBalance(id, want[2])
		}
	})
}

func TestAReleasedSubscriptionNeverRenewsOrRevives(t *testing.T) {
	EachPlain(t, "720", func(_ *testing.T, s *Shop) {
		Buy(s, "acme", "plain", "small", 1)
		SetMode(s, "acme", subscription.Auto)
		s.Resource("desk", "acme", "plain", "small")
		s.Advance(At("05-11"))
		s.TopUp("acme", "5000")
		s.Unchanged(func() {
			s.WantRefusal(Failure(s.Store.Renew(s.Ctx, accounting.Renewal{ID: "acme", Months: 1})), billing.AlreadyReleased)
			s.WantRefusal(Failure(s.Store.Change(s.Ctx, accounting.Change{ID: "acme", Units: new(int64(2))})),
				billing.AlreadyReleased)
			s.WantRefusal(Failure(s.Store.SetRenewal(s.Ctx, "acme", subscription.Auto, 1)), billing.AlreadyReleased)
			s.WantRefusal(Failure(s.Store.ChangeResource(s.Ctx, "desk", "payg", nil)), billing.AlreadyReleased)
		})
		s.Skip(At("07-01"))
		s.WantBalance("acme", "5000")
		WantTerm(s, "acme", "released 05-01 00:00")

		again := Purchase("acme", "plain", "small", 1)
		again.ID = "again"
		Must(s.Store.Purchase(s.Ctx, again))
		s.WantState("desk", billing.Released)
	})
}

func TestExpiryLocksOnlyWhatNothingElseCovers(t *testing.T) {
	EachPlain(t, "20000", func(_ *testing.T, s *Shop) {
		Buy(s, "acme", "plain", "small", 1)
		west := Purchase("acme", "plain", "small", 1)
		west.ID, west.Region = "west", "west"
		Must(s.Store.Purchase(s.Ctx, west))
		west.ID, west.Months = "west for a year", 12
		Must(s.Store.Purchase(s.Ctx, west))
		Must(s.Store.CreateResource(s.Ctx, accounting.NewResource{
			ID: "covered", Account: "acme", Product: "plain", Plan: "small", Region: "west",
		}))
		s.Resource("moved", "acme", "plain", "small")
		s.Resource("left", "acme", "plain", "small")

		s.Advance(At("05-02"))
		s.WantState("covered", billing.Active)
		s.WantState("moved", billing.Suspended)
		s.Want("on pay-as-you-go", Must(s.Store.ChangeResource(s.Ctx, "moved", "payg", nil)).State(), "active")
		s.Advance(At("05-11"))
		s.WantState("moved", billing.Active)
		s.WantState("left", billing.Released)
	})
}

func TestANewVersionOfTheBookMovesTheReminders(t *testing.T) {
	EachPlain(t, "720", func(_ *testing.T, s *Shop) {
		Buy(s, "acme", "plain", "small", 1)
		Must(s.Store.Publish(s.Ctx, Plain("reminders: [-3]", "reminders: [-10, 2]"), Time(At("04-10"))))
		Grant(s, "acme", "1", "") // This has the account's dates worked out again, under the old version.
		s.Advance(At("05-05"))
		s.Want("notices", NoticeLog(s, "acme", notice.ExpiryReminder, notice.Expired),
			"04-21 08:00 expiry_reminder, 05-01 00:00 expired, 05-03 08:00 expired")
	})
}

func TestNothingIsChargedForTheTimeSpentLocked(t *testing.T) {
	Each(t, At("04-01"), func(_ *testing.T, s *Shop) {
		Must(s.Store.Publish(s.Ctx, Plain("small: {charges: [disk]", "small: {charges: [disk, rent]"), time.Time{}))
		s.Customer("acme", "USD", "2000")
		Buy(s, "acme", "plain", "small", 1)
		s.Advance(At("04-30"))
		s.Resource("desk", "acme", "plain", "small")
		s.Send("desk", "disk", "", `{"size": 100}`)
		s.Advance(At("05-05 18:00"))
		s.Want("the new term starts", Local(Renew(s, "acme").Covers.Start), "05-05 18:00")
		WantTerm(s, "acme", "active 06-05 18:00")
		s.Advance(At("05-07 01:00"))
		s.Want("30 April, a quarter of 5 May, and 6 May", s.Totals("acme"), "124 31 124")
	})
}
