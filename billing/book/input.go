package book

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
)

// Kind is the type of value that an input takes, which decides how a page shows it.
type Kind string

// The kinds of input. A book names the first five, and an input with one_of is a choice.
const (
	NumberInput Kind = "number"
	WholeInput  Kind = "whole"
	BytesInput  Kind = "bytes"
	FlagInput   Kind = "flag"
	SQLInput    Kind = "sql"
	ChoiceInput Kind = "choice"
)

// Input is one field of a calculator's form. A derived input is a read-only result.
type Input struct {
	ID        string
	Place     int  // Its index in Calculator.Inputs, and among the formulas' variables.
	Name      Text // Empty on a derived input that only other formulas use.
	Help      Text
	Heading   Text // If set, the input starts a section of the form.
	Unit      Text
	Kind      Kind
	Type      formula.Type
	Default   string // As it would be typed.
	Example   string // What the price page opens on, in place of Default. It may be empty.
	Min, Max  exact.Number
	Choices   []Choice
	InRow     bool
	Dimension *Dimension       // Set if the choices are its values.
	When      *formula.Formula // Nil if it always applies.
	Derive    *formula.Formula // Nil if the user enters it.
}

// Choice is one value of a choice input.
type Choice struct {
	Value  string
	Name   Text
	Closed bool // A region that takes no new resources.
}

// defaultInputMax is the largest number that an input without its own max accepts.
var defaultInputMax = exact.Scaled(1, 12)

func newInput(id string, name Text, kind Kind) *Input {
	in := &Input{ID: id, Name: name, Kind: kind, Type: formula.Number, Default: "0", Max: defaultInputMax}
	switch kind {
	case BytesInput:
		in.Max = maxQuantity
	case FlagInput:
		in.Type = formula.Boolean
		in.Default = "false"
	case SQLInput, ChoiceInput:
		in.Type = formula.Text
		in.Default = ""
	default:
	}
	return in
}

// input reads an input whose formulas may use those before it.
func (r *reader) input(b *Book, c *Calculator, key, n *node, inRow bool) *Input {
	o := r.object(n, "name", "help", "heading", "when", "kind", "unit", "default", "min", "max", "one_of", "derive",
		"example")
	kind := choice(r, o.get("kind"), NumberInput, WholeInput, BytesInput, FlagInput, SQLInput)
	dimension := b.Dimension(key.text)
	if o.get("one_of") != nil || dimension != nil && o.get("kind") == nil && o.get("derive") == nil {
		kind = ChoiceInput
	}
	in := newInput(key.text, r.label(o.get("name"), key.text), kind)
	in.Help = r.label(o.get("help"), "")
	in.Heading = r.label(o.get("heading"), "")
	in.Unit = r.label(o.get("unit"), "")
	in.InRow = inRow
	in.When = r.formula(o.get("when"), c.variables(), formula.Boolean)
	if !inRow && c.IsPerRow(in.When) {
		r.fail(o.get("when"), "only an input inside the rows can depend on a row")
	}
	without := func(what string, keys ...string) {
		for _, key := range keys {
			r.fail(o.get(key), "%s does not accept %q; remove it", what, key)
		}
	}
	switch {
	case o.get("derive") != nil:
		without("a derived input", "default", "example", "min", "max", "one_of")
		r.derivedInput(c, in, o)
		return in
	case kind == ChoiceInput:
		without("a choice", "kind", "min", "max")
		r.choices(b, in, o.get("one_of"), dimension)
	case kind == FlagInput:
		// A form sends nothing for an unticked box, so a flag's default must be false.
		without("a flag", "default", "min", "max")
	case kind == SQLInput:
		without("a SQL input", "min", "max")
		if inRow {
			r.fail(o.get("kind"), "a row cannot have a SQL input; move it out of the rows")
		}
	default:
		r.bounds(in, o)
	}
	if example := o.get("example"); example != nil {
		in.Example = r.text(example)
		r.inputValue(in, example)
	}
	given := o.get("default")
	// A value can be taken out of a dimension without editing the calculator, which then starts on the first.
	isGone := in.Dimension != nil && in.Dimension.Value(billing.DimensionValue(r.text(given))) == nil
	if given != nil && !isGone {
		in.Default = r.text(given)
		r.inputValue(in, given)
	}
	return in
}

func (r *reader) derivedInput(c *Calculator, in *Input, o object) {
	in.Default = ""
	if o.get("name") == nil {
		in.Name = Text{}
	}
	in.Derive = r.formula(o.get("derive"), c.variables(), "")
	if in.Derive == nil {
		return
	}
	in.Type = in.Derive.Type
	if in.Type != formula.Number && !in.InRow && c.IsPerRow(in.Derive) {
		r.fail(o.get("derive"), "this is added up over the rows, so it must give a number")
	}
}

// choices reads an input's choices. One that is named after a dimension has its values, or those that it lists.
func (r *reader) choices(b *Book, in *Input, n *node, d *Dimension) {
	if n == nil {
		in.chooseFrom(d)
		return
	}
	for _, item := range r.list(n) {
		choice := r.listedChoice(b, item, d)
		value := choice.Value
		if slices.ContainsFunc(in.Choices, func(c Choice) bool { return c.Value == value }) {
			r.fail(item, "%s is listed twice; remove one", value)
		}
		in.Choices = append(in.Choices, choice)
	}
	if len(in.Choices) == 0 {
		r.fail(n, "list at least one choice, like [small, large]")
		return
	}
	in.Default = in.Choices[0].Value
}

func (r *reader) listedChoice(b *Book, n *node, d *Dimension) Choice {
	if d == nil {
		id := r.id(n)
		return Choice{Value: id, Name: b.Label(id)}
	}
	choice := Choice{Value: r.text(n), Name: b.Label(r.text(n))}
	switch v := d.Value(billing.DimensionValue(choice.Value)); {
	case v == nil:
		r.fail(n, "the %s %.100q has no price; add it to the dimension, or remove it here", d.Field, choice.Value)
	case string(v.Key) == choice.Value:
		choice.Name = v.Name
	}
	return choice
}

func (r *reader) bounds(in *Input, o object) {
	if highest := o.get("max"); highest != nil {
		in.Max = maxQuantity
		in.Max = r.inputValue(in, highest).Number
	}
	if lowest := o.get("min"); lowest != nil {
		in.Min = r.inputValue(in, lowest).Number
		in.Default = lowest.text
	}
}

// inputValue parses a value in the book as if it had been entered into the input.
func (r *reader) inputValue(in *Input, n *node) formula.Value {
	value, fault := in.Read(r.text(n))
	if fault != nil {
		r.fail(n, "%.60q %s", n.text, fault.Message)
	}
	return value
}
