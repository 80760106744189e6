package movein_test

import (
	"fmt"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/movein"
	"meterbook/billing/notice"
	"meterbook/billing/wallet"
	"meterbook/store/accounting"
	. "meterbook/store/internal/scenario"
	"meterbook/store/leaving"
	imports "meterbook/store/movein"
	. "meterbook/store/storetest"
)

func TestMain(m *testing.M) { Main(m) }

func eachSaaS(t *testing.T, test func(*Shop)) {
	t.Helper()
	Each(t, "2026-04-10T00:00:00Z", func(_ *testing.T, s *Shop) {
		s.Publish("saas")
		test(s)
	})
}

func request(file string) imports.Request {
	return imports.Request{Name: "customers.csv", File: strings.NewReader(file), Size: int64(len(file))}
}

func try(s *Shop, file string) movein.Preview {
	return Must(s.Store.ImportCustomers(s.Ctx, request(file)))
}

func moveIn(s *Shop, file string) movein.Preview {
	s.T.Helper()
	p := try(s, file)
	s.Want("the problems", p.Problems.First, "[]")
	return p
}

// Five seats for April, bought at 10 where the book asks 12.
const acme = `account,name,email,cash,product,plan,resource,attributes,subscription,units,expires_at,months,unit_price,renewal
acme,Acme,ap@acme.example,$100.00,saas,team,main,members=4,seats,5,2026-05-01,1,10,auto
`

func TestAnImportedSubscriptionRunsThroughItsRenewalAndFirstInvoice(t *testing.T) {
	eachSaaS(t, func(s *Shop) {
		moveIn(s, acme)
		s.Send("main", "run", "", `{"runs": 60000}`)
		s.Advance("2026-04-29T00:00:00Z")
		s.Want("the notices of money", NoticeLog(s, "acme", notice.Renewed, notice.Overdue, notice.InvoiceIssued), "")
		s.WantBalance("acme", "80") // The seats include 50,000 runs, and each further 1,000 cost 2.

		s.Advance("2026-05-02T00:00:00Z")
		s.WantBalance("acme", "20") // 5 × 12
		WantTerm(s, "seats", "active 06-01 08:00")
		v := Must(s.Store.Invoice(s.Ctx, 1))
		s.Want("April's invoice", fmt.Sprint(len(v.Lines), v.Total(), v.Movements, v.Closing), "2 80 [{opening_balance 100}] 20")
		s.Want("its notices", len(s.Notices("acme", notice.InvoiceIssued)), "1")
	})
}

func TestOnlyCashThatWasTakenHereIsRefunded(t *testing.T) {
	eachSaaS(t, func(s *Shop) {
		moveIn(s, acme)
		s.Want("a downgrade", Resize(s, "seats", 4).Amount, "0")
		s.Want("another seat for 21 of 30 days", Resize(s, "seats", 5).Amount, "7")
		s.Want("the cancellation", Cancel(s, "seats").Amount, "-7")
		s.WantBalance("acme", "100")

		trial := accounting.Purchase{ID: "again", Account: "acme", Product: "saas", Plan: "pro", Units: 1, Trial: true}
		s.WantRefusal(Failure(s.Store.Purchase(s.Ctx, trial)), billing.TrialUsed)
		s.Advance("2026-05-02T00:00:00Z")
	})
}

func aprilJournal(s *Shop) (journal []string) {
	for month, err := range s.Store.AccountMonths(s.Ctx, Time("2026-04-01T00:00:00Z")) {
		s.OK(err)
		for _, entry := range month.Journal() {
			journal = append(journal, fmt.Sprint(entry.Postings))
		}
	}
	return journal
}

func TestOpeningBalancesAreEquityAndAreNotMailed(t *testing.T) {
	eachSaaS(t, func(s *Shop) {
		moveIn(s, "account,name,email,cash,credit,credit_expires_at\nacme,Acme,ap@acme.example,100,25,2026-05-03\n")
		s.Advance("2026-05-02T00:00:00Z")
		WantMoney(s, "acme", "100", "25")
		s.Want("the notices", NoticeLog(s, "acme"), "")
		s.Want("the journal", aprilJournal(s), "[[{equity:opening balances 100} {liabilities:customers:cash -100}] "+
			"[{equity:opening balances 25} {liabilities:customers:credit -25}]]")
		s.Advance("2026-05-03T00:00:00Z")
		WantMoney(s, "acme", "100", "0")
	})
}

func TestAMistypedOpeningBalanceIsReversedAgainstEquity(t *testing.T) {
	eachSaaS(t, func(s *Shop) {
		moveIn(s, "account,name,email,cash,credit\nacme,Acme,ap@acme.example,1000,250\nlate,Late,a@late.example,-5,\n")
		reverse := func(account billing.AccountID, entry billing.EntryID, amount string) error {
			r := accounting.Reversal{Account: account, Entry: entry, Amount: new(Money(amount)), Reason: "a typo"}
			return Failure(s.Store.Reverse(s.Ctx, r))
		}
		s.OK(reverse("acme", 1, "900"))
		s.OK(reverse("acme", 2, "225"))
		s.WantRefusal(reverse("late", 3, "5"), wallet.NotReversible)
		Must(s.Store.WriteOff(s.Ctx, accounting.WriteOff{Account: "late", Reason: "a typo"}))
		s.Advance("2026-05-02T00:00:00Z")
		WantMoney(s, "acme", "100", "25")
		s.Want("the notices of invoices", NoticeLog(s, "acme", notice.InvoiceIssued), "")
		s.Want("the reversals", aprilJournal(s)[2:4], "[[{liabilities:customers:cash 900} {equity:opening balances -900}] "+
			"[{liabilities:customers:credit 225} {equity:opening balances -225}]]")
	})
}

