package taxes_test

import (
	"fmt"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/tax"
	"meterbook/store"
	"meterbook/store/accounting"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
	"meterbook/store/system"
)

func TestMain(m *testing.M) { Main(m) }

func setRules(s *Shop, rules ...tax.Rule) {
	Must(s.Store.EditTaxRules(s.Ctx, func(tax.Rules) (tax.Rules, error) { return rules, nil }))
}

func rateOf(r billing.AccountRates) string { return fmt.Sprint(r.Tax, "% ", r.Category()) }

var (
	home       = tax.Rule{Countries: []billing.Country{"DE"}, Rate: exact.Int(19)}
	businesses = tax.Rule{TaxID: tax.WithID, Category: billing.TaxReverseCharge}
	others     = tax.Rule{Rate: exact.Int(10)}
)

func TestEachPeriodHasTheRuleOfItsEnd(t *testing.T) {
	EachPlain(t, "2000", func(t *testing.T, s *Shop) {
		customer := store.As(s.Ctx, store.Actor{Name: "acme@example.com", Account: "acme"})
		// Each change comes after a day has ended, and before its bill.
		changes := []func(){
			func() { setRules(s, home, businesses, others) },
			func() { Must(s.Store.EditAccount(customer, "acme", func(a *billing.Account) { a.Country = "de" })) },
			func() {
				Must(s.Store.EditAccount(customer, "acme", func(a *billing.Account) { a.Country, a.TaxID = "FR", "FR1" }))
			},
			func() { setRules(s) },
		}
		for i, change := range changes {
			Work(s, "app", "", 100)
			s.Advance(At(fmt.Sprintf("04-%02d 00:30", i+2)))
			change()
			if i == 2 {
				s.Want("an order", rateOf(Buy(s, "acme", "plain", "small", 1).Working.Terms), "0% reverse_charge")
			}
		}
		s.Advance(At("04-05 01:00"))
		s.Want("the bills", s.Totals("acme"), "100 110 119 100")
		s.Want("the last one", rateOf(s.Bills("acme")[3].Statement.Terms), "0% reverse_charge")
		s.Want("without rules", rateOf(s.Account("acme").Terms), "0% standard")

		audit := Must(s.Store.Audit(s.Ctx, system.AuditFilter{Search: "country FR"}, billing.Paging{})).Items[0]
		s.Want("the audit log", audit.Actor+": "+audit.Detail,
			"acme@example.com: country FR, tax_id FR1, tax_rate 0, tax_category reverse_charge by the tax rules")
	})
}

func TestAnAccountsOwnRateComesBeforeTheRules(t *testing.T) {
	EachPlain(t, "0", func(t *testing.T, s *Shop) {
		setRules(s, home)
		created := Must(s.Store.CreateAccount(s.Ctx, accounting.NewAccount{
			ID: "bau", Name: "Bau", Email: "bau@example.com", Currency: "USD", Country: "DE",
		}))
		s.Want("a new account", rateOf(created.Terms), "19% standard")
		edit := func(change func(*billing.Account)) error { return Failure(s.Store.EditAccount(s.Ctx, "bau", change)) }

		s.OK(edit(func(a *billing.Account) { a.SetTax(new(exact.Int(0)), "") }))
		setRules(s, others)
		s.Want("its own 0", rateOf(s.Account("bau").Terms), "0% standard")
		s.Want("the tally", Must(s.Store.TallyTaxRules(s.Ctx, tax.Rules{home, others})), "{[0 1] 0 1}")

		s.OK(edit(func(a *billing.Account) { a.SetTax(nil, billing.TaxExempt) }))
		s.Want("exempt", rateOf(s.Account("bau").Terms), "0% exempt")
		s.Want("a rate while exempt", edit(func(a *billing.Account) { a.SetTax(new(exact.Int(5)), "") }),
			"tax_rate must be 0 unless the tax category is standard")
		s.OK(edit(func(a *billing.Account) { a.SetTax(nil, billing.TaxStandard) }))
		s.Want("back to the rules", rateOf(s.Account("bau").Terms), "10% standard")

		customer := store.As(s.Ctx, store.Actor{Name: "bau@example.com", Account: "bau"})
		a := Must(s.Store.EditAccount(customer, "bau", func(a *billing.Account) {
			a.SetTax(nil, billing.TaxExempt)
			a.PaymentDays = 30
		}))
		s.Want("a customer's own terms", []any{rateOf(a.Terms), a.PaymentDays}, "[10% standard 0]")
		s.Want("a customer without a country",
			Failure(s.Store.EditAccount(customer, "bau", func(a *billing.Account) { a.Country = "" })), "country is missing")
	})
}

func TestAfterAnUpgradeOnlyAccountsWithoutTaxFollowTheRules(t *testing.T) {
	EachFormat9(t, func(t *testing.T, s *Shop) {
		rates := func() string {
			return strings.Join([]string{rateOf(s.Account("hourly").Terms), rateOf(s.Account("early").Terms)}, ", ")
		}
		s.Want("before any rule", rates(), "19% standard, 0% standard")
		setRules(s, others)
		s.Want("with a rule for everyone", rates(), "19% standard, 10% standard")
	})
}
