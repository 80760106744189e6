package rerate_test

import (
	"path/filepath"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/commitment"
	"meterbook/billing/coupon"
	"meterbook/billing/exact"
	"meterbook/billing/notice"
	"meterbook/store/accounting"
	. "meterbook/store/internal/scenario"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
)

func TestABillingMonthFollowsTheCorrectionOfTheVersionThatItKeeps(t *testing.T) {
	EachMail(t, Mail(), "04-01", "payg", func(_ *testing.T, s *Shop) {
		Must(s.Store.Publish(s.Ctx, Mail("price: 0.01}", "price: 0.05}"), Time(At("04-03"))))
		for _, day := range []string{"04-01", "04-02", "04-03", "04-04"} {
			s.Advance(At(day + " 12:00"))
			SendMail(s, "app", "", 4000)
		}
		s.Want("the bills", s.Totals("acme"), "30 40 35")
		b := Mail("price: 0.01}", "price: 0.02}")
		s.Want("the preview", preview(s, b, 1).Total, "{105 205}")
		publish(s, b, 1)
		// The fourth day is settled before the run reaches the account, so its bill makes up the month's total.
		s.OK(s.Store.SkipClock(s.Ctx, Time(At("04-05 12:00"))))
		Must(s.Store.Settle(s.Ctx))
		s.Verify()
		s.OK(s.Work(s.Ctx))
		s.Want("the bills", []any{s.Totals("acme"), told(s, "acme")}, "[30 30* 40 40* 35 30* 120 -100* [100]]")
	})
}

func TestACorrectionCanStartAndStopAccumulating(t *testing.T) {
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		Must(s.Store.Publish(s.Ctx, workAt("2"), Time(At("04-04"))))
		workThreeDays(s)
		s.Skip(At("05-03 12:00"))
		correct(s, workAt("1, accumulate: true, free: 25"), 1)
		s.Want("the bills", s.Totals("acme"), "10 -10* 20 -15* 30")
		correct(s, Plain(), 3)
		s.Want("the bills", s.Totals("acme"), "10 -10* 10* 20 -15* 15* 30")
	})
}

func TestArchivedPeriodsAreListedAndLeftAlone(t *testing.T) {
	folders := t.TempDir() // It outlasts the last verification.
	EachMail(t, Mail(), "04-01", "payg", func(t *testing.T, s *Shop) {
		first := SendMail(s, "app", "04-01", 4000)
		s.Advance(At("04-03 12:00"))
		SendMail(s, "app", "", 4000)
		s.Advance(At("04-04 12:00"))
		folder := filepath.Join(folders, t.Name())
		s.Want("the files", ArchiveInto(s, folder), "1")
		b := Mail("price: 0.01}", "price: 0.02}", "{n: number}", "{n: number, tag: {default: none}}")
		s.Want("the preview", Local(preview(s, b, 1).Archived.End), "04-02 00:00")
		publish(s, b, 1)
		s.OK(s.Store.SkipClock(s.Ctx, Time(At("04-08 12:00"))))
		Must(s.Store.Settle(s.Ctx))
		s.Want("the files while it runs", ArchiveInto(s, folder), "0")
		s.OK(s.Work(s.Ctx))
		// The month's 7,000 e-mails above the free ones come to 140, of which the archived day keeps its 30.
		s.Want("the balance and the archived day", []any{s.Account("acme").Balance(), s.Bills("acme")[1].Revision}, "[860 0]")
		s.Want("not re-rated", Local(progress(s, "mail").Archived.End), "04-02 00:00")
		s.Want("an archived event, sent again", Ingest(s, metering.IncomingEvent{Event: first}), "[duplicate]")
		s.Want("the files afterwards", ArchiveInto(s, folder), "1")
	})
}

