package accounting_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/invoice"
	"meterbook/billing/money"
	"meterbook/billing/notice"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

// addProduct publishes an edited plain book under another name, and gives acme a resource of that name.
func addProduct(s *Shop, name string, edits ...string) {
	Must(s.Store.Publish(s.Ctx, Plain(append(edits, "product: plain", "product: "+name)...), time.Time{}))
	s.Resource(billing.ResourceID(name), "acme", billing.ProductID(name), "")
}

func focusTotal(s *Shop, month calendar.Period) (total money.Amount) {
	for c, err := range s.Store.FocusCharges(s.Ctx, "acme", month) {
		s.OK(err)
		total += c.Billed
	}
	return total
}

func TestAMonthOfHourlyBillsIsOneLineInWholeCents(t *testing.T) {
	t.Parallel()
	s := SQLite(t, At("04-01"))
	Must(s.Store.Publish(s.Ctx, Plain("cycle: day", "cycle: hour", "close_after: 1h", "close_after: 5m", "price: 24", "price: 0.02"), time.Time{}))
	s.Customer("acme", "USD", "20")
	taxAt(s, "acme", 19)
	s.Resource("app", "acme", "plain", "rented")
	s.Skip(At("04-30 23:30"))
	s.Advance(At("05-01 00:30"))

	april := Must(s.Store.Invoice(s.Ctx, 1))
	s.Want("its lines", soldOn(april.Invoice), "bill rent 720 unit (720 at 0.02) = 14.4 at 19%")
	s.Want("its sums", []any{Local(april.IssuedAt), april.Net, april.Tax, april.Total(), april.Closing}, "[05-01 00:05 14.4 2.74 17.14 2.86]")
	last := april.Items[len(april.Items)-1]
	s.Want("its items", []any{len(april.Items), last.Kind, last.Amount, last.Net, last.Tax}, "[722 rounding -0.004 0 0.004]")
	s.Want("its FOCUS export", focusTotal(s, april.Period), "17.14")
	s.WantBalance("acme", "2.86")
}

func TestAMonthlyProductIsOnItsOwnMonthsInvoice(t *testing.T) {
	eachEdited(t, "0", []string{"cycle: day", "cycle: month"}, func(t *testing.T, s *Shop) {
		Work(s, "app", "", 40) // Nothing else happens in April.
		s.Advance(At("05-01 00:30"))
		s.TopUp("acme", "100")
		s.Want("before its bill", invoiceSummaries(s, "acme"), "")
		s.Advance(At("05-01 01:00"))
		s.Want("with its bill", invoiceSummaries(s, "acme"), "1 04-01 05-01 0 40 -40")
		s.Advance(At("06-02"))
		s.Want("after May", invoiceSummaries(s, "acme"), "1 04-01 05-01 0 40 -40; 2 05-01 06-01 -40 0 60")
		may := invoicesOf(s, "acme")[1]
		s.Want("a month with only a top-up", []any{may.Kind(), may.HasCharges(), may.Movements}, "[invoice false [{top_up 100}]]")
	})
}

func TestBillsOfTwoMonthsThatAreInterleavedAreKeptApart(t *testing.T) {
	EachPlain(t, "1000", func(t *testing.T, s *Shop) {
		addProduct(s, "monthly", "cycle: day", "cycle: month", "close_after: 1h", "close_after: 3d")
		addProduct(s, "utc", "Asia/Shanghai", "UTC") // Its days run from 08:00 to 08:00 on the invoice.
		Work(s, "monthly", "", 100)
		s.Skip(At("04-30 12:00"))
		Work(s, "app", "", 1)
		Work(s, "utc", "", 2)
		s.Advance(At("05-01 12:00"))
		Work(s, "app", "", 10)
		Work(s, "utc", "", 20)
		s.TopUp("acme", "500")
		s.Advance(At("05-02"))
		s.Send("app", "work", "", `{"units": 0.0000001}`) // A bill for nothing, before April's last.
		s.Advance(At("05-04"))
		april := invoicesOf(s, "acme")[0]
		s.Want("April", []any{Local(april.IssuedAt), invoiceSummaries(s, "acme")}, "[05-04 00:00 1 04-01 05-01 0 103 897]")
		s.Verify()

		Work(s, "app", "04-15 12:00", 4) // The first bill of a day in April, and an adjustment.
		Work(s, "app", "04-30 12:00", 5)
		s.Advance(At("05-05"))
		may := calendar.Month.At(s.Now(), april.Location())
		s.Want("FOCUS, before May's invoice", []any{focusTotal(s, april.Period), focusTotal(s, may)}, "[103 39]")
		s.Skip(At("06-04"))
		s.Want("both", invoiceSummaries(s, "acme"), "1 04-01 05-01 0 103 897; 2 05-01 06-01 897 39 1358")
		s.Want("May's lines", soldOn(invoicesOf(s, "acme")[1]), "bill work 4 unit (4 at 1) = 4; "+
			"bill work 10.0000001 unit (10.0000001 at 1) = 10; adjustment work 5 unit (5 at 1) = 5; bill work 20 unit (20 at 1) = 20")
	})
}

