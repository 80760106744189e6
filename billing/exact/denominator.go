package exact

import (
	"math/big"

	"github.com/shopspring/decimal"
)

// Denominator is a power of ten that a number's own denominator can be compared with.
type Denominator struct {
	places int32
	value  *big.Int
}

// PowerOfTen returns the denominator of a decimal with the given places.
func PowerOfTen(places int32) Denominator {
	return Denominator{places: places, value: decimal.New(1, places).BigInt()}
}

// FinerThan reports whether n, in lowest terms, has a larger denominator than d.
func (n Number) FinerThan(d Denominator) bool {
	if n.hasAtMost(d.places) {
		return false
	}
	return n.rat().Denom().Cmp(d.value) > 0
}
