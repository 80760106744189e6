package exact

import (
	"cmp"
	"math"
	"math/bits"
	"strconv"
	"strings"
)

// Nearly every number in a bill has few digits, and is then kept as digits × 10^exponent without allocating. These
// functions report false where a result would not fit, and the caller falls back on big numbers.

// maxSmallDigits is how many digits always fit.
const maxSmallDigits = 18

var powersOfTen = func() (powers [maxSmallDigits + 1]int64) {
	powers[0] = 1
	for i := 1; i < len(powers); i++ {
		powers[i] = powers[i-1] * 10
	}
	return powers
}()

func (n Number) isSmall() bool { return n.dec == nil && n.frac == nil }

func abs(a int64) uint64 { return uint64(max(a, -a)) }

func addSmall(a, b int64) (int64, bool) {
	sum := a + b
	return sum, (sum > a) == (b > 0) && sum != math.MinInt64
}

func mulSmall(a, b int64) (int64, bool) {
	high, low := bits.Mul64(abs(a), abs(b))
	if high != 0 || low > math.MaxInt64 {
		return 0, false
	}
	return a * b, true
}

// digitsAt returns the digits of a small number for an exponent that is not above its own.
func (n Number) digitsAt(exponent int32) (int64, bool) {
	shift := int64(n.exponent) - int64(exponent)
	if shift > maxSmallDigits {
		return 0, n.digits == 0
	}
	return mulSmall(n.digits, powersOfTen[shift])
}

// aligned returns the digits of two numbers for the lower of their exponents.
func aligned(n, m Number) (a, b int64, exponent int32, ok bool) {
	if !n.isSmall() || !m.isSmall() {
		return 0, 0, 0, false
	}
	exponent = min(n.exponent, m.exponent)
	a, aFits := n.digitsAt(exponent)
	b, bFits := m.digitsAt(exponent)
	return a, b, exponent, aFits && bFits
}

// roundSmall rounds a number that has more than the given places.
func (n Number) roundSmall(places int32, mode Mode) (Number, bool) {
	shift := -int64(places) - int64(n.exponent)
	if !n.isSmall() || shift > maxSmallDigits {
		return n, false
	}
	step := powersOfTen[shift]
	steps, rest := n.digits/step, int64(abs(n.digits%step))
	if rest != 0 && mode.awayFromZero(cmp.Compare(2*rest, step), steps%2 != 0) {
		steps += int64(n.Sign())
	}
	return Scaled(steps, -places), true
}

// parseSmall reads digits with an optional point between them.
func parseSmall(text string) (n Number, ok bool) {
	if text == "" || len(text) > maxSmallDigits {
		return n, false
	}
	for i := range len(text) {
		switch c := text[i]; {
		case '0' <= c && c <= '9':
			n.digits = n.digits*10 + int64(c-'0')
		case c == '.' && n.exponent == 0 && 0 < i && i < len(text)-1:
			n.exponent = int32(i + 1 - len(text))
		default:
			return Number{}, false
		}
	}
	return n, true
}

// formatSmall writes a plain decimal without trailing zeros.
func (n Number) formatSmall() string {
	for n.exponent < 0 && n.digits%10 == 0 {
		n.digits /= 10
		n.exponent++
	}
	text := strconv.FormatUint(abs(n.digits), 10)
	switch places := -int(n.exponent); {
	case n.digits == 0:
	case places <= 0:
		text += strings.Repeat("0", -places)
	case places < len(text):
		text = text[:len(text)-places] + "." + text[len(text)-places:]
	default:
		text = "0." + strings.Repeat("0", places-len(text)) + text
	}
	if n.digits < 0 {
		return "-" + text
	}
	return text
}
