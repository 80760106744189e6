package accounting_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/invoice"
	"meterbook/store"
	"meterbook/store/accounting"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

func invoicesOf(s *Shop, account billing.AccountID) []invoice.Invoice {
	return Must(s.Store.Invoices(s.Ctx, account, billing.Paging{Limit: billing.MaxPageSize})).Items
}

// invoiceSummaries gives each invoice's number, start, end, opening balance, total and closing balance.
func invoiceSummaries(s *Shop, account billing.AccountID) string {
	var lines []string
	for _, v := range invoicesOf(s, account) {
		lines = append(lines,
			fmt.Sprintln(int(v.ID), Local(v.Period.Start), Local(v.Period.End), v.Opening, v.Total(), v.Closing))
	}
	return strings.ReplaceAll(strings.TrimSpace(strings.ReplaceAll(strings.Join(lines, ""), " 00:00", "")), "\n", "; ")
}

func taxAt(s *Shop, account billing.AccountID, rate int64) {
	Must(s.Store.EditAccount(s.Ctx, account, func(a *billing.Account) { a.Terms.Tax = exact.Int(rate) }))
}

func TestAnInvoiceHoldsItsMonthAndJoinsTheNext(t *testing.T) {
	EachPlain(t, "5000", func(t *testing.T, s *Shop) {
		taxAt(s, "acme", 10)
		Grant(s, "acme", "50", "04-02")
		Buy(s, "acme", "plain", "small", 2) // 1,440 and 144, of which the credit pays 50.
		Work(s, "app", "", 100)
		s.Advance(At("04-03"))
		s.Send("app", "work", "", `{"units": 0.0000001}`) // A bill for nothing.
		s.Advance(At("04-10"))
		taxAt(s, "acme", 20)
		Work(s, "app", "", 10)
		Work(s, "app", "04-01 12:00", 30) // An adjustment, at its period's 10%.
		Grant(s, "acme", "7", "04-10 00:30")
		s.Advance(At("04-30"))
		Must(s.Store.PayOut(s.Ctx, accounting.Payout{Account: "acme", Amount: Money("100")}))
		Work(s, "app", "", 5) // Billed on 1 May, which the invoice waits for.
		s.Advance(At("04-30 23:59"))
		s.Want("before the month ends", invoiceSummaries(s, "acme"), "")

		Must(s.Store.ReleaseResource(s.Ctx, "app")) // So that the clock has few stops.
		s.Advance(At("09-15"))
		s.TopUp("acme", "1")
		s.Advance(At("10-02"))
		// 1,584 + 110 + 33 + 12 + 6 are charged, and the adjustment has spent the 7 of credit.
		s.Want("the invoices", invoiceSummaries(s, "acme"),
			"1 04-01 05-01 0 1745 3212; 2 09-01 10-01 3212 0 3213")
		april := Must(s.Store.Invoice(s.Ctx, 1))
		s.Want("its time", Local(april.IssuedAt), "05-01 01:00")
		s.Want("its lines", soldOn(april.Invoice), "order subscription small 2 seat (2 at 720) = 1440 at 10%; "+
			"bill work 130.0000001 unit (130.0000001 at 1) = 130 at 10%; bill work 15 unit (15 at 1) = 15 at 20%")
		s.Want("its tax", april.Taxes, "[{10 standard false 1570 157} {20 standard false 15 3}]")
		s.Want("its money", april.Movements, "[{top_up 5000} {credit 57} {payout -100}]")
		s.WantBalance("acme", "3213")
	})
}

func TestAnInvoiceShowsRefundedTaxAndExpiredCredit(t *testing.T) {
	EachPlain(t, "2000", func(t *testing.T, s *Shop) {
		taxAt(s, "acme", 10)
		Buy(s, "acme", "plain", "small", 2)
		taxAt(s, "acme", 0)
		s.Advance(At("04-16"))
		Resize(s, "acme", 1) // 360 hours at 1, and the 36 of tax that was paid on them.
		Grant(s, "acme", "9", "04-17 00:30")
		Work(s, "app", "", 4) // Its bill comes after the credit has expired, which still pays it.
		s.Advance(At("05-01 01:00"))
		april := invoicesOf(s, "acme")[0]
		s.Want("its tax", april.Taxes, "[{0 standard false 4 0} {10 standard false 1080 108}]")
		s.Want("its money", april.Movements, "[{top_up 2000} {credit 9} {credit_expired -9} {lapsed_credit 4}]")
		s.Want("the invoice", invoiceSummaries(s, "acme"), "1 04-01 05-01 0 1192 812")
	})
}

