// Package revenue keeps the monthly revenue totals, and adds up balances across the accounts.
package revenue

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/business"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/store/db"
)

// Add adds to an account's revenue of a product and month.
func Add(tx *db.Tx, month time.Time, product billing.ProductID, account billing.AccountID, amount money.Amount) error {
	return tx.Send(`INSERT INTO revenue (month, product, account_id, units, millionths) VALUES ($1, $2, $3, $4, $5)
		ON CONFLICT (month, product, account_id)
		DO UPDATE SET units = revenue.units + excluded.units, millionths = revenue.millionths + excluded.millionths`,
		month, product, account, amount/money.Unit, amount%money.Unit)
}

// Get returns an account's revenue of a product and month.
func Get(tx *db.Tx, month time.Time, product billing.ProductID, account billing.AccountID) (exact.Number, error) {
	s, _, err := db.One(tx, func(s *db.Sum) []any { return []any{&s.Units, &s.Millionths} },
		`SELECT units, millionths FROM revenue WHERE month = $1 AND product = $2 AND account_id = $3`,
		month, product, account)
	return s.Number(), err
}

// ByMonth returns each product's revenue for every month from one on.
func ByMonth(tx *db.Tx, from time.Time) (all []business.Revenue, err error) {
	var s db.Sum
	err = db.Each(tx, func(r *business.Revenue) []any { return []any{&r.Month, &r.Product, &s.Units, &s.Millionths} },
		func(r business.Revenue) error {
			r.Amount = s.Number()
			all = append(all, r)
			return nil
		},
		`SELECT month, product, CAST(SUM(units) AS BIGINT), CAST(SUM(millionths) AS BIGINT) FROM revenue
		WHERE month >= $1 GROUP BY month, product ORDER BY month, product`, from)
	return all, err
}

// Positions returns the customers and their money, for each currency that has any.
func Positions(tx *db.Tx) (all []business.Position, err error) {
	var cash, credit, debt db.Sum
	err = db.Each(tx, func(p *business.Position) []any {
		return []any{
			&p.Currency, &p.Customers, &p.Overdue, &cash.Units, &cash.Millionths, &credit.Units, &credit.Millionths,
			&debt.Units, &debt.Millionths,
		}
	}, func(p business.Position) error {
		p.Cash = cash.Number()
		p.Credit = credit.Number()
		p.Debt = debt.Number()
		all = append(all, p)
		return nil
	}, `SELECT currency, COUNT(*), COUNT(overdue_since), `+
		db.SumOf("CASE WHEN cash > 0 THEN cash ELSE 0 END")+`, `+db.SumOf("credit")+`, `+
		db.SumOf("CASE WHEN cash < 0 THEN -cash ELSE 0 END")+
		` FROM accounts GROUP BY currency ORDER BY COUNT(*) DESC, currency`)
	return all, err
}
