package estimate

import (
	"maps"
	"slices"

	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// noticeable is the least that a made-up example should cost.
const noticeable = 5 * money.Unit

// Example returns the inputs that a calculator opens on: those that the book gives as examples. If they cost nothing,
// it adds the smallest power of ten of the first empty number that makes a noticeable cost.
func Example(b *book.Book) Inputs {
	inputs := Inputs{}
	for _, in := range b.Calculator.Inputs {
		if in.Example != "" {
			inputs[Key(in, 1)] = in.Example
		}
	}
	e := Make(b, inputs)
	if e.cheapestTotal() > 0 {
		return inputs
	}
	empty := slices.DeleteFunc(e.Fields, func(f Field) bool { return !f.CanVary() || !f.Value.Number.IsZero() })
	const tried = 3 // Each takes up to ten estimates.
	for _, f := range empty[:min(len(empty), tried)] {
		raised := maps.Clone(inputs)
		for power := range int32(10) {
			raised[f.Key] = exact.Scaled(1, power+1).String()
			if f.Input.Kind == book.BytesInput {
				raised[f.Key] += " GB"
			}
			if Make(b, raised).cheapestTotal() >= noticeable {
				return raised
			}
		}
	}
	return inputs
}

// cheapestTotal is zero if there is no estimate, or no plan allows the usage.
func (e Estimate) cheapestTotal() money.Amount {
	if i := slices.IndexFunc(e.Costs, func(c Cost) bool { return c.Cheapest }); i >= 0 {
		return e.Costs[i].Headline
	}
	return 0
}
