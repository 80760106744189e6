package book

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/formula"
)

// Calculator is a form, and the formulas that turn it into one period's usage.
type Calculator struct {
	Inputs     []*Input
	Rows       *Rows // Nil if no inputs repeat.
	Meters     map[billing.MeterID]*formula.Formula
	Events     map[billing.MeterID]*formula.Formula // How many events make up a reading, if each pays a fee.
	Values     map[string]*formula.Formula          // The value of each dimension, by its field.
	Attributes map[string]*formula.Formula
	Resources  *formula.Formula // How many resources have that usage; nil for 1.
	Periods    *formula.Formula // How many periods have that usage; nil for 1.
	Units      *formula.Formula // How many units of a prepaid plan to buy; nil for its minimum.
	generated  bool
}

// Rows describes the group of inputs that can be repeated, which are those marked InRow.
type Rows struct {
	Name    Text // What one row is called.
	Help    Text
	Heading Text
}

// RegionInput is the id of the region selector, which is the first input if the book has regions.
const RegionInput = "region"

const maxInputs = 60

// IsPerRow reports whether a formula uses a repeated input, and so has a value for each row.
func (c *Calculator) IsPerRow(f *formula.Formula) bool {
	return f != nil && slices.ContainsFunc(f.Uses, func(place int) bool { return c.Inputs[place].InRow })
}

// Input returns the input with the given id, or nil.
func (c *Calculator) Input(id string) *Input {
	return find(c.Inputs, func(in *Input) bool { return in.ID == id })
}

func (c *Calculator) add(in *Input) {
	in.Place = len(c.Inputs)
	c.Inputs = append(c.Inputs, in)
}

func (c *Calculator) variables() []formula.Variable {
	variables := make([]formula.Variable, len(c.Inputs))
	for i, in := range c.Inputs {
		variables[i] = formula.Variable{Name: in.ID, Type: in.Type}
	}
	return variables
}

func newCalculator(b *Book) *Calculator {
	c := &Calculator{
		Meters: map[billing.MeterID]*formula.Formula{}, Events: map[billing.MeterID]*formula.Formula{},
		Values: map[string]*formula.Formula{}, Attributes: map[string]*formula.Formula{},
	}
	if len(b.Regions) > 0 {
		in := newInput(RegionInput, Text{English: "Region", Chinese: "地域"}, ChoiceInput)
		for _, region := range b.Regions {
			in.Choices = append(in.Choices, Choice{Value: string(region.ID), Name: region.Name, Closed: region.Closed})
		}
		in.Default = in.Choices[0].Value
		c.add(in)
	}
	return c
}

func (r *reader) calculator(n *node, b *Book) *Calculator {
	if n == nil {
		return generateCalculator(b)
	}
	o := r.object(n, "inputs", "meters", "events", "attributes", "resources", "periods", "units")
	c := newCalculator(b)
	r.inputs(b, c, o.require("inputs"), false)
	variables := c.variables()
	meters := names(b.Meters, func(m *Meter) billing.MeterID { return m.ID })
	for key, value := range r.entries(o.get("meters")) {
		c.Meters[billing.MeterID(r.reference(key, "meter", meters))] = r.formula(value, variables, formula.Number)
	}
	for key, value := range r.entries(o.get("events")) {
		id := billing.MeterID(r.reference(key, "meter", meters))
		if m := b.Meter(id); m != nil && (!b.takesFees(m) || c.Meters[id] == nil) {
			r.fail(key, "only a meter that is under \"meters\", and whose charge has \"each\", needs its events; remove %s", id)
		}
		c.Events[id] = r.formula(value, variables, formula.Number)
	}
	for key, value := range r.entries(o.get("attributes")) {
		if i := b.Attributes.Index(r.reference(key, "attribute", b.Attributes.names())); i >= 0 {
			c.Attributes[key.text] = r.formula(value, variables, b.Attributes.List[i].Type)
		}
	}
	c.Resources = r.formula(o.get("resources"), variables, formula.Number)
	c.Periods = r.formula(o.get("periods"), variables, formula.Number)
	c.Units = r.formula(o.get("units"), variables, formula.Number)
	r.completeCalculator(b, c, o.get("meters"))
	return c
}

func (r *reader) inputs(b *Book, c *Calculator, n *node, inRow bool) {
	for key, value := range r.entries(n) {
		switch {
		case len(c.Inputs) == maxInputs:
			r.fail(key, "a calculator can have at most %d inputs", maxInputs)
			return
		case value.get("rows") != nil:
			r.rows(b, c, key, value)
			continue
		case !IsVariable(key.text):
			r.fail(key, "formulas use an input's name, so it needs letters, digits and _ only, and no digit first")
		case c.Input(key.text) != nil:
			r.fail(key, "the calculator already has an input called %q; choose another name", key.text)
		}
		c.add(r.input(b, c, key, value, inRow))
	}
}

func (r *reader) rows(b *Book, c *Calculator, key, n *node) {
	if c.Rows != nil {
		r.fail(key, "a calculator has one set of rows; move these inputs into the first")
		return
	}
	o := r.object(n, "name", "help", "heading", "rows")
	c.Rows = &Rows{
		Name:    r.label(o.get("name"), key.text),
		Help:    r.label(o.get("help"), ""),
		Heading: r.label(o.get("heading"), ""),
	}
	r.inputs(b, c, o.get("rows"), true)
	if !slices.ContainsFunc(c.Inputs, func(in *Input) bool { return in.InRow && in.Derive == nil }) {
		r.fail(o.get("rows"), "a row needs at least one input that is not derived")
	}
}
