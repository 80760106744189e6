package stories_test

import (
	"bytes"
	"encoding/hex"
	"io"
	"mime/multipart"
	"net/http"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/store/storetest"
	"meterbook/web/webtest"
)

// hostingStory is a host that moves in from a spreadsheet. Ada pays in advance with 19% tax, Bolt (0042) brings a debt,
// and Globex has a private plan, a commitment and 30 days to pay.
type hostingStory struct {
	*webtest.Site
	staff, globex *webtest.Visitor
}

// Each verifies the database once the story has ended.
func TestAHostMovesInFromASpreadsheet(t *testing.T) {
	storetest.Each(t, "2026-04-27T09:00:00Z", func(_ *testing.T, shop *storetest.Shop) {
		s := &hostingStory{Site: webtest.Serve(shop)}
		s.theOperatorSetsUp()
		s.theCustomersMoveIn()
		s.trafficComesFromAFile()
		s.twoMistakesAreMade()
		s.aprilIsInvoiced()
		s.theMistakesAreCorrected()
		s.mayFallsShortOfTheCommitment()
		s.junePassesIt()
		s.maysInvoiceIsPaidLate()
		s.theReportsAgree()
	})
}

const hostingProduct = "/admin/products/vps"

func (s *hostingStory) theOperatorSetsUp() {
	s.staff = s.Visitor()
	s.staff.Get("/setup/"+string(storetest.Must(s.Store.SetupLink(s.Ctx)))).
		Press("Create the admin", "email", "admin@example.com", "password", webtest.Password).Want(http.StatusOK)
	s.staff.Get("/admin/seller").Press("Save", "name", "Northwind Hosting", "country", "US").Want(http.StatusOK)
	s.staff.Get("/admin/tax-rules").Press("Add the rule", "countries", "DE", "tax_rate", "19").Want(http.StatusOK)
	s.staff.Get("/admin/import-customers").Want(http.StatusOK, "No product is published yet")
	s.staff.Get("/admin/new-product?sample=vps").Press("Create the draft").
		Follow("Review and publish").Press("Publish version 1").Want(http.StatusOK)

	s.staff.Get(hostingProduct+"/add-charge").Press("Add to the draft", "id", "contract", "name", "Contract server",
		"unit", "hour", "quantity", "hours", "price", "0.03", "accumulate", "on", "plans/small", "", "plans/large", "").
		Want(http.StatusOK)
	s.staff.Get(hostingProduct+"/add-plan").Press("Add to the draft", "id", "globex", "name", "Globex contract", "private", "on",
		"charges/contract", "on", "charges/traffic", "on", "charges/small", "", "charges/large", "").
		Press("Save the draft", "plans/globex/included/traffic", "4000").
		Follow("Review and publish").Press("Publish version 2").Want(http.StatusOK)
}

// hostingCustomers is saved as Excel does in much of Europe: with semicolons, in Windows-1252.
var hostingCustomers = strings.ReplaceAll(
	"Customer ID;Name;E-mail;Country;Cash;Debt;Payment days;Product;Plan;Resource;Bill from;Notes\n"+
		"ada;Ada M\xfcller;ada@example.com;DE;$50,00;;;vps;Small;ada-web;25.04.2026;since 2019\n"+
		"0042;Bolt;ap@bolt.example;US;;$12,50;;vps;Small;bolt-1;;\n"+
		"globex;Globex;ap@globex.example;US;;$200,00;30;vps;Globex contract;gx-1;;\n"+
		"globex;;;;;;;vps;Globex contract;gx-2;;\n"+
		"test;Test;test@example.com;;;;;;;;;\n;;;;;;;;;;;\n", "\n", "\r\n")

func (s *hostingStory) theCustomersMoveIn() {
	early := s.upload("/admin/import-customers", hostingCustomers).
		Want(http.StatusOK, `The column "Notes" is unknown`, "is new in version 2, which takes effect at 2026-04-27T10:00:00Z")
	s.Advance("2026-04-27T10:00:00Z")
	// Ada's 58 hours since 25 April: 58 × 0.009 × 1.19 = 0.621.
	early.Press("Preview", "ignore_unknown", "on").
		Want(http.StatusOK, "New accounts 4 New resources 4", "Cash $50.00", "Debt $212.50", "Billed for the past $0.62",
			"makes it overdue. This concerns 0042.").
		Press("Import this file").Want(http.StatusOK, "Imported")

	s.staff.Get("/admin/customers/test").Follow("Export or close").Follow("Delete").
		Press("Delete the account", "reason", "A test", "confirm", "test").Want(http.StatusOK, "has been deleted", "Ada Müller")
	s.staff.Get("/admin/customers/globex").Follow("Commitments and coupons").
		Press("Create commitment", "amount", "100", "repeat", "on").Want(http.StatusOK, "1 May 2026 to 31 May 2026")
	s.globex = s.SignIn(s.Admit("globex", billing.Owner))
	s.globex.Get("/").Want(http.StatusOK, "$200.00 carried over · Due 27 May 2026")
	if strings.Contains(s.Visitor().Get("/pricing/vps").Want(http.StatusOK, "Small").Words(), "ontract") {
		s.T.Error("the price page shows the private plan")
	}
}

