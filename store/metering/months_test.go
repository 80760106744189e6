package metering_test

import (
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/store/accounting"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

func sendOn(s *Shop, day string, count int) billing.Event {
	s.Advance(At(day))
	return SendMail(s, "app", "", count)
}

func TestLateOrVoidedUsageRatesTheRestOfTheMonthAgain(t *testing.T) {
	EachMail(t, Mail(), "04-01", "payg", func(_ *testing.T, s *Shop) {
		for _, day := range []string{"04-01", "04-02", "04-03", "04-04"} {
			sendOn(s, day, 4000)
		}
		s.Advance(At("04-05 12:00"))
		s.Want("the bills", s.Totals("acme"), "30 40 35 20")

		late := SendMail(s, "app", "04-01", 1000)
		s.Advance(At("04-05 13:00"))
		s.Want("with 1,000 more", s.Totals("acme"), "30 10* 40 35 -5* 20")
		s.Verify()

		s.OK(s.Store.VoidEvent(s.Ctx, late.Source, late.ID, "a mistake"))
		sendOn(s, "04-05 14:00", 2000)
		s.Advance(At("04-06 12:00"))
		s.Want("without them", s.Totals("acme"), "30 10* -10* 40 35 -5* 5* 20 10")
	})
}

func TestLateUsageReachesTheBillsOfAResourceThatIsGone(t *testing.T) {
	EachMail(t, Mail(), "04-01", "payg", func(_ *testing.T, s *Shop) {
		sendOn(s, "04-03", 1000)
		s.Advance(At("04-04"))
		s.OK(Failure(s.Store.ReleaseResource(s.Ctx, "app")))
		s.Advance(At("05-02"))
		SendMail(s, "app", "04-01", 600)
		s.Advance(At("05-02 01:00"))
		s.Want("the bills", s.Totals("acme"), "0 0 6*")
	})
}

func TestASubscriptionsMonthHasOneAllowance(t *testing.T) {
	EachMail(t, Mail(), "05-16", "pro", func(_ *testing.T, s *Shop) {
		sendOn(s, "05-16", 50_000)
		sendOn(s, "06-01", 50_000)
		Renew(s, "acme")
		sendOn(s, "06-16", 51_415)
		s.Advance(At("06-18"))
		s.Want("the bills", s.Totals("acme"), "0 45 1.8")
	})
}

func changePlan(s *Shop, day string, plan billing.PlanID) string {
	s.Advance(At(day))
	return Must(s.Store.Change(s.Ctx, accounting.Change{ID: "acme", Plan: plan})).Order.Amount.String()
}

func TestAnUpgradeProratesTheAllowance(t *testing.T) {
	EachMail(t, Mail(), "04-01", "pro", func(_ *testing.T, s *Shop) {
		s.Want("the upgrade", changePlan(s, "04-16", "scale"), "35")
		sendOn(s, "04-20", 100_000)
		s.Advance(At("05-02"))
		s.Want("the bills", s.Totals("acme"), "22.5")
	})
}

func TestADowngradeBillsWhatIsNoLongerIncluded(t *testing.T) {
	EachMail(t, Mail(), "04-01", "scale", func(_ *testing.T, s *Shop) {
		sendOn(s, "04-02", 100_000)
		s.Want("the downgrade", changePlan(s, "04-16", "pro"), "-35")
		s.Advance(At("05-02"))
		s.Want("the bills", s.Totals("acme"), "0 22.5")
		s.Want("the day of the second", Local(s.Bills("acme")[1].Period.Start), "04-16 00:00")
	})
}

func TestACancellationEndsTheMonthAndItsAllowance(t *testing.T) {
	EachMail(t, Mail(), "04-01", "pro", func(_ *testing.T, s *Shop) {
		sendOn(s, "04-02", 50_000)
		s.Advance(At("04-03"))
		s.OK(Failure(s.Store.ReleaseResource(s.Ctx, "app")))
		s.Advance(At("04-07"))
		Cancel(s, "acme")
		s.Advance(At("04-09"))
		s.Want("40,000 beyond a fifth of the allowance", s.Totals("acme"), "0 36")
	})
}

func TestARenewalThatWasMissedInAnOutageKeepsItsAllowance(t *testing.T) {
	EachMail(t, Mail(), "04-16", "pro", func(_ *testing.T, s *Shop) {
		SetMode(s, "acme", "auto")
		s.Advance(At("05-15"))
		s.OK(s.Store.SkipClock(s.Ctx, Time(At("05-19"))))
		SendMail(s, "app", "05-17", 52_000)
		s.Skip(At("05-20"))
		s.Want("the bills", s.Totals("acme"), "1.8")
	})
}

func TestAMonthKeepsTheVersionThatItBeganWith(t *testing.T) {
	EachMail(t, Mail(), "04-16", "pro", func(_ *testing.T, s *Shop) {
		Must(s.Store.Publish(s.Ctx, Mail("0.90", "2", "50000", "10000"), time.Time{}))
		Renew(s, "acme")
		sendOn(s, "05-10", 51_000)
		sendOn(s, "05-16", 11_000)
		s.Advance(At("05-18"))
		s.Want("the bills", s.Totals("acme"), "0.9 2")
	})
}
