package accounting_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/notice"
	"meterbook/billing/subscription"
	"meterbook/store/accounting"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

// seats returns the plain book with a seat at 30 a month, or 45 on the large plan, and some more texts replaced.
func seats(edits ...string) *book.Book {
	source := Plain("monthly: 720", "monthly: 30", "monthly: 1440", "monthly: 45").Source
	return Must(book.Load([]byte(strings.NewReplacer(edits...).Replace(source))))
}

// eachSeats runs a test as EachPlain does, on the book that seats returns.
func eachSeats(t *testing.T, cash string, edits []string, test func(*testing.T, *Shop)) {
	t.Helper()
	Each(t, At("04-01"), func(t *testing.T, s *Shop) {
		Must(s.Store.Publish(s.Ctx, seats(edits...), time.Time{}))
		s.Customer("acme", "USD", cash)
		s.Resource("app", "acme", "plain", "")
		test(t, s)
	})
}

var monthly = []string{"cycle: day", "cycle: month"}

func setRates(s *Shop, account billing.AccountID, discount, tax int64) {
	Must(s.Store.EditAccount(s.Ctx, account, func(a *billing.Account) {
		a.Terms = billing.AccountRates{Discount: exact.Int(discount), Tax: exact.Int(tax)}
	}))
}

// buyThenRenewAtAHigherPrice leaves April paid at 30 a seat and May at 60, on 11 April.
func buyThenRenewAtAHigherPrice(s *Shop) {
	Buy(s, "acme", "plain", "small", 10)
	Must(s.Store.Publish(s.Ctx, seats("monthly: 30", "monthly: 60"), time.Time{}))
	s.Advance(At("04-11"))
	s.Want("May", Renew(s, "acme").Amount, "600")
}

func TestEachPaidTermKeepsItsOwnPrice(t *testing.T) {
	eachSeats(t, "2000", nil, func(t *testing.T, s *Shop) {
		buyThenRenewAtAHigherPrice(s)
		s.Want("recurring revenue", Must(s.Store.RevenueSummary(s.Ctx, s.Now()))[0].Recurring, "300")
		s.Want("down to 5: 100 for April and 290 for May", Resize(s, "acme", 5).Amount, "-390")
		s.Want("up to 8: 3 × (30 × 480 + 60 × 744) ÷ 720", Resize(s, "acme", 8).Amount, "246")
		s.Advance(At("05-01"))
		s.Want("May's cash: 600 − 290 + 186", Cancel(s, "acme").Amount, "-496")
	})
}

func TestAChangeOfPlanCanChargeOneTermAndRefundAnother(t *testing.T) {
	eachSeats(t, "2000", nil, func(t *testing.T, s *Shop) {
		buyThenRenewAtAHigherPrice(s)
		order := Must(s.Store.Change(s.Ctx, accounting.Change{ID: "acme", Plan: "large"})).Order
		s.Want("150 × 480 ÷ 720 for April, less 600 − 450 × 744 ÷ 720 for May", []any{order.Kind, order.Amount},
			"[downgrade -35]")
		s.Want("what is left of April at 45, and of May's cash", Cancel(s, "acme").Amount, "-765")
	})
}

func TestAPaidTermKeepsItsDiscount(t *testing.T) {
	eachSeats(t, "2000", nil, func(t *testing.T, s *Shop) {
		Buy(s, "acme", "plain", "small", 10)
		s.Advance(At("04-16"))
		setRates(s, "acme", 50, 0)
		s.Want("two more seats for half of April", Resize(s, "acme", 12).Amount, "30")
		s.Want("back to ten", Resize(s, "acme", 10).Amount, "-30")
		s.Want("May", Renew(s, "acme").Amount, "150")
		setRates(s, "acme", 0, 0)
		s.Want("half of April, and May", Cancel(s, "acme").Amount, "-300")
	})
}

func TestAPeriodTakesTheRatesInForceAtItsEnd(t *testing.T) {
	eachSeats(t, "2000", monthly, func(t *testing.T, s *Shop) {
		Work(s, "app", "", 100)
		s.Advance(At("04-20"))
		setRates(s, "acme", 0, 10)
		s.Advance(At("05-01"))
		setRates(s, "acme", 20, 10)
		s.Advance(At("05-01 00:02"))
		setRates(s, "acme", 50, 20)
		Work(s, "app", "", 100)
		s.Advance(At("06-02"))
		s.Want("April and May", s.Totals("acme"), "110 60")
	})
}

