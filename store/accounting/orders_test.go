package accounting_test

import (
	"fmt"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/store/accounting"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

func TestEveryWorkedOrderCostsWhatTheRulesSay(t *testing.T) {
	Each(t, At("02-01"), func(_ *testing.T, s *Shop) {
		s.Publish("maxcompute-cn")
		reserve := func(id billing.AccountID, cash, credit string, units int64, want string) {
			if s.Customer(id, "CNY", cash); credit != "" {
				Grant(s, id, credit, "")
			}
			s.Want("purchase by "+string(id), Buy(s, id, "maxcompute-cn", "reserved", units).Amount, want)
		}
		reserve("february", "15140", "", 100, "15000")
		s.Want("at once to 101", Resize(s, "february", 101).Amount, "140")
		s.Want("and back", Resize(s, "february", 100).Amount, "-140")
		s.WantBalance("february", "140")

		s.Advance(At("03-01"))
		reserve("march", "15000", "", 100, "15000")
		s.Advance(At("03-16 12:00"))
		s.Want("372 of 744 hours", Resize(s, "march", 10).Amount, "-6725")

		s.Advance(At("04-01"))
		reserve("april", "2250", "", 10, "1500")
		reserve("later", "2250", "", 10, "1500")
		reserve("mixed", "1500", "1500", 20, "3000")
		reserve("ahead", "15000", "15000", 100, "15000")
		s.Want("May in cash", Renew(s, "ahead").Cash, "15000")
		s.Want("only May is refunded", Resize(s, "ahead", 10).Amount, "-13450")
		WantMoney(s, "ahead", "13450", "0")

		s.Advance(At("04-16"))
		s.Want("to 20 at midnight", Resize(s, "april", 20).Amount, "750")
		s.Want("half paid by credit", Resize(s, "mixed", 10).Amount, "0")
		s.Advance(At("04-16 00:30"))
		s.Want("to 20 at half past", Resize(s, "later", 20).Amount, "750")
		s.Advance(At("04-21"))
		s.Want("back to 10", Resize(s, "april", 10).Amount, "-500")
		s.WantRefusal(Failure(s.Store.Change(s.Ctx, accounting.Change{ID: "april", Units: new(int64(9))})),
			billing.BelowMinimum)
		s.WantBalance("april", "500")
		WantTerm(s, "april", "active 05-01 00:00")
	})
}

func TestChangesArePricedOnTheWholeHistory(t *testing.T) {
	EachPlain(t, "10000", func(_ *testing.T, s *Shop) {
		Buy(s, "acme", "plain", "small", 1)
		s.Advance(At("04-11"))
		s.Want("one more seat for 480 hours", Resize(s, "acme", 2).Amount, "480")
		s.Advance(At("04-21"))
		s.Want("two more for 240 hours", Resize(s, "acme", 4).Amount, "480")
		s.Want("May", Renew(s, "acme").Amount, "2880")
		s.Advance(At("04-26"))
		// April: 4 × 120 − 120. May: its 2,880 in cash, which is less than 4 × 744, − 744.
		s.Want("down to one", Resize(s, "acme", 1).Amount, "-2496")
		cancelled := Must(s.Store.Cancel(s.Ctx, accounting.Cancellation{ID: "acme"}))
		s.Want("the rest", fmt.Sprint(cancelled.Order.Amount, " ", cancelled.After.State), "-864 expired")
		WantTerm(s, "acme", "expired 04-26 00:00")
		s.WantBalance("acme", "8800") // 240 hours of one seat, 240 of two and 120 of four.
	})
}

func TestOfTwentyPurchasesAtOnceOnlyWhatIsCoveredSucceeds(t *testing.T) {
	EachPlain(t, "280", func(_ *testing.T, s *Shop) {
		for round := range RaceRounds {
			s.TopUp("acme", "720")
			failures := AtOnce(20, func(i int) error {
				p := Purchase("acme", "plain", "small", 1)
				p.ID = billing.SubscriptionID(fmt.Sprint("seats ", round, i))
				return Failure(s.Store.Purchase(s.Ctx, p))
			})
			s.Want("refusals", len(failures), "19")
			for _, err := range failures {
				s.WantRefusal(err, billing.BalanceShort)
			}
			s.WantBalance("acme", "280")
		}
	})
}

func TestADoubleClickBuysOnce(t *testing.T) {
	EachPlain(t, "10000", func(_ *testing.T, s *Shop) {
		p := Purchase("acme", "plain", "small", 1)
		p.Key = "purchase form"
		var orders [2]billing.OrderID
		s.Want("failures", AtOnce(2, func(i int) error {
			q, err := s.Store.Purchase(s.Ctx, p)
			orders[i] = q.Order.ID
			return err
		}), "[]")
		s.Want("the second answer", orders[1], orders[0].String())

		r := accounting.Renewal{ID: "acme", Months: 1, Consent: accounting.Consent{Key: "renewal form"}}
		s.Want("failures", AtOnce(2, func(int) error { return Failure(s.Store.Renew(s.Ctx, r)) }), "[]")
		WantTerm(s, "acme", "active 06-01 00:00")
		s.Want("notices", NoticeLog(s, "acme", notice.Renewed), "04-01 00:00 renewed")
		s.WantBalance("acme", "8560")
	})
}

func TestAnOrderChargesWhatWasShownOrNothing(t *testing.T) {
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		Buy(s, "acme", "plain", "small", 1)
		change := accounting.Change{ID: "acme", Units: new(int64(2)), Consent: accounting.Consent{Preview: true}}
		s.Unchanged(func() {
			q := Must(s.Store.Change(s.Ctx, change))
			s.Want("price and shortfall", fmt.Sprint(q.Order.Amount, q.Short), "720 440")
		})
		s.TopUp("acme", "440")
		s.Advance(At("04-01 01:00"))
		change.Consent = accounting.Consent{Amount: new(Money("720"))}
		s.Unchanged(func() { s.WantRefusal(Failure(s.Store.Change(s.Ctx, change)), billing.PriceMoved) })
		change.Amount = new(Money("719"))
		Must(s.Store.Change(s.Ctx, change))
		s.WantBalance("acme", "1")
	})
}

