package contracts_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/commitment"
	"meterbook/billing/explore"
	"meterbook/billing/forecast"
	"meterbook/billing/notice"
	"meterbook/store/accounting"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

// commit commits an account to 1,000 a month from 1 April.
func commit(s *Shop, account billing.AccountID, product billing.ProductID, repeat bool) {
	Must(s.Store.CreateCommitment(s.Ctx, commitment.Commitment{
		ID: "deal", Account: account, Product: product, Amount: Money("1000"), Months: 1, StartsAt: Time(At("04-01")),
		Repeat: repeat,
	}))
}

func progress(s *Shop) string {
	p := Must(s.Store.Commitments(s.Ctx, "acme", explore.Thorough))[0]
	return fmt.Sprint(Local(p.Start)[:5], " ", p.Billed, " + ", p.Unbilled, ", short by ", p.Remaining())
}

func correct(s *Shop, index int, amount string) {
	Must(s.Store.Correct(s.Ctx, accounting.Correction{Bill: s.Bills("acme")[index].ID, Amount: Money(amount), Reason: "agreed"}))
}

func TestTheShortfallIsBilledWhenASpanEnds(t *testing.T) {
	Each(t, At("04-01"), func(_ *testing.T, s *Shop) {
		Must(s.Store.Publish(s.Ctx, Plain("cycle: day", "cycle: month"), time.Time{}))
		for account, used := range map[billing.AccountID]int{"under": 800, "idle": 0, "over": 1300} {
			s.Customer(account, "USD", "2000")
			commit(s, account, "plain", false)
			if used > 0 {
				s.Resource(billing.ResourceID(account), account, "plain", "")
				Work(s, billing.ResourceID(account), "", used)
			}
		}
		s.Advance(At("06-02"))
		s.Want("800", fmt.Sprint(s.Totals("under"), LinesOf(s, "under", 0)), "1000[work=800 commitment=200]")
		s.Want("none, and no resource", fmt.Sprint(s.Totals("idle"), LinesOf(s, "idle", 0)), "1000[commitment=1000]")
		s.Want("1,300", fmt.Sprint(s.Totals("over"), LinesOf(s, "over", 0)), "1300[work=1300]")
	})
}

func TestTheShortfallIsTaxedButNotDiscounted(t *testing.T) {
	EachPlain(t, "5000", func(_ *testing.T, s *Shop) {
		setRates(s, 20, 10)
		commit(s, "acme", "plain", false)
		Work(s, "app", "", 500)
		Buy(s, "acme", "plain", "small", 1) // Orders do not count.
		s.Advance(At("04-30"))
		Work(s, "app", "", 250)
		s.Want("the progress", progress(s), "04-01 400 + 200, short by 400")
		s.Want("not billed yet", Must(s.Store.UnbilledUsage(s.Ctx, "acme", explore.Thorough)).Total(), "220")
		s.Advance(At("05-02"))
		s.Want("the last bill", LinesOf(s, "acme", 1), "[work=250 discount=-50 commitment=400 tax=60]")
		s.Want("the progress afterwards", progress(s), "04-01 600 + 0, short by 400")
	})
}

func TestLateUsageVoidsAndCorrectionsAdjustTheShortfall(t *testing.T) {
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		commit(s, "acme", "plain", false)
		first := Work(s, "app", "", 800)
		s.Advance(At("05-02"))
		Work(s, "app", "04-10", 150)
		s.Advance(At("05-02 01:00"))
		s.Want("with late usage", s.Totals("acme"), "800 150 200 -150*")
		Work(s, "app", "04-30", 20)
		s.Advance(At("05-02 02:00"))
		s.Want("late on the last day", LinesOf(s, "acme", 4), "[work=20 commitment=-20]")
		correct(s, 0, "-100")
		correct(s, 3, "-10")
		s.Want("with corrections", s.Totals("acme"), "800 -100* 150 200 -150* 0* 100* -10* 10*")
		s.OK(s.Store.VoidEvent(s.Ctx, first.Source, first.ID, "a mistake"))
		s.Advance(At("05-02 03:00"))
		s.WantBalance("acme", "0")
		s.Want("notices of debt", len(s.Notices("acme", notice.Overdue)), "0")

		Work(s, "app", "04-11", 900) // With 150 + 20 − 10.
		s.Advance(At("05-02 04:00"))
		s.WantBalance("acme", "-60")
	})
}

func TestAVoidBringsAShortfallToAPeriodThatHadNoBill(t *testing.T) {
	EachPlain(t, "5000", func(_ *testing.T, s *Shop) {
		setRates(s, 0, 10)
		commit(s, "acme", "plain", false)
		Work(s, "app", "", 700)
		wrong := Work(s, "app", "", 600)
		s.Advance(At("05-02"))
		setRates(s, 0, 25)
		s.OK(s.Store.VoidEvent(s.Ctx, wrong.Source, wrong.ID, "a mistake"))
		s.Advance(At("05-03"))
		s.Want("the bills", s.Totals("acme"), "1430 -660* 330")
		Work(s, "app", "04-30", 100)
		s.Advance(At("05-04"))
		s.WantBalance("acme", "3900")
	})
}

func TestARepeatingCommitmentCatchesUpAfterDowntime(t *testing.T) {
	EachPlain(t, "5000", func(_ *testing.T, s *Shop) {
		s.Customer("idle", "USD", "5000")
		commit(s, "idle", "plain", true)
		commit(s, "acme", "plain", true)
		s.OK(s.Store.SkipClock(s.Ctx, Time(At("07-10"))))
		Work(s, "app", "04-29", 1300)
		Work(s, "app", "05-30", 800)
		s.Skip(At("07-11"))
		s.Want("nothing carries over", s.Totals("acme"), "1300 800 200 1000")
		s.Want("without a resource", s.Totals("idle"), "1000 1000 1000")
		s.Want("the progress", progress(s), "07-01 0 + 0, short by 1000")
	})
}

