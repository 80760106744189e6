package accounts

import (
	"meterbook/billing"
	"meterbook/billing/catalog"
	"meterbook/store/db"
)

// HeldPlans returns the plans that an account's resources and subscriptions have, have had or are scheduled to have.
func HeldPlans(tx *db.Tx, id billing.AccountID) (catalog.Held, error) {
	type row struct {
		product billing.ProductID
		plan    billing.PlanID
	}
	held := catalog.Held{}
	err := db.Each(tx, func(r *row) []any { return []any{&r.product, &r.plan} }, func(r row) error {
		held[r.product] = append(held[r.product], r.plan)
		return nil
	}, `SELECT r.product, p.plan FROM resources r JOIN phases p ON p.resource_seq = r.seq WHERE r.account_id = $1
		UNION SELECT product, plan FROM orders WHERE account_id = $1
		UNION SELECT product, next_plan FROM subscriptions WHERE account_id = $1`, id)
	return held, err
}
