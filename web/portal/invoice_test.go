package portal_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"image"
	"image/png"
	"net/http"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/brand"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
	"meterbook/web/webtest"
	"meterbook/web/webtest/pdftest"
)

const hourlyRent = `
product: rent
name: Rent
currency: USD
timezone: UTC
cycle: hour
close_after: 5m
meters: {hours: {aggregate: hours}}
charges: {server: {name: Server, quantity: hours, unit: {en: hour, plural: hours}, price: 0.02}}
plans: {payg: {charges: [server]}}
`

func TestAMonthOfHourlyBillsIsAShortInvoiceThatLeadsToThem(t *testing.T) {
	t.Parallel()
	s := SQLite(t, "2026-04-01T00:00:00Z")
	Must(s.Store.Publish(s.Ctx, Must(book.Load([]byte(hourlyRent))), time.Time{}))
	s.OK(s.Store.SetSeller(s.Ctx, billing.Seller{
		Name: "Cloud Co", Country: "DE", TaxID: "DE123456789", BankAccount: "DE89370400440532013000",
	}))
	Must(s.Store.CreateAccount(s.Ctx, accounting.NewAccount{
		ID: "acme", Name: "Acme", Email: "acme@example.com", Currency: "USD", TaxRate: new(exact.Int(19)), PaymentDays: 30,
	}))
	s.TopUp("acme", "5")
	s.Resource("app", "acme", "rent", "")
	s.Skip("2026-04-30T23:30:00Z")
	s.Advance("2026-05-01T00:30:00Z")
	site := webtest.Serve(s)
	owner := site.SignIn(site.Admit("acme", billing.Owner))

	page := owner.Get("/invoices").Follow("April 2026").Want(http.StatusOK, "$12.14", "Due 31 May 2026", "720 hours $0.02 19% $14.40",
		"Total $17.14", "DE89370400440532013000", "The customer's country is missing")
	site.Want("its primary action", page.Find("a.primary").AttrOr("href", ""), "/invoices/INV-000001/pay")
	file := page.Follow("PDF").Body
	pdftest.Want(t, file, "Invoice INV-000001 $17.14", "Germany", "Issued 1 May 2026", "Due date 31 May 2026", "Server 720 hours $0.02 19% $14.40",
		"Tax 19% of $14.40 $2.74", "Paid from your balance −$5.00", "Amount due $12.14", "IBAN DE89370400440532013000",
		"Reference INV-000001", "Page 1 of 1")

	bills := page.Follow("Rent · Server").Want(http.StatusOK, "B-000001", "B-000100")
	bills.Follow("1 April 2026, 00:00").Want(http.StatusOK, "B-000001")
	site.Want("the last page's bills", owner.Get(bills.Path+"&after=700").Find("tbody tr").Length(), "20")
	owner.Get("/invoices/INV-000001/bills?line=2").Want(http.StatusNotFound)
	rows := Must(csv.NewReader(bytes.NewReader(page.Follow("List of bills").Body)).ReadAll())[1:]
	var total money.Amount
	for _, row := range rows {
		total += Money(row[9])
	}
	site.Want("the list of bills, with the rounding", []any{len(rows), total}, "[721 17.14]")

	owner.Get("/invoices/INV-000001/ubl").Want(http.StatusBadRequest, "The customer's country is missing")
	Must(s.Store.EditAccount(s.Ctx, "acme", func(a *billing.Account) { a.Country = "AT" }))
	s.TopUp("acme", "12.14")
	paid := owner.Get(page.Path).Want(http.StatusOK, "Paid", "Nothing is due.")
	site.Want("its actions once it is paid", paid.Find("a.primary").Length(), "0")
	site.Want("the same PDF", bytes.Equal(paid.Follow("PDF").Body, file), "true")
	xml := string(paid.Follow("E-invoice").Body)
	for _, want := range []string{">AT</cbc:IdentificationCode>", `unitCode="HUR">720<`, ">12.14</cbc:PayableAmount>"} {
		if !strings.Contains(xml, want) {
			t.Errorf("the UBL lacks %s:\n%s", want, xml)
		}
	}
}

func TestAnInvoicesPagesAreForItsAccountAndTheStaff(t *testing.T) {
	t.Parallel()
	site := invoicedShop(t)
	stranger, staff := site.SignIn(site.Admit("other", billing.Owner)), site.SignIn(site.Admit("", billing.Owner))
	for _, part := range []string{"", "/bills", "/bills.csv", "/ubl"} {
		stranger.Get("/invoices/INV-000001" + part).Want(http.StatusNotFound)
	}
	page := staff.Get("/admin/customers/acme/invoices").Follow("April 2026").Want(http.StatusOK, "¥2,671.20")
	site.Want("an order's line", page.Follow("Purchase").Path, "/admin/orders/O-000001")
	page.Follow("All bills and orders").Want(http.StatusOK, "B-000001", "B-000002", "O-000001", "O-000002")
	page.Follow("The seller's country is missing").Want(http.StatusOK, "Country")
	page.Follow("The customer's country is missing").Want(http.StatusOK, "Country")
}

func TestALongInvoiceRepeatsItsHeadingsAndEveryPDFHasTheLogo(t *testing.T) {
	t.Parallel()
	s := SQLite(t, "2026-04-30T00:00:00Z")
	s.Publish("saas")
	s.Customer("acme", "USD", "1000")
	for i := range 25 {
		Must(s.Store.Purchase(s.Ctx, accounting.Purchase{
			ID: billing.SubscriptionID(fmt.Sprint("team-", i)), Account: "acme", Product: "saas", Plan: "team", Units: 3, Months: 1,
		}))
	}
	s.Advance("2026-05-01T02:00:00Z")
	var logo bytes.Buffer
	s.OK(png.Encode(&logo, image.NewGray(image.Rect(0, 0, 123, 45))))
	Must(s.Store.EditBrand(s.Ctx, func(b *brand.Brand) {
		b.Logo = Must(brand.NewLogo(logo.Bytes()))
		b.Links.Support = "mailto:help@example.com"
	}))
	site := webtest.Serve(s)
	owner := site.SignIn(site.Admit("acme", billing.Owner))
	pdftest.Want(t, owner.Get("/invoices/INV-000001/pdf").Body, "Team · Purchase · 1 month 3 seats $12.00 0% $36.00",
		"Page 1 of 2 Description Quantity Unit price Tax Amount", "Total $900.00", "Support: help@example.com")
	for _, path := range []string{"/invoices/INV-000001/pdf", "/orders/O-000001/pdf"} {
		if !bytes.Contains(owner.Get(path).Body, []byte("/Width 123")) {
			t.Errorf("%s has no logo", path)
		}
	}
}