const hostingTrafficHeader = "Traffic report\nDay,Host,Out (GB),In (GB)\n"

func (s *hostingStory) trafficComesFromAFile() {
	s.Skip("2026-04-30T09:00:00Z")
	out := hex.EncodeToString([]byte("Out (GB)"))
	s.upload("/admin/import", hostingTrafficHeader+
		"2026-04-28,ada-web,\"1,250.5\",10\n2026-04-28,gx-1,5000,33\n2026-04-29,gx-2,4500,1\n2026-04-24,bolt-1,20,1\n").
		Want(http.StatusUnprocessableEntity, "Suggested").
		Press("Preview", "column-"+out, "bytes").Want(http.StatusUnprocessableEntity, "Enter the factor here").
		Press("Preview", "scale-"+out, "1073741824").Want(http.StatusOK, "1 row is from before its resource began").
		Press("Preview", "backdate", "on").Want(http.StatusOK, "bolt-1 begins on 24 April 2026").
		Press("Import 4 rows").Want(http.StatusOK, "Stored 4 rows")
}

// Credit of 100 is typed as 10000, and the contract's price of 0.03 as 0.3.
func (s *hostingStory) twoMistakesAreMade() {
	s.staff.Get("/admin/customers/0042").Want(http.StatusOK, "Overdue").Follow("Grant credit").
		Press("Show a preview", "amount", "10000").Press("Grant $10,000.00").Want(http.StatusOK, "Good standing")
	s.staff.Get(hostingProduct+"/prices").Press("Save the draft", "charges/contract/price", "0.3").
		Follow("Review and publish").Press("Publish version 3", "effective", "2026-05-01T00:00").Want(http.StatusOK)
}

// A server brings its plan's traffic for its share of the month's 720 hours.
func (s *hostingStory) aprilIsInvoiced() {
	s.Skip("2026-05-01T00:05:00Z")
	s.Skip("2026-05-03T09:00:00Z")
	// Ada: 144 × 0.009 + (1,250.5 − 200) × 0.01 = 11.801, and 19% of 11.80.
	s.wantInvoice(1, "ada", "11.8", "2.24")
	// Bolt: 168 × 0.009 = 1.512. Its 20 GB are included.
	s.wantInvoice(2, "0042", "1.51", "0")
	// Globex: 2 × 86 × 0.03 + (9,500 − 8,000 × 86 ÷ 720) × 0.01 = 5.16 + 85.444.
	s.wantInvoice(3, "globex", "90.6", "0")
	s.globex.Get("/bills?from=2026-04-01&to=2026-04-30").Want(http.StatusOK, "$90.604 in total")
	s.globex.Get("/invoices").Follow("Pay").Want(http.StatusOK, "Due 31 May 2026", "$200.00 that was carried over")
}

func (s *hostingStory) theMistakesAreCorrected() {
	// 56 hours have been billed: 2 × 56 × 0.3, and at 0.03.
	s.staff.Get(hostingProduct).Follow("Version 3").Press("Correct this version").
		Press("Save the draft", "charges/contract/price", "0.03").Follow("Review and publish").
		Press("Preview gains and losses").Want(http.StatusOK, "Globex $33.60 $3.36 −$30.24").
		Press("Publish and re-rate", "reason", "A misplaced point").Want(http.StatusOK)
	s.OK(s.Work(s.Ctx))
	s.globex.Get("/notices").Want(http.StatusOK, "they come to $30.24 less", "A misplaced point")

	// The credit lies behind pages of hourly bills. 100 − 12.50 − 1.51 − 56 × 0.009 = 85.486.
	s.staff.Get("/admin/customers/0042").Follow("Transactions").Follow("Hide bills").Follow("Reverse").
		Press("Show a preview", "amount", "9900").Press("Reverse $9,900.00", "reason", "Typed 10000 for 100").
		Want(http.StatusOK, "has been reversed")
	s.WantBalance("0042", "85.486")
}

