// Package takings adds up money across the accounts.
package takings

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/business"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/subscription"
	"meterbook/store/db"
)

// sum is amounts added up in two parts, since ten of the largest would overflow one.
type sum struct{ units, millionths int64 }

func (s sum) number() exact.Number {
	return exact.Int(s.units).Add(exact.Scaled(s.millionths, -money.Places))
}

// sumOf selects both parts.
func sumOf(amount string) string {
	return `CAST(SUM((` + amount + `) / 1000000) AS BIGINT), CAST(SUM((` + amount + `) % 1000000) AS BIGINT)`
}

// Earn adds to an account's revenue of a product and month.
func Earn(tx *db.Tx, month time.Time, product billing.ProductID, account billing.AccountID, amount money.Amount) error {
	return tx.Exec(`INSERT INTO revenue (month, product, account_id, units, millionths) VALUES ($1, $2, $3, $4, $5)
		ON CONFLICT (month, product, account_id)
		DO UPDATE SET units = revenue.units + excluded.units, millionths = revenue.millionths + excluded.millionths`,
		month, product, account, amount/money.Unit, amount%money.Unit)
}

// Earned returns what Earn has added up.
func Earned(tx *db.Tx, month time.Time, product billing.ProductID, account billing.AccountID) (exact.Number, error) {
	s, _, err := db.One(tx, func(s *sum) []any { return []any{&s.units, &s.millionths} },
		`SELECT units, millionths FROM revenue WHERE month = $1 AND product = $2 AND account_id = $3`, month, product, account)
	return s.number(), err
}

// Revenue returns each product's, for every month from one on.
func Revenue(tx *db.Tx, from time.Time) (all []business.Revenue, err error) {
	var s sum
	err = db.Each(tx, func(r *business.Revenue) []any { return []any{&r.Month, &r.Product, &s.units, &s.millionths} },
		func(r business.Revenue) error { r.Amount = s.number(); all = append(all, r); return nil },
		`SELECT month, product, CAST(SUM(units) AS BIGINT), CAST(SUM(millionths) AS BIGINT) FROM revenue
		WHERE month >= $1 GROUP BY month, product ORDER BY month, product`, from)
	return all, err
}

// Positions returns the customers and their money, for each currency that has any.
func Positions(tx *db.Tx) (all []business.Position, err error) {
	var cash, credit, debt sum
	err = db.Each(tx, func(p *business.Position) []any {
		return []any{&p.Currency, &p.Customers, &p.Overdue, &cash.units, &cash.millionths, &credit.units, &credit.millionths, &debt.units, &debt.millionths}
	}, func(p business.Position) error {
		p.Cash, p.Credit, p.Debt = cash.number(), credit.number(), debt.number()
		all = append(all, p)
		return nil
	}, `SELECT currency, COUNT(*), COUNT(overdue_since), `+sumOf("CASE WHEN cash > 0 THEN cash ELSE 0 END")+`, `+sumOf("credit")+`, `+
		sumOf("CASE WHEN cash < 0 THEN -cash ELSE 0 END")+` FROM accounts GROUP BY currency ORDER BY COUNT(*) DESC, currency`)
	return all, err
}

// Running is the running subscriptions that share a price and a mode.
type Running struct {
	Currency  money.Currency
	Renewal   subscription.Mode
	UnitPrice exact.Number
	Discount  exact.Number
	Units     int64
}

// AllRunning returns them all.
func AllRunning(tx *db.Tx) ([]Running, error) {
	return db.All(tx, func(r *Running) []any { return []any{&r.Currency, &r.Renewal, &r.UnitPrice, &r.Discount, &r.Units} },
		`SELECT a.currency, s.renewal, s.unit_price, a.discount, CAST(SUM(s.units) AS BIGINT)
		FROM subscriptions s JOIN accounts a ON a.id = s.account_id WHERE s.state = $1 GROUP BY a.currency, s.renewal, s.unit_price, a.discount`,
		subscription.Active)
}