func TestAnInvoiceWaitsForFiveDaysAtMost(t *testing.T) {
	eachEdited(t, "100", []string{"cycle: day", "cycle: month", "close_after: 1h", "close_after: 7d"}, func(t *testing.T, s *Shop) {
		Work(s, "app", "", 40)
		s.Advance(At("06-07"))
		s.Want("the invoices", invoiceSummaries(s, "acme"), "1 04-01 05-01 0 0 100; 2 05-01 06-01 100 40 60")
		s.Want("April's date", Local(invoicesOf(s, "acme")[0].IssuedAt), "05-06 00:00")
	})
}

func TestAfterDowntimeAnInvoiceStillHasItsMonthsBills(t *testing.T) {
	EachPlain(t, "100", func(t *testing.T, s *Shop) {
		Work(s, "app", "", 40)
		s.OK(s.Store.SkipClock(s.Ctx, Time(At("05-20"))))
		Must(s.Store.IssueInvoices(s.Ctx)) // Before settlement has run.
		s.Want("the invoices", invoiceSummaries(s, "acme"), "1 04-01 05-01 0 40 60")
	})
}

func TestRoundingAloneNeverMakesAnAccountOverdue(t *testing.T) {
	eachEdited(t, "720.005", []string{"regions:", sixPlaces, "payg: {", "payg: {needs_funds: true, "}, func(t *testing.T, s *Shop) {
		s.Customer("empty", "USD", "0.005")
		s.Resource("spent", "empty", "plain", "")
		s.Customer("gifted", "USD", "3")
		Grant(s, "gifted", "1", "")
		s.Resource("gift", "gifted", "plain", "")
		Must(s.Store.EditAccount(s.Ctx, "acme", func(a *billing.Account) { a.Threshold = Money("720") }))
		for resource, units := range map[billing.ResourceID]string{"app": "0.005", "spent": "0.005", "gift": "0.004"} {
			s.Send(resource, "work", "", `{"units": `+units+`}`)
		}
		s.Skip(At("04-30"))
		warnings := func() int {
			return len(s.Notices("acme", notice.BalanceThreshold, notice.LowBalance, notice.Overdue)) + len(s.Notices("empty", notice.Overdue))
		}
		s.Advance(At("05-03"))
		WantMoney(s, "empty", "-0.005", "0")
		WantMoney(s, "gifted", "3", "1") // What credit paid goes back to it.
		s.Want("overdue, owed and warnings", []any{s.Account("empty").IsOverdue(), s.Account("empty").Owed(), warnings()}, "[false 0 0]")
		s.WantState("spent", billing.Active)
		s.WantBalance("acme", "719.995")
		Buy(s, "acme", "plain", "small", 1) // The 720 that it had.
		s.Want("overdue after the order", s.Account("acme").IsOverdue(), "false")

		s.Send("spent", "work", "", `{"units": 0.001}`)
		s.Advance(At("05-04 01:00"))
		s.Want("with a real debt", []any{s.Account("empty").IsOverdue(), s.Account("empty").Owed()}, "[true 0.006]")
	})
}

func TestAnInvoiceWithNoSellerShowsTheFirstThatIsSaved(t *testing.T) {
	EachPlain(t, "1", func(t *testing.T, s *Shop) {
		seen := func() []any {
			return []any{Must(s.Store.InvoicesWithoutSeller(s.Ctx)), invoicesOf(s, "acme")[0].Parties.Seller.Name}
		}
		s.Skip(At("05-02"))
		s.Want("before", seen(), "[1 ]")
		s.OK(s.Store.SetSeller(s.Ctx, billing.Seller{Name: "First"}))
		s.OK(s.Store.SetSeller(s.Ctx, billing.Seller{Name: "Second"}))
		s.Want("after", seen(), "[0 First]")
		s.TopUp("acme", "1")
		s.Skip(At("06-02"))
		s.Want("the next invoice", invoicesOf(s, "acme")[1].Parties.Seller.Name, "Second")
	})
}

func TestAMonthsInvoicesAreStreamedInOrder(t *testing.T) {
	EachPlain(t, "1", func(t *testing.T, s *Shop) {
		s.Customer("euro", "EUR", "2") // Its months are in UTC, where it is still March.
		s.Skip(At("04-02"))
		s.TopUp("euro", "3")
		for i := range 60 { // More than a batch, and than a page.
			s.Customer(billing.AccountID(fmt.Sprint("a", i)), "USD", "1")
		}
		s.Skip(At("05-02"))
		var numbers []billing.InvoiceID
		var closing money.Amount
		for v, err := range s.Store.EachInvoice(s.Ctx, Must(invoice.ParseFilter("2026-04", ""))) {
			s.OK(err)
			numbers, closing = append(numbers, v.ID), closing+v.Closing
		}
		s.Want("April's", []any{len(numbers), slices.IsSorted(numbers), closing}, "[62 true 66]")
	})
}
