package book

import (
	"slices"

	"meterbook/billing/exact"
	"meterbook/billing/formula"
)

// Kind is what an input takes, and so how a page shows it.
type Kind string

// The kinds. A book names the first five; the others follow from an input's keys.
const (
	NumberInput Kind = "number"
	WholeInput  Kind = "whole"
	BytesInput  Kind = "bytes"
	FlagInput   Kind = "flag"
	SQLInput    Kind = "sql"
	ChoiceInput Kind = "choice"
)

// Input is one field of a calculator's form, or a read-out if it is derived.
type Input struct {
	ID       string
	Place    int  // In Calculator.Inputs, and so among the variables of its formulas.
	Name     Text // Empty on a read-out that only other formulas use.
	Help     Text
	Heading  Text // It starts a part of the form.
	Unit     Text
	Kind     Kind
	Type     formula.Type
	Default  string // As it would be typed.
	Min, Max exact.Number
	Choices  []Choice
	InRow    bool
	When     *formula.Formula // Nil if it always applies.
	Derive   *formula.Formula // Nil if it is typed.
}

// Choice is one value of a choice input.
type Choice struct {
	Value  string
	Name   Text
	Closed bool // A region that takes no new resources.
}

// maxTyped is the limit of a number whose input sets none.
var maxTyped = exact.Scaled(1, 12)

func newInput(id string, name Text, kind Kind) *Input {
	in := &Input{ID: id, Name: name, Kind: kind, Type: formula.Number, Default: "0", Max: maxTyped}
	switch kind {
	case BytesInput:
		in.Max = maxQuantity
	case FlagInput:
		in.Type, in.Default = formula.Boolean, "false"
	case SQLInput, ChoiceInput:
		in.Type, in.Default = formula.Text, ""
	default:
	}
	return in
}

// input reads an input whose formulas may use those before it.
func (r *reader) input(b *Book, c *Calculator, key, n *node, inRow bool) *Input {
	o := r.object(n, "name", "help", "heading", "when", "kind", "unit", "default", "min", "max", "one_of", "derive")
	kind := choice(r, o.get("kind"), NumberInput, WholeInput, BytesInput, FlagInput, SQLInput)
	if o.get("one_of") != nil {
		kind = ChoiceInput
	}
	in := newInput(key.text, r.label(o.get("name"), key.text), kind)
	in.Help, in.Heading, in.Unit = r.label(o.get("help"), ""), r.label(o.get("heading"), ""), r.label(o.get("unit"), "")
	in.InRow = inRow
	if in.When = r.formula(o.get("when"), c.variables(), formula.Boolean); !inRow && c.IsPerRow(in.When) {
		r.fail(o.get("when"), "only an input inside the rows can depend on a row")
	}
	without := func(what string, keys ...string) {
		for _, key := range keys {
			r.fail(o.get(key), "%s takes no %q; remove it", what, key)
		}
	}
	switch {
	case o.get("derive") != nil:
		without("a read-out", "default", "min", "max", "one_of")
		r.readOut(c, in, o)
		return in
	case kind == ChoiceInput:
		without("a choice", "kind", "min", "max")
		r.choices(b, in, o.get("one_of"))
	case kind == FlagInput:
		// A form sends nothing for a box without a tick, so nothing must mean false.
		without("a flag", "default", "min", "max")
	case kind == SQLInput:
		without("a statement", "min", "max")
		if inRow {
			r.fail(o.get("kind"), "a row cannot have a statement; move it out of the rows")
		}
	default:
		r.bounds(in, o)
	}
	if given := o.get("default"); given != nil {
		in.Default = r.text(given)
		r.typed(in, given)
	}
	return in
}

func (r *reader) readOut(c *Calculator, in *Input, o object) {
	if in.Default = ""; o.get("name") == nil {
		in.Name = Text{}
	}
	if in.Derive = r.formula(o.get("derive"), c.variables(), ""); in.Derive == nil {
		return
	}
	if in.Type = in.Derive.Type; in.Type != formula.Number && !in.InRow && c.IsPerRow(in.Derive) {
		r.fail(o.get("derive"), "this is added up over the rows, so it must give a number")
	}
}

func (r *reader) choices(b *Book, in *Input, n *node) {
	for _, item := range r.list(n) {
		value := r.id(item)
		if slices.ContainsFunc(in.Choices, func(c Choice) bool { return c.Value == value }) {
			r.fail(item, "%s is listed twice; remove one", value)
		}
		in.Choices = append(in.Choices, Choice{Value: value, Name: b.Label(value)})
	}
	if len(in.Choices) == 0 {
		r.fail(n, "list at least one choice, like [small, large]")
		return
	}
	in.Default = in.Choices[0].Value
}

func (r *reader) bounds(in *Input, o object) {
	if most := o.get("max"); most != nil {
		in.Max = maxQuantity
		in.Max = r.typed(in, most).Number
	}
	if least := o.get("min"); least != nil {
		in.Min, in.Default = r.typed(in, least).Number, least.text
	}
}

// typed reads a value in the book as the form would.
func (r *reader) typed(in *Input, n *node) formula.Value {
	value, fault := in.Read(r.text(n))
	if fault != nil {
		r.fail(n, "%.60q %s", n.text, fault.Message)
	}
	return value
}
