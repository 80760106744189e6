package accounts

import (
	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/store/db"
)

// MarkContracts records that an account has redeemed a percentage or made a commitment.
func MarkContracts(tx *db.Tx, id billing.AccountID) error {
	return tx.Exec(`UPDATE accounts SET has_contracts = TRUE WHERE id = $1`, id)
}

// PeriodRates returns the discount and tax rate for the first bill of a product's period: those in force at its end,
// with any coupon.
func PeriodRates(tx *db.Tx, r Row, product billing.ProductID, p calendar.Period) (billing.AccountRates, error) {
	own, err := RatesBefore(tx, r, p.End)
	return r.Coupons.ForPeriod(p, product, own), err
}
