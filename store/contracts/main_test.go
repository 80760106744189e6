package contracts_test

import (
	"testing"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/store/storetest"
)

func TestMain(m *testing.M) { storetest.Main(m) }

func setRates(s *storetest.Shop, discount, tax int64) {
	storetest.Must(s.Store.EditAccount(s.Ctx, "acme", func(a *billing.Account) {
		a.Terms = billing.AccountRates{Discount: exact.Int(discount), Tax: exact.Int(tax)}
	}))
}
