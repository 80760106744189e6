package accounting_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/invoice"
	"meterbook/billing/notice"
	"meterbook/billing/subscription"
	"meterbook/store/accounting"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

// eachOnTerms runs a test from 28 May, on an account acme that has no money and pays in so many days. Its product is
// billed monthly, at the month's end.
func eachOnTerms(t *testing.T, days int, test func(*testing.T, *Shop)) {
	t.Helper()
	Each(t, At("05-28"), func(t *testing.T, s *Shop) {
		monthly := Plain("cycle: day", "cycle: month", "close_after: 1h", "close_after: 0s",
			"payg: {", "payg: {needs_funds: true, ")
		Must(s.Store.Publish(s.Ctx, monthly, time.Time{}))
		s.Customer("acme", "USD", "0")
		setTerms(s, days, "0")
		s.Resource("app", "acme", "plain", "")
		test(t, s)
	})
}

func setTerms(s *Shop, days int, limit string) {
	Must(s.Store.EditAccount(s.Ctx, "acme", func(a *billing.Account) { a.PaymentDays, a.CreditLimit = days, Money(limit) }))
}

// wantDue checks the status and the amount due of each of acme's invoices that has a total, and what acme is overdue by.
func wantDue(s *Shop, want, owed string) {
	s.T.Helper()
	var got []string
	for _, v := range Must(s.Store.Invoices(s.Ctx, "acme", billing.Paging{})).Items {
		if v.Total() != 0 {
			got = append(got, fmt.Sprint(v.Status, " ", v.AmountDue))
		}
	}
	a := s.Account("acme")
	s.Want("at "+Local(s.Now()), []any{strings.Join(got, ", "), a.Owed(), a.IsOverdue()},
		fmt.Sprint([]any{want, owed, owed != "0"}))
}

var balanceNotices = []notice.Kind{
	notice.LowBalance, notice.BalanceThreshold, notice.InvoiceDue, notice.Overdue, notice.Blocked, notice.Suspended,
}

func TestMaysUsageIsOverdueOnTheFirstOfJuly(t *testing.T) {
	eachOnTerms(t, 30, func(t *testing.T, s *Shop) {
		Must(s.Store.EditAccount(s.Ctx, "acme", func(a *billing.Account) { a.Threshold = Money("50") }))
		Work(s, "app", "", 1000)
		s.Advance(At("06-01"))
		wantDue(s, "open 1000", "0")
		s.Want("its due date", Local(Must(s.Store.Invoice(s.Ctx, 1)).DueAt), "07-01 00:00")
		s.Want("what blocks it", Must(s.Store.Resource(s.Ctx, "app")).Blocks == 0, "true")

		s.Advance(At("06-30 23:59"))
		wantDue(s, "open 1000", "0")
		s.Advance(At("07-01"))
		wantDue(s, "overdue 1000", "1000")
		s.Want("its notices", NoticeLog(s, "acme", balanceNotices...), "06-28 00:00 invoice_due, 07-01 00:00 overdue")
		s.Want("the overdue notice", s.Notices("acme", notice.Overdue)[0].Facts.Invoice, "INV-000001")

		s.Advance(At("07-02"))
		s.WantState("app", billing.Suspended)
		s.TopUp("acme", "1000")
		wantDue(s, "paid 0", "0")
		s.WantState("app", billing.Active)
	})
}

