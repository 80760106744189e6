package money

import (
	"slices"

	"meterbook/billing/exact"
)

// Rounding is the single step from an exact result to an amount.
type Rounding struct {
	Places int32      `json:"places"`
	Mode   exact.Mode `json:"mode"`
}

// Round returns n as an amount, or ErrRange.
func (r Rounding) Round(n exact.Number) (Amount, error) {
	millionths, ok := n.Round(r.Places, r.Mode).Mul(exact.Int(int64(Unit))).Int64()
	if !ok {
		return 0, ErrRange
	}
	return Sum(Amount(millionths))
}

// With returns the same places in another mode.
func (r Rounding) With(mode exact.Mode) Rounding { return Rounding{Places: r.Places, Mode: mode} }

// Split divides total by weights, which must not be negative, into parts that
// add up to it. What rounding leaves over goes to the heaviest.
func Split(total Amount, weights []exact.Number) []Amount {
	parts := make([]Amount, len(weights))
	if len(parts) == 0 {
		return parts
	}
	var whole exact.Number
	for _, w := range weights {
		whole = whole.Add(w)
	}
	heaviest := slices.IndexFunc(weights, slices.MaxFunc(weights, exact.Number.Cmp).Equal)
	parts[heaviest] = total
	for i, w := range weights {
		if i != heaviest {
			// No share is larger than the total, so it fits.
			millionths, _ := exact.Int(int64(total)).Share(w, whole).Round(0, exact.Down).Int64()
			parts[i] = Amount(millionths)
			parts[heaviest] -= parts[i]
		}
	}
	return parts
}
