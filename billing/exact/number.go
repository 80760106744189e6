// Package exact is arithmetic that never rounds unless it is told to.
package exact

import (
	"cmp"
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/shopspring/decimal"
)

// ErrDivisionByZero is what Div returns for a zero divisor.
var ErrDivisionByZero = errors.New("division by zero")

// Number is an immutable rational number; the zero value is 0. It stays a decimal, which is quick, until a division
// makes it a fraction.
type Number struct {
	digits   int64 // The number is digits × 10^exponent, unless one of the others is set.
	exponent int32
	dec      *decimal.Decimal
	frac     *big.Rat
}

// Int returns n.
func Int(n int64) Number { return Scaled(n, 0) }

// Scaled returns n × 10^exponent.
func Scaled(n int64, exponent int32) Number {
	if n == math.MinInt64 { // It could not be negated.
		return Number{dec: new(decimal.New(n, exponent))}
	}
	return Number{digits: n, exponent: exponent}
}

func fromDecimal(d decimal.Decimal) Number {
	if digits := d.Coefficient(); digits.IsInt64() {
		return Scaled(digits.Int64(), d.Exponent())
	}
	return Number{dec: &d}
}

// decimal returns a number that is not a fraction.
func (n Number) decimal() decimal.Decimal {
	if n.dec != nil {
		return *n.dec
	}
	return decimal.New(n.digits, n.exponent)
}

// hasAtMost reports whether n is kept as a decimal of at most some places.
func (n Number) hasAtMost(places int32) bool {
	if n.dec != nil {
		return n.dec.Exponent() >= -places
	}
	return n.frac == nil && n.exponent >= -places
}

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
	if n.isSmall() && -maxSmallDigits <= n.exponent && n.exponent <= 0 {
		return big.NewRat(n.digits, powersOfTen[-n.exponent])
	}
	return n.decimal().Rat()
}

// Add returns n + m.
func (n Number) Add(m Number) Number {
	if a, b, exponent, ok := aligned(n, m); ok {
		if sum, fits := addSmall(a, b); fits {
			return Scaled(sum, exponent)
		}
	}
	switch {
	case n.frac == nil && m.frac == nil:
		return fromDecimal(n.decimal().Add(m.decimal()))
	case m.IsZero() && n.frac != nil:
		return n
	case n.IsZero() && m.frac != nil:
		return m
	}
	return Number{frac: new(big.Rat).Add(n.rat(), m.rat())}
}

// Sub returns n − m.
func (n Number) Sub(m Number) Number { return n.Add(m.Neg()) }

// Neg returns −n.
func (n Number) Neg() Number {
	switch {
	case n.isSmall():
		return Scaled(-n.digits, n.exponent)
	case n.dec != nil:
		return fromDecimal(n.dec.Neg())
	}
	return Number{frac: new(big.Rat).Neg(n.frac)}
}

// Mul returns n × m.
func (n Number) Mul(m Number) Number {
	if product, fits := mulSmall(n.digits, m.digits); fits && n.isSmall() && m.isSmall() {
		return Scaled(product, n.exponent+m.exponent)
	}
	if n.frac == nil && m.frac == nil {
		return fromDecimal(n.decimal().Mul(m.decimal()))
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
	if a, b, _, ok := aligned(n, m); ok {
		return cmp.Compare(a, b)
	}
	if n.frac == nil && m.frac == nil {
		return n.decimal().Cmp(m.decimal())
	}
	return n.rat().Cmp(m.rat())
}

// Equal compares by value: 0.50 equals 1/2.
func (n Number) Equal(m Number) bool { return n.Cmp(m) == 0 }

// Sign returns −1, 0 or 1.
func (n Number) Sign() int {
	switch {
	case n.frac != nil:
		return n.frac.Sign()
	case n.dec != nil:
		return n.dec.Sign()
	}
	return cmp.Compare(n.digits, 0)
}

// IsZero reports whether n is 0.
func (n Number) IsZero() bool { return n.Sign() == 0 }

// Int64 returns n if it is a whole number that fits.
func (n Number) Int64() (int64, bool) {
	switch {
	case !n.isSmall():
	case n.exponent >= 0:
		return n.digitsAt(0)
	case n.exponent >= -maxSmallDigits && n.digits%powersOfTen[-n.exponent] == 0:
		return n.digits / powersOfTen[-n.exponent], true
	}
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
	if n.dec != nil {
		return n.dec.NumDigits() + int(abs(int64(n.dec.Exponent())))
	}
	digits, isPower := slices.BinarySearch(powersOfTen[:], int64(abs(n.digits)))
	if isPower || digits == 0 {
		digits++
	}
	return digits + int(abs(int64(n.exponent)))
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