func TestATermFrom31JanuaryEndsOnEachMonthsLastDay(t *testing.T) {
	Each(t, At("01-31 10:30"), func(_ *testing.T, s *Shop) {
		s.Publish("maxcompute-cn")
		s.Customer("acme", "CNY", "4500")
		Buy(s, "acme", "maxcompute-cn", "reserved", 10)
		WantTerm(s, "acme", "active 02-28 10:30")
		Renew(s, "acme")
		WantTerm(s, "acme", "active 03-31 10:30")
		SetMode(s, "acme", "auto")
		s.Advance(At("04-01"))
		WantTerm(s, "acme", "active 04-30 10:30")
	})
}

func TestASubscriptionKeepsItsPriceUntilItIsRenewed(t *testing.T) {
	EachPlain(t, "10000", func(_ *testing.T, s *Shop) {
		Buy(s, "acme", "plain", "small", 1)
		Must(s.Store.Publish(s.Ctx, Plain("monthly: 720", "monthly: 900"), time.Time{}))
		s.Advance(At("04-16"))
		s.Want("upgrade", Resize(s, "acme", 2).Amount, "360")
		s.Want("renewal", Renew(s, "acme").Amount, "1800")
	})
}

func TestSeveralSubscriptionsAreRenewedTogetherOrNotAtAll(t *testing.T) {
	EachPlain(t, "2440", func(_ *testing.T, s *Shop) {
		second := Purchase("acme", "plain", "small", 1)
		second.ID = "second"
		Must(s.Store.Purchase(s.Ctx, second))
		Buy(s, "acme", "plain", "small", 1)
		both := []accounting.Renewal{{ID: "acme", Months: 1}, {ID: "second", Months: 1}}
		s.Unchanged(func() {
			s.Want("shortfall", Must(s.Store.RenewMany(s.Ctx, both, true, ""))[1].Short, "440")
			s.WantRefusal(Failure(s.Store.RenewMany(s.Ctx, both, false, "key")), billing.BalanceShort)
		})
		s.TopUp("acme", "440")
		s.Customer("other", "USD", "1440")
		Buy(s, "other", "plain", "small", 1)
		s.Unchanged(func() {
			mixed := []accounting.Renewal{both[0], {ID: "other", Months: 1}}
			s.Want("two accounts' subscriptions", Failure(s.Store.RenewMany(s.Ctx, mixed, false, "")),
				"subscriptions must belong to one account")
		})
		Must(s.Store.RenewMany(s.Ctx, both, false, "key"))
		WantTerm(s, "acme", "active 06-01 00:00")
		WantTerm(s, "second", "active 06-01 00:00")
	})
}
