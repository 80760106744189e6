package portal_test

import (
	"net/http"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
	"meterbook/web/internal/fixture"
)

func TestAnInvoiceIsPaidByTransferAndByCard(t *testing.T) {
	s, fake := fixture.StripeSite(t)
	fixture.ConnectStripe(s)
	s.Publish("maxcompute")
	s.OK(s.Store.SetSeller(s.Ctx, billing.Seller{Name: "Cloud", BankAccount: "DE89370400440532013000"}))
	Must(s.Store.EditAccount(s.Ctx, "acme", func(a *billing.Account) { a.PaymentDays = 30 }))
	Must(s.Store.Purchase(s.Ctx, accounting.Purchase{
		ID: "s", Account: "acme", Product: "maxcompute", Plan: "reserved", Units: 50, Months: 1,
	}))
	customer, staff := s.SignIn(s.Admit("acme", billing.Owner)), s.SignIn(s.Admit("", billing.Billing))
	customer.Get("/").Want(http.StatusOK, "Amount due $0.00", "Not invoiced yet $1,100.00")
	s.Advance("2026-07-06T00:00:00+08:00")
	stale := customer.Get("/").Want(http.StatusOK, "Amount due $1,100.00 INV-000001 · Due 31 July 2026").Follow("Pay").
		Want(http.StatusOK, "DE89370400440532013000", "Reference INV-000001")

	staff.Get("/admin/invoices?month=2026-06&status=open").Want(http.StatusOK, "Invoiced in USD $1,100.00 1 invoice").
		Follow("Record payment").Press("Show", "amount", "1099.80").Press("Record $1,099.80")
	staff.Get("/admin/invoices?status=overdue").Want(http.StatusOK, "No invoices match")
	staff.Get("/admin/invoices?month=June").Want(http.StatusOK, "Month must be a month like 2026-04")

	form := stale.Press("Pay $1,100.00 by card").Want(422, "The amount due has changed", "The other $0.30 stays in your balance")
	back := fake.Pay(fixture.CheckoutURL(form.Press("Pay $0.50 by card")))
	customer.Get(strings.TrimPrefix(back, s.URL)).Want(http.StatusOK, "Current balance $0.30")
	customer.Get("/invoices/INV-000001/pay").Want(http.StatusOK, "That invoice has been paid", "INV-000001 Paid")

	s.Customer("other", "USD", "0")
	s.SignIn(s.Admit("other", billing.Owner)).Get("/invoices/INV-000001/pay").Want(http.StatusNotFound)
}