func TestMoneyPaysTheOldestInvoiceFirst(t *testing.T) {
	eachOnTerms(t, 45, func(t *testing.T, s *Shop) {
		Work(s, "app", "", 100)
		s.Advance(At("06-02"))
		Work(s, "app", "", 200)
		s.Advance(At("07-02"))
		Buy(s, "acme", "plain", "small", 1) // Not invoiced yet, so it takes none of the money.
		s.TopUp("acme", "60")
		wantDue(s, "open 40, open 200", "0")
		s.Advance(At("07-16"))
		wantDue(s, "overdue 40, open 200", "40")

		for filter, want := range map[invoice.Filter]string{
			{}:                                    "[1 2] [{USD 2 300 240 40}]",
			{Status: invoice.Overdue}:             "[1] [{USD 1 100 40 40}]",
			{Status: invoice.Open}:                "[2] [{USD 1 200 200 0}]",
			{Status: invoice.Paid}:                "[] []",
			{Account: "acme", Unpaid: true}:       "[1 2] [{USD 2 300 240 40}]",
			{Month: Time("2026-06-01T00:00:00Z")}: "[2] [{USD 1 200 200 0}]",
			{Month: Time("2026-06-01T00:00:00Z"), Account: "acme", Status: invoice.Overdue}: "[] []",
		} {
			found := billing.MapPage(Must(s.Store.FindInvoices(s.Ctx, filter, billing.Paging{})),
				func(v invoice.Invoice) int64 { return int64(v.ID) })
			s.Want(fmt.Sprint(filter), fmt.Sprint(found.Items, Must(s.Store.InvoiceTotals(s.Ctx, filter))), want)
		}

		Grant(s, "acme", "90", "")
		wantDue(s, "paid 0, open 150", "0")
		s.TopUp("acme", "150")
		wantDue(s, "paid 0, paid 0", "0")
		s.WantBalance("acme", "-720")
	})
}

func TestACreditNotePaysTheOldestInvoice(t *testing.T) {
	eachOnTerms(t, 60, func(t *testing.T, s *Shop) {
		Work(s, "app", "", 100)
		s.Advance(At("06-02"))
		Must(s.Store.Correct(s.Ctx, accounting.Correction{Bill: s.Bills("acme")[0].ID, Amount: Money("-30"), Reason: "outage"}))
		wantDue(s, "open 100", "0")
		s.Advance(At("07-31"))
		wantDue(s, "overdue 70, paid 0", "70")
	})
}

func TestAPaidInvoicePaysItsOrdersBeforeLaterBills(t *testing.T) {
	EachPlain(t, "0", func(t *testing.T, s *Shop) {
		setTerms(s, 30, "0")
		Work(s, "app", "", 10)
		s.Advance(At("04-02 01:00"))
		Buy(s, "acme", "plain", "small", 1)
		Work(s, "app", "", 20)
		s.Advance(At("04-03 01:00"))
		s.TopUp("acme", "735")
		bills := s.Bills("acme")
		s.Want("what is unpaid of each bill", []any{bills[0].Unpaid, bills[1].Unpaid}, "[0 15]")
	})
}

func TestOrdersAndRenewalsGoOnAccountUpToTheLimit(t *testing.T) {
	eachOnTerms(t, 60, func(t *testing.T, s *Shop) {
		purchase := Purchase("acme", "plain", "small", 1)
		purchase.Auto = true
		setTerms(s, 60, "719")
		s.WantRefusal(Failure(s.Store.Purchase(s.Ctx, purchase)), billing.BalanceShort)
		setTerms(s, 60, "1440")
		Must(s.Store.Purchase(s.Ctx, purchase))
		s.Advance(At("06-29"))
		s.WantBalance("acme", "-1440")
		s.Want("the subscription", Must(s.Store.Subscription(s.Ctx, "acme")).State, string(subscription.Active))
		s.Want("at its limit", Must(s.Store.Resource(s.Ctx, "app")).Blocks == billing.NoFunds, "true")

		Work(s, "app", "", 5)
		s.Advance(At("07-01"))
		wantDue(s, "open 720, open 725", "5")
	})
}

func TestAnOverdueAccountPaysThatBeforeItOrders(t *testing.T) {
	eachOnTerms(t, 1, func(t *testing.T, s *Shop) {
		Work(s, "app", "", 10)
		s.Advance(At("06-02"))
		s.Want("an order", Failure(s.Store.Purchase(s.Ctx, Purchase("acme", "plain", "small", 1))),
			"the order costs 720, and the balance is 10 short")
		s.TopUp("acme", "10")
		Buy(s, "acme", "plain", "small", 1)
		s.Want("reminders on such short terms", NoticeLog(s, "acme", notice.InvoiceDue), "")
	})
}

