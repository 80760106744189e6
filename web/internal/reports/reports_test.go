package reports_test

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"io"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/report"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
	"meterbook/web/internal/reports"
)

func TestMain(m *testing.M) { Main(m) }

const jobsBook = `
product: jobs
name: Jobs
currency: USD
timezone: UTC
cycle: month
events: {work: {units: number}}
meters: {units: {event: work, aggregate: sum, value: units}}
charges: {work: {quantity: units, price: 1}}
plans:
  payg: {charges: [work]}
  team: {prepaid: {unit: seat, monthly: 720}}
renewal: {months: [1, 12]}
`

func day(date string) string { return "2026-" + date + "T00:00:00Z" }

func eachShop(t *testing.T, test func(*testing.T, *Shop)) {
	t.Helper()
	Each(t, day("04-01"), func(t *testing.T, s *Shop) {
		Must(s.Store.Publish(s.Ctx, Must(book.Load([]byte(jobsBook))), time.Time{}))
		test(t, s)
	})
}

// join adds a customer in a country with a tax rate, and a resource of the same id.
func join(s *Shop, id billing.AccountID, cash string, country billing.Country, rate int64) {
	s.Customer(id, "USD", cash)
	Must(s.Store.EditAccount(s.Ctx, id, func(a *billing.Account) { a.Country, a.Terms.Tax = country, exact.Int(rate) }))
	s.Resource(billing.ResourceID(id), id, "jobs", "")
}

func work(s *Shop, resource billing.ResourceID, at, units string) {
	s.Send(resource, "work", at, `{"units":`+units+`}`)
}

func file(s *Shop, name, month, format string) []byte {
	s.T.Helper()
	var b bytes.Buffer
	s.OK(reports.Write(s.Ctx, &b, s.Store, Must(report.ParseRequest(name, "2026-"+month, format))))
	return b.Bytes()
}

// table returns some columns of a report, with semicolons between its rows.
func table(s *Shop, name, month, columns string) string {
	s.T.Helper()
	rows := Must(csv.NewReader(bytes.NewReader(bytes.TrimPrefix(file(s, name, month, ""), []byte("\uFEFF")))).ReadAll())
	var lines []string
	for _, row := range rows[1:] {
		var cells []string
		for column := range strings.FieldsSeq(columns) {
			cells = append(cells, row[slices.Index(rows[0], column)])
		}
		lines = append(lines, strings.Join(cells, " "))
	}
	return strings.Join(lines, "; ")
}

func TestTheJournalHasEachEntryInItsInvoicesMonth(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *Shop) {
		const columns = "date kind ledger_account debit credit invoice"
		join(s, "acme", "100", "DE", 19)
		work(s, "acme", "", "10")
		s.Want("an open month", table(s, "journal", "04", "ledger_account invoice"), "assets:bank ; liabilities:customers:cash ")
		s.Advance(day("05-01"))
		s.TopUp("acme", "5") // Before April's bill.
		s.Advance(day("05-02"))
		april := "2026-04-01 top_up assets:bank 100 0 INV-000001; 2026-04-01 top_up liabilities:customers:cash 0 100 INV-000001; " +
			"2026-04-30 bill liabilities:customers:cash 11.9 0 INV-000001; 2026-04-30 bill revenue:sales:jobs 0 10 INV-000001; " +
			"2026-04-30 bill liabilities:tax 0 1.9 INV-000001"
		s.Want("April", table(s, "journal", "04", columns), april)

		work(s, "acme", day("04-20"), "2")
		may := "top_up 5 0; top_up 0 5; adjustment 2.38 0; adjustment 0 2; adjustment 0 0.38"
		for _, now := range []string{"05-03", "06-02"} {
			s.Advance(day(now))
			s.Want("April on "+now, table(s, "journal", "04", columns), april)
			s.Want("April's balance on "+now, table(s, "balances", "04", "cash"), "88.1")
			s.Want("May on "+now, table(s, "journal", "05", "kind debit credit"), may)
			s.Want("May's balance on "+now, table(s, "balances", "05", "cash"), "90.72")
		}
		s.Want("March", table(s, "journal", "03", columns)+table(s, "balances", "03", "cash"), "")
	})
}

func TestTaxIsByCountryAndRate(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *Shop) {
		join(s, "a", "100", "DE", 19)
		join(s, "b", "100", "FR", 20)
		join(s, "c", "100", "DE", 19)
		join(s, "d", "100", "FR", 0)
		Must(s.Store.EditAccount(s.Ctx, "d", func(a *billing.Account) { a.TaxID, a.TaxCategory = "FR123", billing.TaxReverseCharge }))
		for _, id := range []billing.ResourceID{"a", "b", "c", "d"} {
			work(s, id, "", "10.02")
		}
		s.Advance(day("05-02"))
		// 19% of 10.02 is 1.9038, which each invoice rounds to 1.90. The two together would round to 3.81.
		s.Want("April", table(s, "tax", "04", "currency country category rate invoices net tax total"),
			"USD DE standard 19 2 20.04 3.8 23.84; USD FR reverse_charge 0 1 10.02 0 10.02; USD FR standard 20 1 10.02 2 12.02")
		s.Want("its revenue", table(s, "revenue", "04", "invoiced recognised"), "40.08 40.08")
		s.Want("May", table(s, "tax", "05", "net"), "")
	})
}

