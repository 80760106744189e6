// Package estimate fills in a book's calculator and prices the result on every
// plan, with the code that settles bills.
package estimate

import (
	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/formula"
	"meterbook/billing/sqlcost"
)

// Inputs is what was entered, by Key. An absent or blank input takes its default.
type Inputs map[string]string

// Estimate is a calculator's form as it was filled in, and what that costs.
type Estimate struct {
	Fields   []Field   // In the order of the form, grouped by row.
	SpareRow int       // The number for a new row; 0 if no row can be added.
	Unknown  []string  // Keys that name no input. They were left out.
	Problems []Problem // If there are any, the fields below are not set.

	Region    billing.RegionID
	Resources int64
	Periods   int64 // How many billing periods it covers.
	Costs     []Cost
}

// Field is one input of the form, or one derived value.
type Field struct {
	Input    *book.Input
	Key      string
	Row      int    // From 1; 0 outside the rows.
	Text     string // As it was typed; empty if it was left to its default.
	Applies  bool   // If not, its value is zero whatever was typed.
	Known    bool   // If not, a problem here or above leaves it without a value.
	Value    formula.Value
	Keywords []sqlcost.Keyword // For a SQL input, the keywords in Text.
}

// Problem is an error that prevents an estimate.
type Problem struct {
	Key string // The field at fault; empty if no single one is.
	book.Fault
}

// The codes for errors in the form as a whole. Package book has those for a single input.
const (
	TooManyRows   book.FaultCode = "too_many_rows"
	CannotCompute book.FaultCode = "cannot_compute"
	TooExpensive  book.FaultCode = "too_expensive"
)

// Make returns the estimate for some inputs. Any errors are in its Problems.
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
	e.Region = u.region.ID
	e.Resources = u.resources
	e.Periods = u.periods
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

// Problem returns the problem with the field that has the key, or nil.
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
		// A row exists only while something is entered in it, so its defaults are kept too.
		if f.Text != "" && (f.Row > 0 || f.Applies && f.Text != f.Input.Default) {
			inputs[f.Key] = f.Text
		}
	}
	return inputs
}
