package exact_test

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"meterbook/billing/exact"
)

// edgeNumber returns a number whose digits are often at the edge of what a machine word holds, and the same as a fraction.
func edgeNumber(random *rand.Rand) (exact.Number, *big.Rat) {
	digits := []int64{
		0, 1, 5, 15, 25, math.MaxInt64, math.MaxInt64 / 2, math.MaxInt64 / 10, 3_037_000_500, 1e18, random.Int64(),
		random.Int64N(1e6) * 1000,
	}[random.IntN(12)] - random.Int64N(2)
	if random.IntN(2) == 0 {
		digits = -digits - random.Int64N(2)
	}
	exponent := []int32{0, 0, -1, -2, -6, -18, -19, -40, 1, 18, 19}[random.IntN(11)]
	want, _ := new(big.Rat).SetString(fmt.Sprintf("%de%d", digits, exponent))
	return exact.Scaled(digits, exponent), want
}

func TestDecimalsAgreeWithFractionsAtTheEdgeOfAMachineWord(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 10_000 {
		n, a := edgeNumber(random)
		m, b := edgeNumber(random)
		same := func(what string, got exact.Number, want *big.Rat) {
			places, _ := want.FloatPrec()
			if got.String() != want.FloatString(places) {
				t.Fatalf("%s of %s and %s: got %s, want %s", what, a, b, got, want.FloatString(places))
			}
		}
		same("the sum", n.Add(m), new(big.Rat).Add(a, b))
		same("the difference", n.Sub(m), new(big.Rat).Sub(a, b))
		same("the product", n.Mul(m), new(big.Rat).Mul(a, b))
		if parsed, err := exact.Parse(n.String()); err == nil {
			same("the text", parsed, a)
		}
		halfUp, _ := new(big.Rat).SetString(a.FloatString(1))
		same("the rounding", n.Round(1, exact.HalfUp), halfUp)
		whole, isWhole := n.Int64()
		if n.Cmp(m) != a.Cmp(b) || isWhole != (a.IsInt() && a.Num().IsInt64()) || isWhole && whole != a.Num().Int64() {
			t.Fatalf("%s and %s: compared as %d; the first as a whole number is %d, %t", a, b, n.Cmp(m), whole, isWhole)
		}
	}
}
