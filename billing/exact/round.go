package exact

import (
	"math/big"

	"github.com/shopspring/decimal"
)

// Mode is a rounding mode. Every mode rounds a negative number as the mirror image of a positive one.
type Mode string

// The rounding modes, named as in a price book.
const (
	HalfUp   Mode = "half_up"
	HalfEven Mode = "half_even"
	Down     Mode = "down"
	Up       Mode = "up"
)

// Round returns n with at most the given decimal places.
func (n Number) Round(places int32, mode Mode) Number {
	if n.hasAtMost(places) {
		return n
	}
	if rounded, ok := n.roundSmall(places, mode); ok {
		return rounded
	}
	r := n.rat()
	scaled := new(big.Int).Mul(r.Num(), decimal.New(1, places).BigInt())
	steps, rest := scaled.QuoRem(scaled, r.Denom(), new(big.Int))
	if rest.Sign() != 0 {
		half := rest.Abs(rest).Lsh(rest, 1).Cmp(r.Denom())
		if mode.awayFromZero(half, steps.Bit(0) == 1) {
			steps.Add(steps, big.NewInt(int64(r.Sign())))
		}
	}
	return fromDecimal(decimal.NewFromBigInt(steps, -places))
}

// awayFromZero reports whether the mode rounds a nonzero remainder away from zero. Half is how the remainder
// compares with half a step, and odd says that the truncated result is odd.
func (m Mode) awayFromZero(half int, odd bool) bool {
	switch m {
	case Up:
		return true
	case HalfUp:
		return half >= 0
	case HalfEven:
		return half > 0 || half == 0 && odd
	default:
		return false
	}
}

// Ceil returns the least whole number that is not below n.
func (n Number) Ceil() Number {
	if n.Sign() < 0 {
		return n.Round(0, Down)
	}
	return n.Round(0, Up)
}

// Floor returns the greatest whole number that is not above n.
func (n Number) Floor() Number { return n.Neg().Ceil().Neg() }