func TestAnOrderIsRecognisedOverItsTerm(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *Shop) {
		const columns = "product opening_deferred invoiced awaiting_invoice recognised deferred promotional_credit"
		join(s, "acme", "20000", "DE", 10)
		Must(s.Store.TopUp(s.Ctx, accounting.TopUp{Credit: true, Account: "acme", Amount: Money("50"), Note: "welcome"}))
		work(s, "acme", "", "40")
		s.Advance(day("04-16"))
		Must(s.Store.Purchase(s.Ctx, accounting.Purchase{ID: "year", Account: "acme", Product: "jobs", Plan: "team", Units: 1, Months: 12}))
		// 350 of its 365 days are after April, and 319 after May.
		s.Want("an open month", table(s, "revenue", "04", columns), "jobs 0 0 8640 355.07 8284.93 50")
		s.Advance(day("06-16"))
		Must(s.Store.Cancel(s.Ctx, accounting.Cancellation{ID: "year"}))
		s.Advance(day("07-02"))
		s.Want("April", table(s, "revenue", "04", columns), "jobs 0 8680 0 395.07 8284.93 50")
		s.Want("May", table(s, "revenue", "05", columns), "jobs 8284.93 0 0 733.81 7551.12 0")
		s.Want("the cancellation's month", table(s, "revenue", "06", "opening_deferred deferred"), "7551.12 0")
		s.Want("the month after", table(s, "revenue", "07", columns), "")
	})
}

func TestDebtsAgeFromTheirDueDatesAndTheOldestIsPaidFirst(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *Shop) {
		join(s, "acme", "0", "US", 0)
		Must(s.Store.EditAccount(s.Ctx, "acme", func(a *billing.Account) { a.PaymentDays = 30 }))
		work(s, "acme", "", "1000") // Due on 31 May.
		s.Advance(day("05-10"))
		work(s, "acme", "", "200") // Due on 1 July.
		s.Advance(day("06-10"))
		s.TopUp("acme", "300")
		s.Advance(day("09-02"))
		for month, want := range map[string]string{
			"04": "1000 1000 0 0 0 0", "05": "1200 1200 0 0 0 0", "06": "900 200 700 0 0 0", "07": "900 0 200 0 700 0", "08": "900 0 0 0 200 700",
		} {
			s.Want("month "+month, table(s, "balances", month, "debt not_due days_1_30 days_31_60 days_61_90 days_over_90"), want)
		}
	})
}

func TestUsersTextStaysText(t *testing.T) {
	eachShop(t, func(t *testing.T, s *Shop) {
		const id, note = "=a  b;c|账户", "=1+1  ; invoice: X | 中"
		Must(s.Store.CreateAccount(s.Ctx, accounting.NewAccount{ID: id, Name: "@SUM(A1)", Email: "a@example.com", Currency: "USD"}))
		s.Resource("app", id, "jobs", "")
		Must(s.Store.TopUp(s.Ctx, accounting.TopUp{Credit: true, Account: id, Amount: Money("1000"), Note: note}))
		work(s, "app", "", "1.234")
		s.Advance(day("05-02"))
		s.Want("the balances", table(s, "balances", "04", "account name"), "'"+id+" '@SUM(A1)")
		if notes := table(s, "journal", "04", "note"); !strings.HasPrefix(notes, "'"+note) {
			t.Errorf("the journal's notes are %q", notes)
		}

		if _, err := exec.LookPath("hledger"); err != nil {
			Lacking(t, "hledger is not installed")
		}
		hledger := func(journal []byte, args ...string) (string, error) {
			command := exec.CommandContext(s.Ctx, "hledger", append([]string{"-f", "-"}, args...)...)
			command.Stdin, command.Env = bytes.NewReader(journal), []string{"LC_ALL=C"}
			out, err := command.CombinedOutput()
			return strings.Join(strings.Fields(string(out)), " "), err
		}
		journal := file(s, "journal", "04", "hledger")
		s.Want("hledger check", Must(hledger(journal, "check")), "")
		s.Want("its accounts", Must(hledger(journal, "balance", "--depth", "1", "--no-total", "-c", "1.00 USD")),
			"1000.00 USD expenses -998.77 USD liabilities -1.23 USD revenue")
		s.Want("its tags", Must(hledger(journal, "tags", "--values")), "INV-000001")
		if _, err := hledger(bytes.Replace(journal, []byte(" 1000 USD"), []byte(" 1001 USD"), 1), "check"); err == nil {
			t.Error("hledger accepts a journal that does not balance")
		}
	})
}

func TestTheZipHasEveryPDFAndNamesWhatLacksUBL(t *testing.T) {
	eachShop(t, func(_ *testing.T, s *Shop) {
		s.OK(s.Store.SetSeller(s.Ctx, billing.Seller{Name: "Seller", Address: "1 Street", Country: "DE", TaxID: "DE123456789"}))
		join(s, "whole", "100", "DE", 19)
		join(s, "nowhere", "100", "", 19)
		work(s, "whole", "", "1")
		work(s, "nowhere", "", "1")
		s.Advance(day("05-02"))
		content := file(s, "invoices", "04", "")
		var files []string
		for _, f := range Must(zip.NewReader(bytes.NewReader(content), int64(len(content)))).File {
			files = append(files, f.Name+" "+string(Must(io.ReadAll(Must(f.Open())))[:5]))
		}
		s.Want("its files", files, "[INV-000001.pdf %PDF- INV-000001.xml <?xml INV-000002.pdf %PDF- without-ubl.txt INV-0]")
	})
}