func TestAnInvoiceKeepsItsParties(t *testing.T) {
	EachPlain(t, "1", func(t *testing.T, s *Shop) {
		name := func(word string) {
			s.OK(s.Store.SetSeller(s.Ctx, billing.Seller{Name: word + " seller", TaxID: word}))
			Must(s.Store.EditAccount(s.Ctx, "acme",
				func(a *billing.Account) { a.Name, a.Address, a.TaxID = word, word+" street", word+"-1" }))
		}
		name("old")
		s.Advance(At("05-02"))
		name("new")
		p := invoicesOf(s, "acme")[0].Parties
		s.Want("the parties", []any{p.Seller.Name, p.Seller.TaxID, p.Buyer},
			"[old seller old {old old street  old-1 acme@example.com}]")

		stranger := store.As(s.Ctx, store.Actor{Name: "stranger", Account: "other"})
		s.Want("another's invoice", billing.CodeOf(Failure(s.Store.Invoice(stranger, 1))), "not_found")
		s.Want("another's list", billing.CodeOf(Failure(s.Store.Invoices(stranger, "acme", billing.Paging{}))), "not_found")
		s.Want("everyone's list", len(Must(s.Store.Invoices(stranger, "", billing.Paging{})).Items), "0")
	})
}

func TestServersCatchUpOnInvoicesOnceAndWithoutGaps(t *testing.T) {
	EachPlain(t, "1", func(t *testing.T, s *Shop) {
		const accounts = 12
		for i := range accounts - 1 {
			s.Customer(billing.AccountID(fmt.Sprint("a", i)), "USD", "1")
		}
		s.Customer("idle", "USD", "0")
		for _, day := range []string{"05-20", "06-20"} { // Money moves, but no job runs.
			s.OK(s.Store.SkipClock(s.Ctx, Time(At(day))))
			s.TopUp("acme", "1")
		}
		s.OK(s.Store.SkipClock(s.Ctx, Time(At("07-20"))))
		Must(s.Store.Settle(s.Ctx))
		servers := []*store.Store{s.Store, Open(t, s.Location, "").Store, Open(t, s.Location, "").Store}
		counts := make([]int, 2*len(servers))
		s.Want("failures", AtOnce(len(counts), func(i int) error {
			done, err := servers[i%len(servers)].IssueInvoices(s.Ctx)
			counts[i] = done.Count
			return err
		}), "[]")
		issued := 0
		for _, count := range counts {
			issued += count
		}
		all := invoicesOf(s, "")
		s.Want("issued, stored and the last number", []int{issued, len(all), int(all[len(all)-1].ID)}, "[14 14 14]")
		s.Want("acme's", invoiceSummaries(s, "acme"), "1 04-01 05-01 0 0 1; 13 05-01 06-01 1 0 2; 14 06-01 07-01 2 0 3")
		s.Unchanged(func() { Must(s.Store.IssueInvoices(s.Ctx)) })
	})
}

func TestAFailedInvoiceBlocksNoOtherAndLeavesNoGap(t *testing.T) {
	EachPlain(t, "1", func(t *testing.T, s *Shop) {
		s.Customer("broken", "USD", "2")
		s.Customer("last", "USD", "3")
		s.OK(s.Exec(`UPDATE entries SET balance = 5 WHERE account_id = 'broken'`))
		s.OK(s.Store.SkipClock(s.Ctx, Time(At("05-01 01:00"))))
		s.Want("failures", Must(s.Store.IssueInvoices(s.Ctx)).Failures,
			"[invoice broken: its month adds up to a balance of 2, but the ledger shows 0.000005]")
		s.Want("alerts", len(s.Notices("")), "1")
		s.OK(s.Exec(`UPDATE entries SET balance = 2000000 WHERE account_id = 'broken'`))
		s.Advance(At("05-02"))
		s.Want("the invoices", invoiceSummaries(s, ""), "1 04-01 05-01 0 0 1; 2 04-01 05-01 0 0 3; 3 04-01 05-01 0 0 2")
		s.Want("the retry", Local(invoicesOf(s, "broken")[0].IssuedAt), "05-01 02:00")
	})
}

func TestInvoicesFollowACurrencyIntoAnotherZone(t *testing.T) {
	EachPlain(t, "1", func(t *testing.T, s *Shop) {
		s.Advance(At("05-01 02:00"))
		s.TopUp("acme", "1") // In UTC it is still April.
		for _, product := range []string{"one", "two"} {
			Must(s.Store.Publish(s.Ctx, Plain("product: plain", "product: "+product, "Asia/Shanghai", "UTC"), time.Time{}))
		}
		s.Advance(At("06-02"))
		s.Want("the invoices", invoiceSummaries(s, "acme"), "1 04-01 05-01 0 0 1; 2 05-01 06-01 08:00 1 0 2")
	})
}

