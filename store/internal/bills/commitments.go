package bills

import (
	"math"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/money"
	"meterbook/store/db"
)

// NoneExcluded is an id that every bill comes before.
const NoneExcluded billing.BillID = math.MaxInt64

// BeforeTax adds up, without their tax, an account's bills of a product for the periods that start in a span. It
// counts those that were issued before some bill.
func BeforeTax(
	tx *db.Tx, account billing.AccountID, product billing.ProductID, starts calendar.Period, before billing.BillID,
) (money.Amount, error) {
	w := startingIn(account, product, starts).And(`id < ?`, before)
	sum, _, err := db.One(tx, func(s *db.Sum) []any { return []any{&s.Units, &s.Millionths} },
		`SELECT `+db.SumOf("(total - tax)")+` FROM bills`+w.String(), w.Args...)
	return sum.Amount(), err
}
