package money

import (
	"slices"

	"meterbook/billing/exact"
)

// Rounding says how an exact result becomes an amount. Each amount is rounded only once.
type Rounding struct {
	Places int32      `json:"places"`
	Mode   exact.Mode `json:"mode"`
}

// Round returns n as an amount, or ErrRange.
func (r Rounding) Round(n exact.Number) (Amount, error) {
	amount, ok := FromNumber(n.Round(r.Places, r.Mode))
	if !ok {
		return 0, ErrRange
	}
	return Sum(amount)
}

// With returns a rounding to the same places in another mode.
func (r Rounding) With(mode exact.Mode) Rounding { return Rounding{Places: r.Places, Mode: mode} }

// Split divides total in proportion to weights, which must not be negative. The parts add up to total: the rounding
// remainder goes to the largest weight.
func Split(total Amount, weights []exact.Number) []Amount {
	parts := make([]Amount, len(weights))
	if len(parts) == 0 {
		return parts
	}
	var whole exact.Number
	for _, w := range weights {
		whole = whole.Add(w)
	}
	largest := slices.IndexFunc(weights, slices.MaxFunc(weights, exact.Number.Cmp).Equal)
	parts[largest] = total
	for i, w := range weights {
		if i != largest {
			// No share is larger than the total, so it fits.
			millionths, _ := exact.Int(int64(total)).Share(w, whole).Round(0, exact.Down).Int64()
			parts[i] = Amount(millionths)
			parts[largest] -= parts[i]
		}
	}
	return parts
}
