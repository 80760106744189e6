package exact

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"
)

// Parsing 1e999999999 is cheap but adding to it is not, so both bounds are
// checked on the text.
const (
	maxLength   = 80
	maxExponent = 60
)

// shownPlaces is where Decimal rounds a repeating fraction.
const shownPlaces = 12

// Parse reads a decimal such as 12, -0.5 or 1.5e9.
func Parse(text string) (Number, error) {
	if n, ok := parseSmall(text); ok {
		return n, nil
	}
	if len(text) > maxLength {
		return Number{}, fmt.Errorf("a number can have at most %d characters", maxLength)
	}
	mantissa := text
	exponent := ""
	scientific := false
	if at := strings.IndexAny(text, "eE"); at >= 0 {
		mantissa = text[:at]
		exponent = text[at+1:]
		scientific = true
	}
	whole, fraction, _ := strings.Cut(unsigned(mantissa), ".")
	if !digits(whole+fraction) || scientific && !digits(unsigned(exponent)) {
		return Number{}, fmt.Errorf("%q is not a number", text)
	}
	if scientific {
		if e, err := strconv.Atoi(unsigned(exponent)); err != nil || e > maxExponent {
			return Number{}, fmt.Errorf("%s is out of range: an exponent can be at most ±%d", text, maxExponent)
		}
	}
	dec, err := decimal.NewFromString(text)
	if err != nil {
		return Number{}, fmt.Errorf("%q is not a number", text)
	}
	return fromDecimal(dec), nil
}

func unsigned(s string) string {
	if s != "" && (s[0] == '-' || s[0] == '+') {
		return s[1:]
	}
	return s
}

func digits(s string) bool {
	for i := range len(s) {
		if s[i] < '0' || s[i] > '9' {
			return false
		}
	}
	return s != ""
}

// String writes the exact value: as a decimal if it has one, and otherwise as a fraction like "1/3".
func (n Number) String() string {
	switch {
	case n.isSmall():
		return n.formatSmall()
	case n.dec != nil:
		return n.dec.String()
	}
	if places, ends := n.frac.FloatPrec(); ends {
		return n.frac.FloatString(places)
	}
	return n.frac.String()
}

// Decimal writes the number as a decimal. A repeating fraction is rounded to 12 places.
func (n Number) Decimal() string {
	if s := n.String(); !strings.Contains(s, "/") {
		return s
	}
	return n.Round(shownPlaces, HalfUp).String()
}

// Fixed writes n with exactly the given places, rounding half up.
func (n Number) Fixed(places int32) string {
	return n.Round(places, HalfUp).decimal().StringFixed(places)
}

// MarshalText writes the exact value, as String does.
func (n Number) MarshalText() ([]byte, error) { return []byte(n.String()), nil }

// UnmarshalText reads what MarshalText wrote. It has no bounds: use Parse for input.
func (n *Number) UnmarshalText(text []byte) error {
	if dec, err := decimal.NewFromString(string(text)); err == nil {
		*n = fromDecimal(dec)
		return nil
	}
	frac, ok := new(big.Rat).SetString(string(text))
	if !ok {
		return fmt.Errorf("%q is not a stored number", text)
	}
	*n = Number{frac: frac}
	return nil
}
