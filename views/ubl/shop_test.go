package ubl_test

import (
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
)

func TestMain(m *testing.M) { Main(m) }

const cloud = `
product: cloud
name: Cloud
currency: EUR
timezone: UTC
cycle: month
rounding: {places: 4}
events:
  use: {model: text, tokens: {default: 0}, calls: {default: 0}, gb: {default: 0}}
dimensions:
  model:
    large: {name: Large, rates: {price: 5}}
meters:
  tokens: {event: use, aggregate: sum, value: tokens}
  calls: {event: use, aggregate: sum, value: calls}
  gb: {event: use, aggregate: sum, value: gb}
charges:
  tokens: {name: Tokens, quantity: tokens, unit: {en: token, plural: tokens}, by: model, per: 1000000, price: price}
  calls:
    name: Calls
    quantity: calls
    unit: {en: call, plural: calls}
    tiers: [{up_to: 1000, price: 0.01}, {price: 0.005}]
  transfer: {name: Transfer, quantity: gb, unit: GB, free: 10, price: 0.09}
plans:
  payg: {name: Pay as you go, charges: [tokens, calls, transfer]}
  team:
    name: Team
    charges: [tokens, calls, transfer]
    prepaid: {unit: {en: seat, plural: seats}, monthly: 12}
  pro: {name: Pro, charges: [tokens, calls, transfer], credit: {amount: 10}, prepaid: {monthly: 25, maximum: 1}}
renewal: {months: [1, 3]}
`

// usage costs 12.5 for its tokens, 10 + 2.505 for its calls, and 90.5 × 0.09 = 8.145 for its transfer: 33.15 in all.
const usage = `{"model": "large", "tokens": 2500000, "calls": 1501, "gb": 100.5}`

var seller = billing.Seller{
	Name: "Wolke & Söhne GmbH", Address: "Hafenstraße 1\n20457 Hamburg", Country: "DE", TaxID: "DE 123456789",
	Email: "billing@example.com", BankAccount: "DE89370400440532013000", BIC: "COBADEFFXXX",
}

// issuedInvoices runs April and May for an account of each kind.
func issuedInvoices(t *testing.T) *Shop {
	s := SQLite(t, "2026-04-01T00:00:00Z")
	s.OK(s.Store.SetSeller(s.Ctx, seller))
	yen := strings.NewReplacer("product: cloud", "product: cloud-jp", "EUR", "JPY", "monthly: 12", "monthly: 1800")
	for _, text := range []string{cloud, yen.Replace(cloud)} {
		Must(s.Store.Publish(s.Ctx, Must(book.Load([]byte(text))), time.Time{}))
	}
	open := func(a accounting.NewAccount, cash string, plan billing.PlanID, units int64, months int) {
		a.Name, a.Email, a.Address = "<"+string(a.ID)+"> Ltd", billing.Email(a.ID)+"@example.com", "1 Quay\nFloor 2\nDock 3\nPort"
		product := billing.ProductID("cloud")
		if a.Currency == "JPY" {
			product = "cloud-jp"
		} else {
			a.Currency = "EUR"
		}
		Must(s.Store.CreateAccount(s.Ctx, a))
		if a.ID == "invoice" {
			Must(s.Store.EditAccount(s.Ctx, a.ID, func(a *billing.Account) { a.Terms.Discount = exact.Int(10) }))
		}
		s.TopUp(a.ID, cash)
		if units > 0 {
			Must(s.Store.Purchase(s.Ctx, accounting.Purchase{
				ID: billing.SubscriptionID(a.ID), Account: a.ID, Product: product, Plan: plan, Units: units, Months: months,
			}))
		}
		s.Resource(billing.ResourceID(a.ID), a.ID, product, plan)
		s.Send(billing.ResourceID(a.ID), "use", "", usage)
	}
	rate := func(percent int64) *exact.Number { return new(exact.Int(percent)) }
	type account = accounting.NewAccount
	open(account{ID: "invoice", Country: "DE", TaxID: "DE987654321", TaxRate: rate(19), PaymentDays: 30}, "20", "team", 3, 1)
	open(account{ID: "credit-note", Country: "DE", TaxRate: rate(19)}, "500", "team", 5, 3)
	open(account{ID: "reverse-charge", Country: "GR", TaxID: "EL123456789", TaxCategory: billing.TaxReverseCharge}, "100", "payg", 0, 0)
	open(account{ID: "two-rates", Country: "DE", TaxRate: rate(19)}, "100", "team", 2, 1)
	open(account{ID: "yen", Country: "JP", Currency: "JPY", TaxID: "T1234567890123", TaxRate: rate(10)}, "9000", "team", 2, 1)
	open(account{ID: "exempt", Country: "XK", TaxCategory: billing.TaxExempt}, "100", "pro", 1, 1)
	open(account{ID: "outside-scope", Country: "CH", TaxID: "CHE-123.456.789", TaxCategory: billing.TaxOutsideScope}, "100", "payg", 0, 0)
	open(account{ID: "no-rate", Country: "US"}, "100", "team", 1, 1)

	s.Advance("2026-04-02T00:00:00Z")
	Must(s.Store.EditAccount(s.Ctx, "two-rates", func(a *billing.Account) { a.SetTax(rate(7), "") }))
	Must(s.Store.EditAccount(s.Ctx, "no-rate", func(a *billing.Account) { a.SetTax(nil, billing.TaxZero) }))
	s.Advance("2026-05-02T00:00:00Z")
	Must(s.Store.Change(s.Ctx, accounting.Change{ID: "credit-note", Units: new(int64(2))}))
	Must(s.Store.Correct(s.Ctx, accounting.Correction{Bill: s.Bills("credit-note")[0].ID, Amount: Money("-5"), Reason: "Goodwill"}))
	s.Skip("2026-06-02T00:00:00Z")
	s.OK(s.Work(s.Ctx))
	return s
}
