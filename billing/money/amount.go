// Package money holds amounts, currencies and the one rounding that turns a
// calculation into an amount.
package money

import (
	"errors"
	"fmt"

	"meterbook/billing/exact"
)

// Amount is money in millionths of its currency's unit.
type Amount int64

// Places is the most decimal places that an amount has.
const Places = 6

const (
	// Unit is 1.00.
	Unit Amount = 1_000_000
	// Limit is the largest amount or balance. Nine times as much still fits an int64, so a few valid amounts can be
	// added before the sum is checked.
	Limit = 1_000_000_000_000 * Unit
)

// ErrRange reports an amount beyond Limit.
var ErrRange = errors.New("the amount is over the limit of 1,000,000,000,000")

// Parse reads a decimal with at most six places.
func Parse(text string) (Amount, error) {
	n, err := exact.Parse(text)
	if err != nil {
		return 0, err
	}
	if !n.Round(Places, exact.Down).Equal(n) {
		return 0, fmt.Errorf("%s has more than %d decimal places", text, Places)
	}
	return Rounding{Places: Places, Mode: exact.Down}.Round(n)
}

// Sum adds amounts, refusing a result beyond Limit.
func Sum(amounts ...Amount) (Amount, error) {
	var total Amount
	for _, a := range amounts {
		total += a
		if total > Limit || total < -Limit {
			return 0, ErrRange
		}
	}
	return total, nil
}

// Number returns the amount in units of its currency.
func (a Amount) Number() exact.Number { return exact.Scaled(int64(a), -Places) }

// String is a plain decimal without trailing zeros.
func (a Amount) String() string { return a.Number().String() }

// MarshalText writes the amount as a decimal string, since readers take a JSON number for a float.
func (a Amount) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// UnmarshalText reads what MarshalText wrote. That includes a stored total beyond Limit, so use Parse for input.
func (a *Amount) UnmarshalText(text []byte) error {
	n, err := exact.Parse(string(text))
	if err != nil {
		return err
	}
	amount, ok := FromNumber(n)
	if !ok {
		return fmt.Errorf("%s is too large for an amount, or has more than %d decimal places", text, Places)
	}
	*a = amount
	return nil
}

// FromNumber converts n to an amount, and reports whether it fits exactly. It is for totals of many amounts, which
// may be up to about nine times Limit.
func FromNumber(n exact.Number) (Amount, bool) {
	millionths, ok := n.Mul(exact.Int(int64(Unit))).Int64()
	return Amount(millionths), ok
}
