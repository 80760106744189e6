package accounting_test

import (
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/money"
	"meterbook/billing/rating"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

func TestSmallHourlyBillsKeepTheirTaxAndDiscount(t *testing.T) {
	t.Parallel()
	s := SQLite(t, At("04-01"))
	Must(s.Store.Publish(s.Ctx,
		Plain("cycle: day", "cycle: hour", "close_after: 1h", "close_after: 0s", "price: 24", "price: 0.01"), time.Time{}))
	cases := []struct {
		account       billing.AccountID
		resources     []billing.ResourceID // Each costs 0.01 an hour.
		discount, tax int64
		line          billing.ChargeID
		want          string
	}{
		{"two", []billing.ResourceID{"a", "b"}, 0, 19, book.TaxLine, "2.736"},
		{"three", []billing.ResourceID{"c", "d", "e"}, 0, 19, book.TaxLine, "4.104"},
		{"rebate", []billing.ResourceID{"f", "g"}, 20, 0, book.DiscountLine, "-2.88"},
	}
	for _, c := range cases {
		s.Customer(c.account, "USD", "100")
		setRates(s, c.account, c.discount, c.tax)
		for _, id := range c.resources {
			s.Resource(id, c.account, "plain", "rented")
		}
	}
	s.Skip(At("05-01"))
	for _, c := range cases {
		var sum money.Amount
		for paging := (billing.Paging{}); ; {
			page := Must(s.Store.FullBills(s.Ctx, c.account, bill.Filter{}, paging))
			for _, b := range page.Items {
				sum += rating.AmountOf(b.Lines(), c.line)
			}
			if paging.After = page.Next; page.Next == "" {
				break
			}
		}
		s.Want(string(c.account), sum, c.want)
	}
}

func TestCorrectionsThatUndoABillLeaveNothingOwed(t *testing.T) {
	for _, cycle := range []string{"day", "month"} {
		t.Run(cycle, func(t *testing.T) {
			eachSeats(t, "0", []string{"cycle: day", "cycle: " + cycle, "units, price: 1", "units, price: 0.32"}, func(t *testing.T, s *Shop) {
				setRates(s, "acme", 0, 20)
				Work(s, "app", "", 3)
				s.Skip(At("05-01 02:00"))
				for range 3 {
					s.OK(correct(s, s.Bills("acme")[0].ID, "-0.32"))
				}
				s.Want("what the bills come to", Must(s.Store.SumBills(s.Ctx, "acme", bill.Filter{})).Total, "0")
				s.Advance(At("05-04"))
				s.WantState("app", billing.Active)
				s.Skip(At("06-02")) // The credit note undoes April's rounding too.
				s.WantBalance("acme", "0")
			})
		})
	}
}

func TestAVoidAfterCorrectionsLeavesNoTaxOnNothing(t *testing.T) {
	eachSeats(t, "0", []string{"cycle: day", "cycle: month", "units, price: 1", "units, price: 0.01"}, func(t *testing.T, s *Shop) {
		setRates(s, "acme", 0, 20)
		Work(s, "app", "", 3)
		second := Work(s, "app", "", 3)
		s.Skip(At("05-01 02:00"))
		s.OK(correct(s, s.Bills("acme")[0].ID, "-0.04"))
		Work(s, "app", "04-02", 1)
		s.OK(s.Store.VoidEvent(s.Ctx, second.Source, second.ID, "sent twice"))
		s.Advance(At("05-01 03:00"))
		s.Want("0.06 + 0.01 tax, then 0.02 + 0, then nothing", s.Totals("acme"), "0.07 -0.05* -0.02*")
	})
}

func TestADiscountedBillCanBeCorrectedToNothing(t *testing.T) {
	eachSeats(t, "0", []string{"units, price: 1", "units, price: 0.02"}, func(t *testing.T, s *Shop) {
		setRates(s, "acme", 20, 19)
		Work(s, "app", "", 1)
		s.Advance(At("04-02 01:00"))
		s.OK(correct(s, s.Bills("acme")[0].ID, "-0.016"))
		s.Want("the bills", s.Totals("acme"), "0.01904 -0.01904*")
	})
}

func TestAFormat9BillsAdjustmentKeepsItsRule(t *testing.T) {
	EachFormat9(t, func(t *testing.T, s *Shop) {
		SendAfterUpgrade(s, "2026-03-30T00:40:00Z", `{"units": 1}`) // 19% of 0.04 rounds to 0.01.
		s.Advance("2026-04-11T02:00:00Z")
		s.Want("the bills", s.Totals("hourly"), "0.02 0.03* 0.02 0.02 1.19* 0.0238")
	})
}
