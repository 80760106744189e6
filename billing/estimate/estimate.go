// Package estimate fills in a book's calculator and prices the result on every
// plan, with the code that settles bills.
package estimate

import (
	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/formula"
	"meterbook/billing/sqlcost"
)

// Inputs is what was typed, by Key. What is absent or blank takes its default.
type Inputs map[string]string

// Estimate is a calculator's form as it was filled in, and what that costs.
type Estimate struct {
	Fields   []Field   // In the order of the form, each row's together.
	SpareRow int       // The number under which another row can be sent; 0 if none can.
	Unknown  []string  // Keys that name no input. They were left out.
	Problems []Problem // With any of these, nothing below is set.

	Region    billing.RegionID
	Resources int64
	Periods   int64 // Of the book's cycle.
	Costs     []Cost
}

// Field is one input or read-out of the form.
type Field struct {
	Input    *book.Input
	Key      string
	Row      int    // From 1; 0 outside the rows.
	Text     string // As it was typed; empty if it was left to its default.
	Applies  bool   // If not, its value is zero whatever was typed.
	Known    bool   // If not, a problem here or above leaves it without a value.
	Value    formula.Value
	Keywords []sqlcost.Keyword // Their places in Text, if it is a statement.
}

// Problem is why there is no estimate.
type Problem struct {
	Key string // The field at fault; empty if no single one is.
	book.Fault
}

// The faults of a form as a whole. Package book has those of one input.
const (
	TooManyRows   book.FaultCode = "too_many_rows"
	CannotCompute book.FaultCode = "cannot_compute"
	TooExpensive  book.FaultCode = "too_expensive"
)

// Make prices the inputs. It never fails: what is wrong is in Problems.
func Make(b *book.Book, inputs Inputs) Estimate {
	f := fill(b.Calculator, inputs)
	e := Estimate{Fields: f.fields, SpareRow: f.spareRow(), Unknown: f.unknown, Problems: f.problems}
	if len(e.Problems) > 0 {
		return e
	}
	u, err := usageOf(b, f)
	if err == nil {
		e.Costs, err = compare(b, u)
	}
	if err != nil {
		e.Problems = []Problem{problemOf("", err)}
		return e
	}
	e.Region, e.Resources, e.Periods = u.region.ID, u.resources, u.periods
	return e
}

// Field returns the field with the key, or nil.
func (e Estimate) Field(key string) *Field {
	for i, f := range e.Fields {
		if f.Key == key {
			return &e.Fields[i]
		}
	}
	return nil
}

// Problem returns what is wrong with a field, or nil.
func (e Estimate) Problem(key string) *Problem {
	for i, p := range e.Problems {
		if p.Key == key {
			return &e.Problems[i]
		}
	}
	return nil
}

// Typed returns the fewest inputs that give the same estimate, for a link to it.
func (e Estimate) Typed() Inputs {
	inputs := Inputs{}
	for _, f := range e.Fields {
		// Whatever was typed in a row keeps that row in being.
		if f.Text != "" && (f.Row > 0 || f.Applies && f.Text != f.Input.Default) {
			inputs[f.Key] = f.Text
		}
	}
	return inputs
}
