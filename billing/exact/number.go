// Package exact is arithmetic that never rounds unless it is told to.
package exact

import (
	"errors"
	"math/big"

	"github.com/shopspring/decimal"
)

// ErrDivisionByZero is what Div returns for a zero divisor.
var ErrDivisionByZero = errors.New("division by zero")

// Number is an immutable rational number; the zero value is 0. It stays a
// decimal, which is quick, until a division makes it a fraction.
type Number struct {
	dec  decimal.Decimal
	frac *big.Rat
}

// Int returns n.
func Int(n int64) Number { return Scaled(n, 0) }

// Scaled returns n × 10^exponent.
func Scaled(n int64, exponent int32) Number { return Number{dec: decimal.New(n, exponent)} }

// Ratio returns a ÷ b. The divisor is the caller's own and must not be zero.
func Ratio(a, b int64) Number {
	if a%b == 0 {
		return Int(a / b)
	}
	return Number{frac: big.NewRat(a, b)}
}

func (n Number) rat() *big.Rat {
	if n.frac != nil {
		return n.frac
	}
	return n.dec.Rat()
}

// Add returns n + m.
func (n Number) Add(m Number) Number {
	if n.frac == nil && m.frac == nil {
		return Number{dec: n.dec.Add(m.dec)}
	}
	return Number{frac: new(big.Rat).Add(n.rat(), m.rat())}
}

// Sub returns n − m.
func (n Number) Sub(m Number) Number { return n.Add(m.Neg()) }

// Neg returns −n.
func (n Number) Neg() Number {
	if n.frac == nil {
		return Number{dec: n.dec.Neg()}
	}
	return Number{frac: new(big.Rat).Neg(n.frac)}
}

// Mul returns n × m.
func (n Number) Mul(m Number) Number {
	if n.frac == nil && m.frac == nil {
		return Number{dec: n.dec.Mul(m.dec)}
	}
	return Number{frac: new(big.Rat).Mul(n.rat(), m.rat())}
}

// Div returns n ÷ m as a fraction.
func (n Number) Div(m Number) (Number, error) {
	if m.IsZero() {
		return Number{}, ErrDivisionByZero
	}
	return Number{frac: new(big.Rat).Quo(n.rat(), m.rat())}, nil
}

// Share returns n × part ÷ whole. A share of a zero whole is zero.
func (n Number) Share(part, whole Number) Number {
	share, err := n.Mul(part).Div(whole)
	if err != nil {
		return Number{}
	}
	return share
}

// Percent returns p per cent of n.
func (n Number) Percent(p Number) Number { return n.Mul(p).Mul(Scaled(1, -2)) }

// Cmp returns −1, 0 or 1 as n is below, equal to or above m.
func (n Number) Cmp(m Number) int {
	if n.frac == nil && m.frac == nil {
		return n.dec.Cmp(m.dec)
	}
	return n.rat().Cmp(m.rat())
}

// Equal compares by value: 0.50 equals 1/2.
func (n Number) Equal(m Number) bool { return n.Cmp(m) == 0 }

// Sign returns −1, 0 or 1.
func (n Number) Sign() int {
	if n.frac != nil {
		return n.frac.Sign()
	}
	return n.dec.Sign()
}

// IsZero reports whether n is 0.
func (n Number) IsZero() bool { return n.Sign() == 0 }

// Int64 returns n if it is a whole number that fits.
func (n Number) Int64() (int64, bool) {
	r := n.rat()
	if !r.IsInt() || !r.Num().IsInt64() {
		return 0, false
	}
	return r.Num().Int64(), true
}

// Digits estimates the length of n written out, so that a caller can stop a
// calculation that grows without bound.
func (n Number) Digits() int {
	if n.frac != nil {
		return (n.frac.Num().BitLen() + n.frac.Denom().BitLen()) * 3 / 10
	}
	exponent := int(n.dec.Exponent())
	return n.dec.NumDigits() + max(exponent, -exponent)
}

// Min returns the smaller of a and b.
func Min(a, b Number) Number {
	if b.Cmp(a) < 0 {
		return b
	}
	return a
}

// Max returns the larger of a and b.
func Max(a, b Number) Number {
	if b.Cmp(a) > 0 {
		return b
	}
	return a
}