func TestAShortfallIsNotTakenForTheDailyRate(t *testing.T) {
	EachPlain(t, "1200", func(_ *testing.T, s *Shop) {
		setRates(s, 0, 10)
		commit(s, "acme", "plain", false)
		s.Skip(At("04-24"))
		for day := 24; day <= 30; day++ {
			s.Advance(At(fmt.Sprint("04-", day)))
			Work(s, "app", "", 10)
		}
		s.Advance(At("05-01 12:00"))
		s.WantBalance("acme", "100")
		s.Want("the daily cost", Must(s.Store.AccountStatus(s.Ctx, "acme")).Daily, "11")
		s.Want("warnings", len(s.Notices("acme", notice.LowBalance)), "0")
		may := calendar.Period{Start: Time(At("05-01")), End: Time(At("06-01"))}
		s.Want("May's forecast", forecast.Month(Must(s.Store.Spending(s.Ctx, "acme", forecast.Since(may))), may, s.Now()), "341")
	})
}

func TestEndingACommitment(t *testing.T) {
	EachPlain(t, "5000", func(_ *testing.T, s *Shop) {
		commit(s, "acme", "plain", true)
		next := commitment.Commitment{
			ID: "next", Account: "acme", Product: "plain", Amount: Money("300"), Months: 1, StartsAt: Time(At("06-01")),
		}
		s.WantRefusal(Failure(s.Store.CreateCommitment(s.Ctx, next)), commitment.ReasonOverlap)
		s.Skip(At("05-10"))
		Must(s.Store.EndCommitment(s.Ctx, "acme", "deal", time.Time{}))
		Must(s.Store.CreateCommitment(s.Ctx, next))
		s.Skip(At("08-02"))
		s.Want("April, May and the next", s.Totals("acme"), "1000 1000 300")
		for range 2 {
			Must(s.Store.EndCommitment(s.Ctx, "acme", "deal", Time(At("05-01"))))
		}
		s.Want("with May waived", s.Totals("acme"), "1000 1000 -1000* 300")
	})
}

func TestABooksOwnChargeCalledCommitmentIsAnotherLine(t *testing.T) {
	Each(t, At("04-01"), func(_ *testing.T, s *Shop) {
		own := Plain("  work: {quantity: units,", "  commitment: {scope: account, quantity: units,", "[work,", "[commitment,",
			"cycle: day", "cycle: month")
		Must(s.Store.Publish(s.Ctx, own, time.Time{}))
		s.Customer("acme", "USD", "5000")
		s.Resource("app", "acme", "plain", "")
		commit(s, "acme", "plain", false)
		Work(s, "app", "", 800)
		s.Advance(At("05-02"))
		Work(s, "app", "04-10", 50)
		s.Advance(At("05-03"))
		s.Want("the bill", LinesOf(s, "acme", 0), "[commitment=800 commitment shortfall=200]")
		s.Want("its adjustment", LinesOf(s, "acme", 1), "[commitment=50 commitment shortfall=-50]")
	})
}

func TestACommitmentBesideChargesThatAccumulate(t *testing.T) {
	EachMail(t, Mail(), "04-01", "payg", func(_ *testing.T, s *Shop) {
		commit(s, "acme", Mail().Product, false)
		for _, day := range []string{"04-01", "04-02", "04-03", "04-04"} {
			s.Advance(At(day))
			SendMail(s, "app", "", 4000)
		}
		s.Want("the progress", progress(s), "04-01 70 + 55, short by 875")
		s.Advance(At("05-02"))
		SendMail(s, "app", "04-01", 1000)
		s.Advance(At("05-03"))
		s.Want("the bills", s.Totals("acme"), "30 10* 40 35 -5* 20 875 -5*")
	})
}

func TestANewVersionDecidesWhenASpanIsSettled(t *testing.T) {
	EachPlain(t, "5000", func(_ *testing.T, s *Shop) {
		commit(s, "acme", "plain", false)
		Must(s.Store.Publish(s.Ctx, Plain("close_after: 1h", "close_after: 10m"), time.Time{}))
		s.Advance(At("05-01 00:10"))
		s.Want("the bills", s.Totals("acme"), "1000")
	})
}

func TestVerifyFindsAWrongOrMissingShortfall(t *testing.T) {
	for change, want := range map[string]string{
		`UPDATE commitments SET amount = amount + 1000000`: `the first line that differs is "commitment"`,
		`UPDATE commitments SET ends_at = starts_at`:       "differs by -1000",
		`DELETE FROM due_periods`:                          "differs by 1000",
		`UPDATE coupons SET percent = '40'`:                "no redemption gives",
	} {
		s := SQLite(t, At("04-01"))
		Must(s.Store.Publish(s.Ctx, Plain(), time.Time{}))
		s.Customer("acme", "USD", "5000")
		give(s, percentage("HALF", 50, 1))
		commit(s, "acme", "plain", true)
		s.Skip(At("05-02"))
		s.Verify()
		s.Tampered = true
		s.OK(s.Exec(change))
		if found := strings.Join(Must(s.Store.Verify(s.Ctx, nil)).Mismatches, "\n"); !strings.Contains(found, want) {
			t.Errorf("after %s, verify says: %s", change, found)
		}
	}
}