func TestNewTermsApplyToAnInvoiceThatIsUnpaid(t *testing.T) {
	eachOnTerms(t, 0, func(t *testing.T, s *Shop) {
		Work(s, "app", "", 100)
		s.Advance(At("06-03"))
		wantDue(s, "overdue 100", "100")
		s.WantState("app", billing.Suspended)
		setTerms(s, 14, "0")
		wantDue(s, "open 100", "0")
		s.WantState("app", billing.Active)
		s.Advance(At("06-15"))
		wantDue(s, "overdue 100", "100")
	})
}

func TestWhatWasBoughtOnTermsKeepsItsDueDateWhenTheyEnd(t *testing.T) {
	eachOnTerms(t, 10, func(t *testing.T, s *Shop) {
		Work(s, "app", "", 100)
		s.Advance(At("06-02"))
		Buy(s, "acme", "plain", "small", 1)
		setTerms(s, 0, "0")
		wantDue(s, "open 100", "0")
		s.Advance(At("06-11"))
		wantDue(s, "overdue 100", "100")
		s.TopUp("acme", "100")
		s.Advance(At("07-10 23:59"))
		wantDue(s, "paid 0, open 720", "0")
		s.Advance(At("07-11"))
		wantDue(s, "paid 0, overdue 720", "720")
	})
}

func TestAPauseHoldsBackTheReminderOfAnInvoice(t *testing.T) {
	eachOnTerms(t, 10, func(t *testing.T, s *Shop) {
		Work(s, "app", "", 100)
		s.Advance(At("06-02"))
		Must(s.Store.PauseCollections(s.Ctx, accounting.PauseRequest{Until: Time(At("06-09")), Reason: "disputed"}))
		s.Advance(At("06-11"))
		s.Want("its notices", NoticeLog(s, "acme", balanceNotices...), "06-09 00:00 invoice_due, 06-11 00:00 overdue")
	})
}

func TestAPrepaidInvoiceStaysPaidWhenLaterBillsAreNot(t *testing.T) {
	eachOnTerms(t, 0, func(t *testing.T, s *Shop) {
		setTerms(s, 0, "500")
		s.TopUp("acme", "150")
		Work(s, "app", "", 100)
		s.Advance(At("06-02"))
		Work(s, "app", "", 200)
		s.Advance(At("07-02"))
		wantDue(s, "paid 0, open 150", "0")
		setTerms(s, 0, "100")
		wantDue(s, "paid 0, overdue 150", "50")
	})
}

func TestRoundingAloneLeavesNothingDue(t *testing.T) {
	Each(t, At("04-30"), func(t *testing.T, s *Shop) {
		Must(s.Store.Publish(s.Ctx, Plain("cycle: day", "cycle: day\nrounding: {places: 3}"), time.Time{}))
		s.Customer("acme", "USD", "0.005")
		s.Resource("app", "acme", "plain", "")
		setTerms(s, 0, "50")
		s.Send("app", "work", "", `{"units": 0.005}`) // Its invoice is for 0.01.
		s.Advance(At("05-01 02:00"))
		wantDue(s, "paid 0", "0")
		Work(s, "app", "", 10)
		s.Advance(At("05-02 02:00"))
		wantDue(s, "paid 0", "0")
	})
}

func TestOldInvoicesGetAStatus(t *testing.T) {
	EachFormat9(t, func(t *testing.T, s *Shop) {
		v := Must(s.Store.Invoices(s.Ctx, "hourly", billing.Paging{})).Items[0]
		s.Want("its March", []any{v.Status, v.AmountDue, v.DueAt.Equal(v.IssuedAt)}, "[paid 0 true]")
		totals := Must(s.Store.InvoiceTotals(s.Ctx, invoice.Filter{Account: "hourly"}))
		s.Want("its total in the list", totals[0].Total, v.Total().String())
	})
}

func TestCreditThatPaysAnOrderOnAccountIsNeverRefundedAsCash(t *testing.T) {
	eachOnTerms(t, 30, func(_ *testing.T, s *Shop) {
		taxAt(s, "acme", 10)
		Buy(s, "acme", "plain", "small", 1) // 792, for 31 days.
		Grant(s, "acme", "100", "")
		Grant(s, "acme", "98", "")
		s.TopUp("acme", "594")
		s.Want("the refund of an unused term", Cancel(s, "acme").Amount, "-594")
		WantMoney(s, "acme", "594", "0")
	})
}