func TestLateUsageOfAnIdlePeriodTakesThatPeriodsRates(t *testing.T) {
	eachSeats(t, "2000", nil, func(t *testing.T, s *Shop) {
		setRates(s, "acme", 0, 10)
		s.Advance(At("04-05"))
		setRates(s, "acme", 50, 0)
		Work(s, "app", "04-02 12:00", 100)
		s.Advance(At("04-05 01:00"))
		s.Want("the bill", s.Totals("acme"), "110")
	})
}

func TestARenewalMissedInAnOutageHasTheCreditAndPriceOfItsTime(t *testing.T) {
	eachSeats(t, "300", nil, func(t *testing.T, s *Shop) {
		Buy(s, "acme", "plain", "small", 10)
		SetMode(s, "acme", subscription.Auto)
		Must(s.Store.Publish(s.Ctx, seats("monthly: 30", "monthly: 60"), Time(At("05-02"))))
		s.Advance(At("04-30"))
		Grant(s, "acme", "310", "05-01 06:00")
		s.Skip(At("05-02 12:00"))
		WantTerm(s, "acme", "active 06-01 00:00")
		renewal := OrdersOf(s, "acme")[1]
		s.Want("its amount, credit and version", []any{renewal.Amount, renewal.Credit, renewal.Version}, "[300 300 1]")
		WantMoney(s, "acme", "0", "0")
	})
}

func TestAfterAnOutageBillsAndRenewalsDrawOnTheBalanceInTheirOrder(t *testing.T) {
	for name, c := range map[string]struct{ usedAt, term, balance string }{
		"usage first":   {"04-26 12:00", "expired 05-01 00:00", "250"},
		"renewal first": {"04-28 12:00", "active 06-01 00:00", "-50"},
	} {
		t.Run(name, func(t *testing.T) {
			eachSeats(t, "600", nil, func(t *testing.T, s *Shop) {
				Buy(s, "acme", "plain", "small", 10)
				SetMode(s, "acme", subscription.Auto) // The first attempt is on 28 April at 08:00.
				s.Advance(At("04-26"))
				s.OK(s.Store.SkipClock(s.Ctx, Time(At("05-03"))))
				Work(s, "app", c.usedAt, 50)
				s.OK(s.Work(s.Ctx))
				WantTerm(s, "acme", c.term)
				s.WantBalance("acme", c.balance)
				if failures := len(s.Notices("acme", notice.RenewalFailed)); failures > 1 {
					t.Errorf("%d notices of failure at once", failures)
				}
			})
		})
	}
}

func TestExpiringCreditPaysForWhatTheUsageHadCostByThen(t *testing.T) {
	eachSeats(t, "100", monthly, func(t *testing.T, s *Shop) {
		Grant(s, "acme", "50", "04-15")
		s.Advance(At("04-05"))
		early := Work(s, "app", "", 20)
		s.Advance(At("04-20"))
		Work(s, "app", "", 40)
		s.Advance(At("05-02"))
		WantMoney(s, "acme", "60", "0")

		Work(s, "app", "04-06", 35) // The credit has 30 left for it.
		s.Advance(At("05-03"))
		WantMoney(s, "acme", "55", "0")

		// Without it 35 had accrued, so 15 goes back to the expired credit and only 5 to cash.
		s.OK(s.Store.VoidEvent(s.Ctx, early.Source, early.ID, "sent by mistake"))
		s.Advance(At("05-04"))
		WantMoney(s, "acme", "60", "0")
	})
}

func TestExpiringCreditPaysForALevelAndItsTaxUntilItsExpiry(t *testing.T) {
	eachSeats(t, "100", monthly, func(t *testing.T, s *Shop) {
		setRates(s, "acme", 0, 10)
		Grant(s, "acme", "5", "04-07")
		Grant(s, "acme", "50", "04-16")
		s.Send("app", "disk", "", `{"size": 60}`) // 66 for the month, and 33 by the 16th.
		s.Advance(At("05-02"))
		WantMoney(s, "acme", "67", "0")
	})
}

