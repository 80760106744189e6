package db

import (
	"math"

	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// Sum is amounts that SQL has added up in two parts, since ten of the largest would overflow one.
type Sum struct{ Units, Millionths int64 }

// SumOf selects the two columns of a Sum.
func SumOf(amount string) string {
	return `CAST(SUM((` + amount + `) / 1000000) AS BIGINT), CAST(SUM((` + amount + `) % 1000000) AS BIGINT)`
}

// Number returns the exact sum.
func (s Sum) Number() exact.Number {
	return exact.Int(s.Units).Add(exact.Scaled(s.Millionths, -money.Places))
}

// Amount returns the sum, or the largest amount if it is beyond that. It is for figures that move no money.
func (s Sum) Amount() money.Amount {
	n := s.Number()
	if amount, fits := money.FromNumber(n); fits {
		return amount
	}
	return money.Amount(n.Sign()) * math.MaxInt64
}
