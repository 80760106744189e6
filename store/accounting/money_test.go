package accounting_test

import (
	"errors"
	"fmt"
	"testing"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/store/accounting"
	. "meterbook/store/internal/scenario"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
)

func setDecimalRates(s *Shop, discount, tax string) {
	Must(s.Store.EditAccount(s.Ctx, "acme", func(a *billing.Account) {
		a.Terms = billing.AccountRates{Discount: Must(exact.Parse(discount)), Tax: Must(exact.Parse(tax))}
	}))
}

func correct(s *Shop, id billing.BillID, amount string) error {
	return Failure(s.Store.Correct(s.Ctx, accounting.Correction{
		Bill: id, Amount: Money(amount), Reason: "agreed with the customer",
	}))
}

func TestTheLedgerAddsUpToZero(t *testing.T) {
	EachPlain(t, "2000", func(_ *testing.T, s *Shop) {
		setDecimalRates(s, "0", "10")
		Grant(s, "acme", "50", "04-05")
		Work(s, "app", "", 10)
		s.Advance(At("04-06"))
		Buy(s, "acme", "plain", "small", 2)
		Resize(s, "acme", 1)
		s.OK(correct(s, s.Bills("acme")[0].ID, "20"))
		Must(s.Store.PayOut(s.Ctx, accounting.Payout{Account: "acme", Amount: Money("100")}))

		var kinds []string
		var cash, credit, bank, promotions, revenue, tax money.Amount
		for _, e := range Must(s.Store.Ledger(s.Ctx, "acme", billing.Paging{})).Items {
			kinds = append(kinds, fmt.Sprint(e.Kind, "=", e.Amount()))
			cash, credit, bank, promotions = cash+e.Cash, credit+e.Credit, bank+e.Bank, promotions+e.Promotions
			revenue, tax = revenue+e.Revenue, tax+e.Tax
		}
		// The lapsed credit was valid at the end of the corrected period, so it pays the 22.
		s.Want("entries", kinds,
			"[top_up=2000 credit=50 bill=-11 credit_expired=-39 order=-1584 refund=792 adjustment=0 payout=-100]")
		s.Want("sides", fmt.Sprint(cash, credit, bank, promotions, revenue, tax), "1108 0 -1900 -33 750 75")
		s.Want("sum", cash+credit+bank+promotions+revenue+tax, "0")
	})
}

func TestCreditIsSpentFirstSoonestExpiryFirstAndThenLapses(t *testing.T) {
	EachPlain(t, "100", func(_ *testing.T, s *Shop) {
		Grant(s, "acme", "10", "")
		Grant(s, "acme", "10", "04-20")
		Grant(s, "acme", "10", "04-10")
		Work(s, "app", "", 14)
		s.Advance(At("04-19 23:59"))
		WantMoney(s, "acme", "100", "16")
		s.Advance(At("04-20"))
		WantMoney(s, "acme", "100", "10")
	})
}

func TestExpiredCreditPaysForItsOwnTimeAndNoOther(t *testing.T) {
	EachPlain(t, "100", func(_ *testing.T, s *Shop) {
		Grant(s, "acme", "1", "04-01 23:59")
		Grant(s, "acme", "10", "04-02 00:30")
		Work(s, "app", "", 4)
		s.Advance(At("04-02 00:45"))
		WantMoney(s, "acme", "100", "0")
		Work(s, "app", "", 20)
		s.Advance(At("04-04"))
		WantMoney(s, "acme", "80", "0")

		Grant(s, "acme", "50", "04-05") // It comes after the period, and is gone before the late usage.
		s.Advance(At("04-06"))
		Work(s, "app", "04-01 12:00", 9)
		s.Advance(At("04-06 01:00"))
		WantMoney(s, "acme", "78", "0")
	})
}

func TestABillIsAlwaysDebitedAndMoneyInPaysTheOldest(t *testing.T) {
	EachPlain(t, "4", func(_ *testing.T, s *Shop) {
		unpaid := func() (all []money.Amount) {
			for _, b := range s.Bills("acme") {
				all = append(all, b.Unpaid)
			}
			return all
		}
		for day := 1; day <= 3; day++ {
			Work(s, "app", "", 10)
			s.Advance(At(fmt.Sprintf("04-0%d 12:00", day+1)))
		}
		s.Want("unpaid", unpaid(), "[6 10 10]")
		s.TopUp("acme", "7")
		Grant(s, "acme", "10", "")
		s.Want("unpaid", unpaid(), "[0 0 9]")
		s.Want("paid bills", Must(s.Store.SumBills(s.Ctx, "acme", bill.Filter{Status: bill.Paid})).Bills, "2")
		WantMoney(s, "acme", "-9", "0")
	})
}

func TestANegativeAdjustmentReturnsToTheSourceThatPaid(t *testing.T) {
	EachPlain(t, "30", func(_ *testing.T, s *Shop) {
		Grant(s, "acme", "50", "")
		Work(s, "app", "", 100)
		s.Advance(At("04-02 12:00"))
		id := s.Bills("acme")[0].ID
		Grant(s, "acme", "5", "") // Credit that pays the debt stays credit too.
		for _, step := range [][3]string{{"-10", "-5", "0"}, {"-25", "20", "0"}, {"-20", "30", "10"}, {"-45", "30", "55"}} {
			s.OK(correct(s, id, step[0]))
			WantMoney(s, "acme", step[1], step[2])
		}
		s.Unchanged(func() { s.WantRefusal(correct(s, id, "-0.01"), billing.MoreThanBilled) })
	})
}

