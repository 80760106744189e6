package verify

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/business"
	"meterbook/billing/wallet"
	"meterbook/store/internal/revenue"
)

// earning is an account's revenue of a product and month, as the dashboard counts it.
type earning struct {
	month   time.Time
	product billing.ProductID
}

func (v *verifier) earn(product billing.ProductID, at time.Time, price wallet.Price) {
	key := earning{business.MonthOf(at, v.Catalog.At(product, at).Zone), product}
	v.earned[key] = v.earned[key].Add((price.Total - price.Tax).Number())
}

func (v *verifier) verifyRevenue() error {
	for key, want := range v.earned {
		got, err := revenue.Get(v.Tx, key.month, key.product, v.id)
		if err != nil {
			return err
		}
		if got.Cmp(want) != 0 {
			v.mismatch("the dashboard counts %s from %s in %s, but its bills and orders give %s", got, key.product, key.month.Format("2006-01"), want)
		}
	}
	return nil
}