func (s *hostingStory) mayFallsShortOfTheCommitment() {
	s.Skip("2026-05-04T00:00:00Z")
	for _, id := range []string{"ada-web", "bolt-1", "gx-1", "gx-2"} {
		s.staff.Get("/admin/resources/"+id).Follow("Release this server").
			Press("Release permanently", "name", id).Want(http.StatusOK, "has been released")
	}
	s.Advance("2026-05-20T00:00:00Z")
	s.globex.Get("/").Want(http.StatusOK, "Remaining $95.68")
	s.staff.Get("/admin/invoices?status=open").Follow("Record payment").Want(http.StatusOK, "$200.00 that was carried over").
		Press("Show a preview", "amount", "290.60").Press("Record $290.60").Want(http.StatusOK)

	s.Advance("2026-06-02T00:00:00Z")
	s.Want("the notices of debt", len(s.Notices("globex", "overdue", "invoice_due")), "0")
	s.wantInvoice(4, "ada", "0.65", "0.12") // 72 × 0.009 = 0.648
	s.wantInvoice(5, "0042", "0.65", "0")
	s.wantInvoice(6, "globex", "100", "0") // 2 × 72 × 0.03 = 4.32
	s.globex.Get("/invoices/INV-000006").
		Want(http.StatusOK, "144 hours", "$4.32", "Commitment shortfall", "$95.68", "Due 1 July 2026")
}

func (s *hostingStory) junePassesIt() {
	s.Advance("2026-06-29T00:00:00Z")
	s.Want("the reminders", len(s.Notices("globex", "invoice_due")), "1")
	s.upload("/admin/import-customers", "account,product,plan,resource\nglobex,vps,globex,gx-3\n").
		Press("Import this file").Want(http.StatusOK, "Imported")
	s.Skip("2026-06-30T12:00:00Z")
	s.upload("/admin/import", hostingTrafficHeader+"2026-06-30,gx-3,12000,5\n").
		Want(http.StatusOK, "last imported").Press("Import 1 row").Want(http.StatusOK)
	s.Advance("2026-07-01T01:00:00Z")
	// 48 × 0.03 + (12,000 − 4,000 × 48 ÷ 720) × 0.01 = 1.44 + 117.333.
	s.wantInvoice(7, "globex", "118.77", "0")
}

func (s *hostingStory) maysInvoiceIsPaidLate() {
	s.globex.Get("/").Want(http.StatusOK, "overdue by $100.00", "INV-000006 · $100.00 · Was due 1 July 2026")
	s.Skip("2026-07-04T01:00:00Z")
	s.WantState("gx-3", billing.Suspended)
	s.staff.Get("/admin/invoices?status=overdue").Follow("Record payment").Want(http.StatusOK, "This clears what is overdue").
		Press("Record $100.00").Want(http.StatusOK, "Good standing")
	s.WantState("gx-3", billing.Active)
	s.globex.Get("/").Want(http.StatusOK, "Amount due $118.77")
}

func (s *hostingStory) theReportsAgree() {
	for report, rows := range map[string][]string{
		"tax?month=2026-04":     {"USD,DE,standard,19,1,11.8,2.24,14.04", "USD,US,standard,0,2,92.11,0,92.11"},
		"revenue?month=2026-05": {"USD,vps,0,101.3,0,101.3,0,"}, // 0.65 + 0.65 + 100
		// Ada: 50 − 14.04 − 0.77. Bolt: 100 − 12.50 − 1.51 − 0.65. Globex owes May's and June's invoices.
		"balances?month=2026-06": {"Müller,35.19,0,0,35.19", "Bolt,0,85.34,0,85.34", "Globex,0,0,218.77,-218.77"},
	} {
		file := string(s.staff.Get("/admin/reports/" + report + "&format=csv").Body)
		for _, row := range rows {
			if !strings.Contains(file, row) {
				s.T.Errorf("the report %s lacks %q:\n%s", report, row, file)
			}
		}
	}
}

func (s *hostingStory) wantInvoice(id billing.InvoiceID, account, net, tax string) {
	s.T.Helper()
	v := storetest.Must(s.Store.Invoice(s.Ctx, id))
	s.Want("the account, net and tax of "+id.String(), []any{v.Account, v.Taxes[0].Net, v.Taxes[0].Amount},
		"["+account+" "+net+" "+tax+"]")
}

// upload chooses a file in a page's form, and presses Preview.
func (s *hostingStory) upload(path, content string) *webtest.Page {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	s.OK(form.WriteField("csrf", s.staff.Get(path).Find("main [name=csrf]").AttrOr("value", "")))
	s.OK(form.WriteField("product", "vps"))
	storetest.Must(io.WriteString(storetest.Must(form.CreateFormFile("file", "export.csv")), content))
	s.OK(form.Close())
	return s.staff.Do(http.MethodPost, path, form.FormDataContentType(), &body)
}
