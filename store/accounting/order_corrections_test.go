package accounting_test

import (
	"fmt"
	"testing"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/report"
	"meterbook/billing/subscription"
	"meterbook/store/accounting"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

func correctionOf(o subscription.Order, amount string) accounting.OrderCorrection {
	return accounting.OrderCorrection{Order: o.ID, Amount: Money(amount), Reason: "agreed"}
}

func correctOrder(s *Shop, o subscription.Order, amount string) subscription.Order {
	return Must(s.Store.CorrectOrder(s.Ctx, correctionOf(o, amount)))
}

func revenueIn(s *Shop, month string) string {
	var rows report.RevenueRows
	for m, err := range s.Store.AccountMonths(s.Ctx, Time(month+"-01T00:00:00Z")) {
		s.OK(err)
		rows.Add(m)
	}
	return fmt.Sprint("recognised ", rows[0].Recognised(), ", deferred ", rows[0].Deferred)
}

func TestACorrectedOrderReturnsItsOwnTaxAndRefundsLessLater(t *testing.T) {
	EachPlain(t, "792", func(_ *testing.T, s *Shop) {
		s.Advance(At("04-21"))
		taxAt(s, "acme", 10)
		order := Buy(s, "acme", "plain", "small", 1) // Until 21 May: 10 of its 30 days are in April.
		s.Advance(At("05-01 02:00"))
		taxAt(s, "acme", 25)
		s.Unchanged(func() {
			s.Want("the preview", Must(s.Store.PreviewOrderCorrection(s.Ctx, correctionOf(order, "-120"))).Amount, "-132")
			s.WantRefusal(Failure(s.Store.CorrectOrder(s.Ctx, correctionOf(order, "-720.01"))), subscription.MoreThanCharged)
			s.Want("upward", billing.FieldOf(Failure(s.Store.CorrectOrder(s.Ctx, correctionOf(order, "1")))), "amount")
		})
		request := correctionOf(order, "-120")
		request.Key = "click"
		first, again := Must(s.Store.CorrectOrder(s.Ctx, request)), Must(s.Store.CorrectOrder(s.Ctx, request))
		s.Want("sent twice", again.ID, first.ID.String())
		s.WantRefusal(Failure(s.Store.CorrectOrder(s.Ctx, correctionOf(first, "-1"))), subscription.MoreThanCharged)
		WantMoney(s, "acme", "132", "0")

		var rows []string
		for c, err := range s.Store.FocusCharges(s.Ctx, "acme", calendar.Month.At(Time(At("05-15")), Plain().Zone)) {
			s.OK(err)
			rows = append(rows, fmt.Sprintf("%s %s %t", c.Category, c.Billed, c.Correction))
		}
		s.Want("FOCUS", rows, "[Adjustment -120 true Tax -12 true]")

		s.Advance(At("05-06"))
		s.Want("half of 660", Cancel(s, "acme").Amount, "-330")
		s.WantRefusal(Failure(s.Store.CorrectOrder(s.Ctx, correctionOf(order, "-300.01"))), subscription.MoreThanCharged)
		correctOrder(s, order, "-300")
		WantMoney(s, "acme", "792", "0")

		s.Skip(At("06-01 02:00"))
		may := invoicesOf(s, "acme")[1]
		line := may.Lines[0]
		s.Want("May's invoice", []any{may.Kind(), may.Total(), line.Type, line.Net, line.Rate, line.Reverses},
			"[credit_note -792 correction -120 10 INV-000001]")
		s.Want("April", revenueIn(s, "2026-04"), "recognised 240, deferred 480")
		s.Want("May", revenueIn(s, "2026-05"), "recognised -240, deferred 0")
	})
}

func TestACorrectionIsDeferredAsItsOrderIs(t *testing.T) {
	EachPlain(t, "1440", func(_ *testing.T, s *Shop) {
		s.Advance(At("04-21"))
		order := Buy(s, "acme", "plain", "small", 1)
		correctOrder(s, order, "-120")
		s.Want("a third of 600", revenueIn(s, "2026-04"), "recognised 200, deferred 400")
		Cancel(s, "acme")
		s.WantBalance("acme", "1440")

		second := Purchase("acme", "plain", "small", 1)
		second.ID = "second"
		order = Must(s.Store.Purchase(s.Ctx, second)).Order
		s.Advance(At("04-24"))
		Cancel(s, "second")
		correctOrder(s, order, "-30")
		s.Want("three days, less 30", revenueIn(s, "2026-04"), "recognised 42, deferred 0")
	})
}

func TestACorrectionAfterADowngradeDefersNoLessThanNothing(t *testing.T) {
	EachPlain(t, "7200", func(_ *testing.T, s *Shop) {
		s.Advance(At("04-21"))
		order := Buy(s, "acme", "plain", "small", 10)
		s.Advance(At("04-26"))
		s.Want("9 seats for 600 hours", Resize(s, "acme", 1).Amount, "-5400")
		correctOrder(s, order, "-1800")
		s.Want("all has gone back", revenueIn(s, "2026-04"), "recognised 0, deferred 0")
		s.Want("a cancellation", Cancel(s, "acme").Amount, "0")
	})
}

func TestACorrectionGoesBackTheWayItsOrderWasPaid(t *testing.T) {
	EachPlain(t, "220", func(_ *testing.T, s *Shop) {
		Grant(s, "acme", "500", "04-03")
		credit := lastEntry(s)
		order := Buy(s, "acme", "plain", "small", 1)
		correctOrder(s, order, "-320")
		WantMoney(s, "acme", "220", "100")
		s.Advance(At("04-04"))
		s.Want("to expired credit", correctOrder(s, order, "-100").Working.Corrects.Expired, "100")
		WantMoney(s, "acme", "220", "0")
		s.Want("no cash is left in it", Cancel(s, "acme").Amount, "0")

		Must(s.Store.Reverse(s.Ctx, reversalOf(credit, "")))
		WantMoney(s, "acme", "-80", "0")
		s.Want("reversed credit comes back as cash", correctOrder(s, order, "-300").Cash, "-300")
		WantMoney(s, "acme", "220", "0")
	})
}

func TestCorrectingAPurchaseLeavesItsUpgradeWhole(t *testing.T) {
	EachPlain(t, "2000", func(_ *testing.T, s *Shop) {
		order := Buy(s, "acme", "plain", "small", 1)
		taxAt(s, "acme", 10)
		Resize(s, "acme", 2)
		correctOrder(s, order, "-720")
		refund := Cancel(s, "acme")
		s.Want("the upgrade, with its tax", []any{refund.Amount, refund.Tax}, "[-792 -72]")
		s.WantBalance("acme", "2000")
	})
}

func TestRefundsOfAWrittenOffOrderAreNeverCash(t *testing.T) {
	eachOnTerms(t, 30, func(_ *testing.T, s *Shop) {
		order := Buy(s, "acme", "plain", "small", 1)
		writeOffDebt(s)
		s.Want("withheld", correctOrder(s, order, "-120").Working.Corrects.Withheld, "120")
		s.Want("a refund is made", Cancel(s, "acme").Amount, "-600")
		WantMoney(s, "acme", "0", "0")
		s.Advance(At("06-01"))
	})
}

func TestCreditThatPaidAnOrderLaterGoesBackAsCredit(t *testing.T) {
	eachOnTerms(t, 30, func(_ *testing.T, s *Shop) {
		order := Buy(s, "acme", "plain", "small", 1)
		s.Advance(At("05-29"))
		Grant(s, "acme", "500", "06-02")
		s.TopUp("acme", "220")
		correctOrder(s, order, "-320") // Credit pays first, so a price of 400 would have taken no cash.
		WantMoney(s, "acme", "220", "100")
		s.Advance(At("06-03"))
		s.Want("to expired credit", correctOrder(s, order, "-400").Working.Corrects.Expired, "400")
		s.Want("a cancellation", Cancel(s, "acme").Amount, "0")
		WantMoney(s, "acme", "220", "0")
	})
}

func TestCreditThatPaidInPlaceOfReversedCreditGoesBackAsCredit(t *testing.T) {
	EachPlain(t, "220", func(_ *testing.T, s *Shop) {
		Grant(s, "acme", "500", "")
		mistaken := lastEntry(s)
		order := Buy(s, "acme", "plain", "small", 1)
		s.Advance(At("04-02"))
		Grant(s, "acme", "500", "")
		Must(s.Store.Reverse(s.Ctx, reversalOf(mistaken, "")))
		WantMoney(s, "acme", "0", "0")
		correctOrder(s, order, "-720")
		WantMoney(s, "acme", "220", "500")
	})
}

func TestARefundCancelsItsOwnOrdersDebtBeforeItPaysABill(t *testing.T) {
	for name, refund := range map[string]func(*Shop, subscription.Order){
		"cancelled": func(s *Shop, _ subscription.Order) { Cancel(s, "acme") },
		"corrected": func(s *Shop, o subscription.Order) { correctOrder(s, o, "-720") },
	} {
		t.Run(name, func(t *testing.T) {
			eachOnTerms(t, 30, func(_ *testing.T, s *Shop) {
				wrong := Work(s, "app", "", 720)
				s.Advance(At("06-01"))
				refund(s, Buy(s, "acme", "plain", "small", 1))
				Grant(s, "acme", "720", "")
				s.OK(s.Store.VoidEvent(s.Ctx, wrong.Source, wrong.ID, "a mistake"))
				s.Advance(At("06-02"))
				WantMoney(s, "acme", "0", "720")
			})
		})
	}
}

func TestCreditThatPaysAnOrderJustBeforeALateRenewalIsNotRefunded(t *testing.T) {
	eachOnTerms(t, 30, func(_ *testing.T, s *Shop) {
		Grant(s, "acme", "720", "")
		wrong := Work(s, "app", "", 720)
		s.Advance(At("06-01"))
		Buy(s, "acme", "plain", "small", 1)
		SetMode(s, "acme", subscription.Auto)
		s.OK(s.Store.VoidEvent(s.Ctx, wrong.Source, wrong.ID, "a mistake"))
		s.Skip(At("06-29")) // The adjustment, whose credit pays for June, is issued just before the renewal.
		s.Want("July's term alone", Cancel(s, "acme").Amount, "-720")
		WantMoney(s, "acme", "0", "0")
	})
}