func TestAnEntryDatedInAnInvoicedMonthIsOnTheNextInvoice(t *testing.T) {
	EachPlain(t, "1", func(t *testing.T, s *Shop) {
		s.Advance(At("05-01 01:00"))
		s.TopUp("acme", "2")
		s.OK(s.Exec(`UPDATE entries SET at = at - 3600000001 WHERE id = 2`))
		s.Advance(At("06-02"))
		s.Want("the invoices", invoiceSummaries(s, "acme"), "1 04-01 05-01 0 0 1; 2 05-01 06-01 1 0 3")
	})
}

func TestVerifyFindsAChangedInvoice(t *testing.T) {
	t.Parallel()
	s := SQLite(t, At("04-30"))
	Must(s.Store.Publish(s.Ctx, Plain("regions:", sixPlaces), time.Time{}))
	s.Customer("acme", "USD", "10")
	s.Resource("app", "acme", "plain", "")
	s.Send("app", "work", "", `{"units": 3.004}`)
	s.Advance(At("05-01"))
	s.TopUp("acme", "1")
	s.Advance(At("05-02"))
	s.Skip(At("06-02"))
	s.OK(s.Exec(`CREATE TABLE sound AS SELECT * FROM invoices;
		CREATE TABLE third AS SELECT * FROM invoices WHERE id = 2; UPDATE third SET id = 3, period_start = period_end`))
	const repair = `DELETE FROM invoices; INSERT INTO invoices SELECT * FROM sound; UPDATE accounts SET rounding = 0;
		UPDATE entries SET revenue = -4000, tax = 0 WHERE kind = 'rounding'`

	// April has a top-up, a bill and its rounding as entries 1, 3 and 4. The top-up of 1 May, entry 2, is May's.
	for damage, want := range map[string]string{
		`DELETE FROM invoices WHERE id = 1`:                                                                        "the invoice before INV-000002 is missing",
		`DELETE FROM invoices WHERE id = 2`:                                                                        "no invoice for 2026-05",
		`UPDATE invoices SET opening = 1 WHERE id = 2`:                                                             "INV-000002 opens with 0.000001",
		`UPDATE invoices SET closing = 1 WHERE id = 2`:                                                             "INV-000002 closes with 0.000001",
		`UPDATE invoices SET sums = REPLACE(sums, '"quantity":"3', '"quantity":"4')`:                               "INV-000001 is for 3 with 0 tax, and its lines differ",
		`UPDATE entries SET revenue = 0, tax = revenue WHERE kind = 'rounding'`:                                    "INV-000001 is for 3 with 0 tax, but its charges and rounding took 3 with -0.004",
		`UPDATE invoices SET cutoff = '{"all_entries":4}' WHERE id = 1`:                                            "entry 2 is on no invoice",
		`UPDATE invoices SET last_entry = 2, cutoff = '{}' WHERE id = 2`:                                           "B-000001 is on INV-000001, and would be on the next invoice too",
		`UPDATE invoices SET last_entry = 2, cutoff = '{}' WHERE id = 2; INSERT INTO invoices SELECT * FROM third`: "B-000001 is on both INV-000001 and INV-000003",
		`UPDATE entries SET revenue = -3000, tax = -1000 WHERE kind = 'rounding'`:                                  "the journal's revenue is 3.001 and should be 3",
		`UPDATE invoices SET sums = REPLACE(sums, '"amount":"0"', '"amount":"1"')`:                                 "the tax report's tax is 1 and should be 0",
		`UPDATE invoices SET sums = REPLACE(sums, '"net":"3","type"', '"net":"4","type"')`:                         "the revenue report's invoiced amount is 4 and should be 3",
		`UPDATE invoices SET closing = 2 WHERE id = 1`:                                                             "the balances report's balance is 7 and should be 0.000002",
		`UPDATE accounts SET rounding = 1`:                                                                         "it shows 0.000001 as taken by rounding, but the ledger has 0",
	} {
		s.OK(s.Exec(damage))
		if got := fmt.Sprint(Must(s.Store.Verify(s.Ctx, nil)).Mismatches); !strings.Contains(got, want) {
			t.Errorf("after %s, verify says %s", damage, got)
		}
		s.OK(s.Exec(repair))
		s.Verify()
	}
}

func TestACustomerCannotSetTheirOwnTerms(t *testing.T) {
	EachPlain(t, "1", func(t *testing.T, s *Shop) {
		taxAt(s, "acme", 10)
		a := Must(s.Store.EditAccount(store.As(s.Ctx, store.Actor{Name: "owner", Account: "acme"}), "acme", func(a *billing.Account) {
			a.TaxID, a.Terms, a.CreditLimit = "DE1", billing.AccountRates{Discount: exact.Int(100)}, Money("9")
			a.Raised = []billing.RaisedLimit{{Product: "plain", Plan: "small", Name: "users", Value: exact.Int(9)}}
		}))
		s.Want("the account", []any{a.TaxID, a.Terms.Tax, a.Terms.Discount, a.CreditLimit, len(a.Raised)}, "[DE1 10 0 0 0]")
	})
}
