package verify

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/business"
	"meterbook/billing/wallet"
	"meterbook/store/internal/revenue"
)

// revenueKey names an account's revenue of one product and month, as the dashboard counts it.
type revenueKey struct {
	month   time.Time
	product billing.ProductID
}

func (v *verifier) addRevenue(product billing.ProductID, at time.Time, price wallet.Price) {
	key := revenueKey{business.MonthOf(at, v.Catalog.At(product, at).Zone), product}
	v.revenue[key] = v.revenue[key].Add((price.Total - price.Tax).Number())
}

func (v *verifier) verifyRevenue() error {
	for key, want := range v.revenue {
		got, err := revenue.Get(v.Tx, key.month, key.product, v.accountID)
		if err != nil {
			return err
		}
		if got.Cmp(want) != 0 {
			v.mismatch("the dashboard counts %s from %s in %s, but its bills and orders give %s",
				got, key.product, key.month.Format("2006-01"), want)
		}
	}
	return nil
}