func TestACommitmentMakesUpForACorrection(t *testing.T) {
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		Must(s.Store.CreateCommitment(s.Ctx, commitment.Commitment{
			ID: "deal", Account: "acme", Product: "plain", Amount: Money("100"), Months: 1, StartsAt: Time(At("04-01")), Repeat: true,
		}))
		workThreeDays(s)
		s.Skip(At("05-01 12:00"))
		s.Want("the preview", preview(s, workAt("0.5"), 1).Total.Change(), "0")
		correct(s, workAt("0.5"), 1)
		s.Want("within the commitment", []any{s.Totals("acme"), told(s, "acme")}, "[10 -5* 20 -10* 30 -15* 40 30* []]")
		s.Want("the preview", preview(s, workAt("2"), 2).Total.Change(), "20")
		correct(s, workAt("2"), 2)
		s.Want("above it", []any{s.Account("acme").Balance(), told(s, "acme")}, "[880 [20]]")
	})
}

func TestAnAdjustmentKeepsItsPeriodsRatesAndStaffCorrections(t *testing.T) {
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		setTax := func(percent int64) {
			Must(s.Store.EditAccount(s.Ctx, "acme", func(a *billing.Account) { a.Terms.Tax = exact.Int(percent) }))
		}
		setTax(10)
		Must(s.Store.CreateCoupon(s.Ctx, coupon.Coupon{Code: "HALF", Offer: coupon.Offer{Percent: exact.Int(50), Months: 1}}))
		Must(s.Store.RedeemCoupon(s.Ctx, "acme", accounting.CouponEntry{Code: "HALF"}, ""))
		Work(s, "app", "", 100)
		s.Advance(At("04-02 12:00"))
		setTax(20)
		byStaff := func(amount string) {
			Must(s.Store.Correct(s.Ctx, accounting.Correction{Bill: s.Bills("acme")[0].ID, Amount: Money(amount), Reason: "agreed"}))
		}
		byStaff("-40")
		// Half the price would refund 25, but only 10 is left.
		p := preview(s, workAt("0.5"), 1)
		s.Want("the preview", []any{p.Total, p.StaffCorrected}, "[{11 0} 1]")
		correct(s, workAt("0.5"), 1)
		byStaff("1")
		s.Want("the bills", []any{s.Totals("acme"), told(s, "acme"), s.Bills("acme")[3].ReratedBy}, "[55 -44* -11* 1.1* [-11] 0]")
	})
}

func TestADebtFromACorrectionStartsOrdinaryDunning(t *testing.T) {
	EachPlain(t, "100", func(_ *testing.T, s *Shop) {
		workThreeDays(s)
		correct(s, workAt("2"), 1)
		s.Want("the notices", NoticesWithDeadlines(s, notice.Overdue), "04-04 12:00 overdue 04-05 12:00")
		s.Advance(At("04-04 12:30"))
		// A shorter grace period does not move a deadline that has been announced.
		correct(s, workAt("2", "suspend_after: 24h", "suspend_after: 1h"), 2)
		s.Advance(At("04-05 11:59"))
		s.WantState("app", billing.Active)
		s.Advance(At("04-05 12:00"))
		s.WantState("app", billing.Suspended)
	})
}

func TestRecordsAndExportsExplainABillByTheEditionThatRatedIt(t *testing.T) {
	Each(t, At("04-01"), func(_ *testing.T, s *Shop) {
		tiered := Plain("units, price: 1}", "units, tiers: [{up_to: 5, price: 1}, {price: 2}]}")
		Must(s.Store.Publish(s.Ctx, tiered, time.Time{}))
		s.Customer("acme", "USD", "1000")
		s.Resource("app", "acme", "plain", "")
		Work(s, "app", "", 10)
		s.Advance(At("04-02 12:00"))
		publish(s, Plain("  work: {quantity", "  labour: {quantity", "[work,", "[labour,"), 1)
		s.Want("the record's book", Must(s.Store.Record(s.Ctx, 1)).Book.PublishedAs(), "1")
		s.OK(s.Work(s.Ctx))
		s.Want("the record's book", Must(s.Store.Record(s.Ctx, 1)).Book.PublishedAs(), "2")
		var rows []string
		for c, err := range s.Store.FocusCharges(s.Ctx, "acme", calendar.Month.At(s.Now(), tiered.Zone)) {
			s.OK(err)
			rows = append(rows, c.Billed.String())
		}
		s.Want("the rows", rows, "[5 10 10 -5 -10]")
	})
}
