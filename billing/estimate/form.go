package estimate

import (
	"cmp"
	"errors"
	"slices"

	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
	"meterbook/billing/money"
	"meterbook/billing/sqlcost"
)

// form is a calculator while it is being filled in.
type form struct {
	calculator *book.Calculator
	inputs     Inputs
	rows       []int             // The rows' numbers. A calculator without rows has one.
	values     [][]formula.Value // The variables as each row sees them.
	failed     []bool            // For each input, whether it lacks a value in any row.
	fields     []Field
	unknown    []string
	problems   []Problem
}

func fill(c *book.Calculator, inputs Inputs) *form {
	f := &form{calculator: c, inputs: inputs, failed: make([]bool, len(c.Inputs))}
	f.scanKeys()
	for range f.rows {
		f.values = append(f.values, make([]formula.Value, len(c.Inputs)))
	}
	for _, in := range c.Inputs {
		if !in.InRow {
			f.add(in, 0, f.values)
			continue
		}
		for i, row := range f.rows {
			f.add(in, row, f.values[i:i+1])
		}
	}
	slices.SortStableFunc(f.fields, func(a, b Field) int {
		if a.Row > 0 && b.Row > 0 {
			return a.Row - b.Row
		}
		return a.Input.Place - b.Input.Place
	})
	return f
}

// add evaluates one field, and stores its value in the given rows.
func (f *form) add(in *book.Input, row int, rows [][]formula.Value) {
	field := Field{Input: in, Key: Key(in, row), Row: row, Applies: true, Value: formula.Value{Type: in.Type}}
	if text := f.inputs[field.Key]; in.Derive == nil && !isBlank(text) {
		field.Text = text
	}
	if problem := f.evaluate(&field, rows); problem != nil {
		f.problems = append(f.problems, *problem)
	}
	for _, values := range rows {
		values[in.Place] = field.Value
	}
	f.fields = append(f.fields, field)
	f.failed[in.Place] = f.failed[in.Place] || !field.Known
}

func (f *form) evaluate(field *Field, rows [][]formula.Value) *Problem {
	in := field.Input
	if f.usesFailed(in.When) {
		return nil
	}
	if in.When != nil {
		when, err := in.When.Eval(rows[0])
		if err != nil {
			return new(problemOf(field.Key, err))
		}
		if !when.Bool {
			field.Applies, field.Known = false, true
			return nil
		}
	}
	if in.Derive == nil {
		return read(field)
	}
	if f.usesFailed(in.Derive) {
		return nil
	}
	value, err := f.evalRows(rows, in.Derive, sum)
	if err != nil {
		return new(problemOf(field.Key, err))
	}
	field.Value, field.Known = value, true
	return nil
}

func read(field *Field) *Problem {
	value, fault := field.Input.Read(cmp.Or(field.Text, field.Input.Default))
	if fault != nil {
		return &Problem{Key: field.Key, Fault: *fault}
	}
	field.Value, field.Known = value, true
	if field.Input.Kind == book.SQLInput {
		field.Keywords = sqlcost.Find(field.Text)
	}
	return nil
}

// usesFailed reports whether a formula uses an input that has no value.
func (f *form) usesFailed(uses *formula.Formula) bool {
	return uses != nil && slices.ContainsFunc(uses.Uses, func(place int) bool { return f.failed[place] })
}

// evalRows evaluates a formula. If it uses a repeated input, it is evaluated for each row and the results are
// joined.
func (f *form) evalRows(
	rows [][]formula.Value, of *formula.Formula, join func(a, b formula.Value) formula.Value,
) (formula.Value, error) {
	result, err := of.Eval(rows[0])
	for i := 1; i < len(rows) && err == nil && f.calculator.IsPerRow(of); i++ {
		var next formula.Value
		next, err = of.Eval(rows[i])
		result = join(result, next)
	}
	return result, err
}

func sum(a, b formula.Value) formula.Value { return formula.NumberValue(a.Number.Add(b.Number)) }

// highest joins the rows' values of an attribute, keeping whichever a plan's limit would refuse first.
func highest(a, b formula.Value) formula.Value {
	return formula.Value{
		Type: a.Type, Number: exact.Max(a.Number, b.Number), Text: max(a.Text, b.Text), Bool: a.Bool || b.Bool,
	}
}

func problemOf(key string, err error) Problem {
	if errors.Is(err, money.ErrRange) {
		return Problem{key, book.Fault{Code: TooExpensive, Limit: money.Limit.String(), Message: money.ErrRange.Error()}}
	}
	return Problem{key, book.Fault{Code: CannotCompute, Message: "cannot be calculated: " + err.Error()}}
}