func TestFormat9TermsGetTheirPricesFromTheirOrders(t *testing.T) {
	EachFormat9(t, func(t *testing.T, s *Shop) {
		s.Want("down to 5: 100 for April and 290 for May", Resize(s, "early", 5).Amount, "-390")
		s.Want("two thirds of the 240 that was paid", Cancel(s, "rebate").Amount, "-160")
	})
}

func TestUndoingAnUpgradeReturnsItsOwnTax(t *testing.T) {
	for name, c := range map[string]struct {
		before, after int64
		amount, rest  string
	}{"abolished": {20, 0, "300", "-360"}, "introduced": {0, 20, "360", "-300"}} {
		t.Run(name, func(t *testing.T) {
			eachSeats(t, "2000", nil, func(t *testing.T, s *Shop) {
				setRates(s, "acme", 0, c.before)
				Buy(s, "acme", "plain", "small", 10)
				setRates(s, "acme", 0, c.after)
				for range 2 {
					s.Want("up", Resize(s, "acme", 20).Amount, c.amount)
					s.Want("down", Resize(s, "acme", 10).Amount, "-"+c.amount)
				}
				s.Want("the purchase", Cancel(s, "acme").Amount, c.rest)
			})
		})
	}
}

func TestAnInvoiceKeepsAnOrdersChargeAndRefundAtTheirOwnRates(t *testing.T) {
	eachSeats(t, "2000", nil, func(t *testing.T, s *Shop) {
		setRates(s, "acme", 0, 10)
		Buy(s, "acme", "plain", "small", 10)
		Must(s.Store.Publish(s.Ctx, seats("monthly: 30", "monthly: 60"), time.Time{}))
		s.Advance(At("04-11"))
		Renew(s, "acme")
		setRates(s, "acme", 0, 25)
		Must(s.Store.Change(s.Ctx, accounting.Change{ID: "acme", Plan: "large"})) // 100 for April, and −135 for May.
		s.Advance(At("05-08"))
		var rows []string
		for _, tax := range Must(s.Store.Invoices(s.Ctx, "acme", billing.Paging{})).Items[0].Taxes {
			rows = append(rows, fmt.Sprint(tax.Rate, "% of ", tax.Net, ": ", tax.Amount))
		}
		s.Want("the tax", strings.Join(rows, ", "), "10% of 765: 76.5, 25% of 100: 25")
	})
}

func TestUsageThatMovesAcrossAnExpiryMovesItsPayment(t *testing.T) {
	eachSeats(t, "100", monthly, func(t *testing.T, s *Shop) {
		Grant(s, "acme", "50", "04-15")
		event := Work(s, "app", "", 20)
		s.Advance(At("05-02"))
		for i, c := range []struct{ at, cash string }{{"04-20", "80"}, {"04-05", "100"}} {
			s.OK(s.Store.VoidEvent(s.Ctx, event.Source, event.ID, "wrong date"))
			event = Work(s, "app", c.at, 20)
			s.Advance(At(fmt.Sprint("05-0", 3+i)))
			WantMoney(s, "acme", c.cash, "0")
		}
		s.Want("the bills", s.Totals("acme"), "20 0* 0*")
		s.Advance(At("06-08")) // An invoice holds them.
	})
}

func TestLateUsageHasTheCreditOfItsArrivalDespiteAnOutage(t *testing.T) {
	eachSeats(t, "100", nil, func(t *testing.T, s *Shop) {
		s.Advance(At("04-10"))
		Grant(s, "acme", "50", "04-11")
		Work(s, "app", "04-05", 10)
		s.Skip(At("04-12"))
		WantMoney(s, "acme", "100", "0")
	})
}

func TestCreditThatAVoidFreesPaysForTheNextPeriod(t *testing.T) {
	eachSeats(t, "100", monthly, func(t *testing.T, s *Shop) {
		Grant(s, "acme", "30", "05-15")
		april := Work(s, "app", "", 20)
		s.Advance(At("05-05"))
		Work(s, "app", "", 20)
		s.Advance(At("06-02"))
		WantMoney(s, "acme", "90", "0")
		s.OK(s.Store.VoidEvent(s.Ctx, april.Source, april.ID, "sent by mistake"))
		s.Advance(At("06-03"))
		WantMoney(s, "acme", "100", "0")
	})
}