func TestAnOpeningDebtGetsFreshDeadlines(t *testing.T) {
	eachSaaS(t, func(s *Shop) {
		moveIn(s, `account,name,email,debt,debt_due_at,payment_days,credit_limit,product,resource
late,Late,a@late.example,50,2025-12-01,,,saas,late-1
corp,Corp,a@corp.example,200,,30,,saas,corp-1
easy,Easy,a@easy.example,50,,,60,saas,easy-1
`)
		overdue := func(at, want string) {
			s.T.Helper()
			s.Advance(at)
			got := []bool{s.Account("late").IsOverdue(), s.Account("corp").IsOverdue(), s.Account("easy").IsOverdue()}
			s.Want("who is overdue at "+at, got, want)
		}
		overdue("2026-04-10T23:59:00Z", "[false false false]")
		s.Want("the first day's notices", NoticeLog(s, "late"), "")
		overdue("2026-04-11T00:00:00Z", "[true false false]")
		s.Advance("2026-04-17T23:59:00Z")
		s.WantState("late-1", billing.Active)
		s.Advance("2026-04-18T00:00:00Z") // The book suspends after seven days.
		s.WantState("late-1", billing.Suspended)
		Grant(s, "late", "50", "")
		s.TopUp("corp", "150")

		overdue("2026-05-09T23:59:00Z", "[false false false]")
		overdue("2026-05-10T00:00:00Z", "[false true false]")
		s.Want("what is owed", s.Account("corp").Owed(), "50")
		s.TopUp("corp", "50")
		overdue("2026-05-10T00:01:00Z", "[false false false]")
	})
}

func TestAFileIsStoredOnceAndWhole(t *testing.T) {
	eachSaaS(t, func(s *Shop) {
		preview := request(acme)
		preview.Preview = true
		s.Want("a preview", Must(s.Store.ImportCustomers(s.Ctx, preview)).New, "map[account:1 resource:1 subscription:1]")
		s.Want("a bad row", try(s, acme+"bad,Bad,nobody,,,,,,,,,,,\n").Problems.Count, "1")
		s.Want("the accounts", len(Must(s.Store.Accounts(s.Ctx, accounting.AccountFilter{}, billing.Paging{})).Items), "0")

		moveIn(s, acme)
		s.Advance("2026-05-02T00:00:00Z") // By now the file's expiry has passed.
		again := moveIn(s, strings.Replace(acme, "$100.00", "100", 1))
		s.Want("a second run", fmt.Sprint(again.New, again.Known), "map[] map[account:1 resource:1 subscription:1]")

		const added = "acme,,,,saas,team,second,members=1,,,,,,\n"
		s.Want("an added row", moveIn(s, acme+added).New, "map[resource:1]")
		s.Want("a changed row", try(s, strings.Replace(acme, "$100.00", "120", 1)).Problems.First, `[line 2, column cash: `+
			`differs from what was imported for the account "acme"; restore the cell, and make the change in the console]`)
		s.Want("a sixth member", try(s, "account,product,plan,resource\nacme,saas,team,third\n").Problems.First,
			"[line 2, column units: the plan team would have 6 members, but its subscriptions cover 5]")
		s.WantBalance("acme", "40")
	})
}

func TestAFileAddsToAnAccountThatWasNotImported(t *testing.T) {
	eachSaaS(t, func(s *Shop) {
		s.Customer("acme", "USD", "20")
		s.Want("its details", try(s, acme).Problems.First,
			`[line 2, column account: "acme" exists, and was not imported; to add to it, leave its other columns empty]`)
		moveIn(s, "account,product,plan,expires_at,trial,renewal,resource,bill_from\n"+
			"acme,saas,pro,2026-04-10 06:00,yes,auto,,\nacme,saas,free,,,,old,2026-03-30\n")
		s.Want("the earlier start", Must(s.Store.Resource(s.Ctx, "old")).CreatedAt.UTC(), "2026-03-30 00:00:00 +0000 UTC")
		s.Advance("2026-04-11T00:00:00Z")
		WantTerm(s, "acme-saas", "active 05-10 14:00")
		s.WantBalance("acme", "0")
	})
}

func TestAClosedAccountGainsNothingAndADeletedOneCanReturn(t *testing.T) {
	eachSaaS(t, func(s *Shop) {
		const file = "account,name,email\nacme,Acme,ap@acme.example\n"
		moveIn(s, file)
		left := leaving.Request{Account: "acme", Reason: "a test"}
		Must(s.Store.CloseAccount(s.Ctx, left))
		s.Want("an added resource", try(s, "account,product,resource\nacme,saas,main\n").Problems.First,
			"[line 2, column account: the account is closed]")
		Must(s.Store.DeleteAccount(s.Ctx, left))
		s.Want("the file once more", moveIn(s, file).New, "map[account:1]")
	})
}