func TestDiscountThenTaxAreLinesAndAPeriodKeepsThem(t *testing.T) {
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		setDecimalRates(s, "12.5", "8.25")
		Work(s, "app", "", 33)
		s.Advance(At("04-03"))
		// 4.125 off, and 8.25% of 28.875 is 2.3821875.
		s.Want("lines", LinesOf(s, "acme", 0), "[work=33 discount=-4.125 tax=2.382188]")
		// 630 after the discount, and 51.975 in tax.
		s.Want("an order", Buy(s, "acme", "plain", "small", 1).Amount, "681.98")

		setDecimalRates(s, "0", "50")
		Work(s, "app", "04-01 12:00", 7)
		s.Advance(At("04-03 01:00"))
		// The whole period is now 40 − 5 + 2.8875.
		s.Want("the adjustment", LinesOf(s, "acme", 1), "[work=7 discount=-0.875 tax=0.505312]")
		s.OK(correct(s, s.Bills("acme")[0].ID, "-10"))
		s.Want("a correction", LinesOf(s, "acme", 2), "[correction=-10 tax=-0.825]")
	})
}

func TestAVoidedEventIsRefundedOnceAndKeepsItsIdentity(t *testing.T) {
	EachPlain(t, "100", func(_ *testing.T, s *Shop) {
		wrong := s.Send("app", "disk", "", `{"size": 10}`)
		Work(s, "app", "", 1)
		s.Advance(At("04-03 12:00"))
		s.OK(correct(s, s.Bills("acme")[1].ID, "-8"))
		s.OK(s.Store.VoidEvent(s.Ctx, wrong.Source, wrong.ID, "a test's data"))
		s.Advance(At("04-05"))
		s.Want("the second day returns only what the correction left", s.Totals("acme"), "11 -10* 10 -8* -2*")
		s.Unchanged(func() {
			s.OK(s.Store.VoidEvent(s.Ctx, wrong.Source, wrong.ID, "again"))
			s.Want("sent again", Ingest(s, metering.IncomingEvent{Event: wrong}), "[duplicate]")
		})
		s.WantBalance("acme", "99")
	})
}

func TestOnlyCashIsPaidOut(t *testing.T) {
	EachPlain(t, "100", func(_ *testing.T, s *Shop) {
		Grant(s, "acme", "1000", "")
		Buy(s, "acme", "plain", "small", 1)
		s.Want("refund of a term bought with credit",
			Must(s.Store.Cancel(s.Ctx, accounting.Cancellation{ID: "acme"})).Order.Amount, "0")
		for range RaceRounds {
			failures := AtOnce(5, func(int) error {
				return Failure(s.Store.PayOut(s.Ctx, accounting.Payout{Account: "acme", Amount: Money("60")}))
			})
			s.Want("refusals", len(failures), "4")
			s.WantRefusal(errors.Join(failures...), billing.NotEnoughCash)
			s.TopUp("acme", "60")
		}
		WantMoney(s, "acme", "100", "280")
	})
}

func TestAnIdempotencyKeyMovesMoneyOnce(t *testing.T) {
	EachPlain(t, "0", func(_ *testing.T, s *Shop) {
		payout := accounting.Payout{Account: "acme", Amount: Money("30"), Key: "out"}
		s.WantRefusal(Failure(s.Store.PayOut(s.Ctx, payout)), billing.NotEnoughCash) // This leaves its key free.
		topUp := accounting.TopUp{Account: "acme", Amount: Money("100"), Key: "in"}
		s.Want("failures", AtOnce(10, func(int) error { return Failure(s.Store.TopUp(s.Ctx, topUp)) }), "[]")
		Must(s.Store.PayOut(s.Ctx, payout))
		Work(s, "app", "", 10)
		s.Advance(At("04-03"))
		correction := accounting.Correction{
			Bill: s.Bills("acme")[0].ID, Amount: Money("-1"), Reason: "goodwill", Key: "less",
		}
		first := Must(s.Store.Correct(s.Ctx, correction))
		s.Unchanged(func() {
			s.Want("the first answer's balance", Must(s.Store.TopUp(s.Ctx, topUp)).Balance, "100")
			s.Want("the first answer's balance", Must(s.Store.PayOut(s.Ctx, payout)).Balance, "70")
			s.Want("the same adjustment", Must(s.Store.Correct(s.Ctx, correction)).ID, first.ID.String())
			topUp.Amount, payout.Key = Money("101"), "in"
			s.WantRefusal(Failure(s.Store.TopUp(s.Ctx, topUp)), billing.KeyReused)
			s.WantRefusal(Failure(s.Store.PayOut(s.Ctx, payout)), billing.KeyReused)
		})
		s.WantBalance("acme", "61")
	})
}
