package book

import (
	"fmt"
	"slices"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
)

// pricedDimensions returns the dimensions by which some plan's charges are priced.
func (b *Book) pricedDimensions() []*Dimension {
	return slices.DeleteFunc(slices.Clone(b.Dimensions), func(d *Dimension) bool {
		return !slices.ContainsFunc(b.Charges, func(c *Charge) bool { return c.By == d && b.sells(c) })
	})
}

// chargesOf returns the charges that use a meter, and that some plan has.
func (b *Book) chargesOf(m *Meter) []*Charge {
	return slices.DeleteFunc(slices.Clone(m.Charges), func(c *Charge) bool { return !b.sells(c) })
}

// reads reports whether a meter matters to some plan: to its charges, its quotas or what it includes.
func (b *Book) reads(m *Meter) bool {
	return slices.ContainsFunc(m.Charges, b.sells) || slices.ContainsFunc(m.Counters, b.sells)
}

func (b *Book) takesFees(m *Meter) bool {
	return slices.ContainsFunc(b.chargesOf(m), func(c *Charge) bool { return c.Fee != nil })
}

// valueInput returns the choice among a dimension's values.
func valueInput(b *Book, d *Dimension) *Input {
	in := newInput(d.Field, b.Label(d.Field), ChoiceInput)
	in.chooseFrom(d)
	return in
}

func (in *Input) chooseFrom(d *Dimension) {
	in.Dimension = d
	in.Default = string(d.Values[0].Key)
	in.Choices = make([]Choice, len(d.Values))
	for i, v := range d.Values {
		in.Choices[i] = Choice{Value: string(v.Key), Name: v.Name}
	}
}

// eventsInput returns the input for how many events make up a meter's reading.
func eventsInput(m *Meter) *Input {
	name := Text{English: m.Name.In(billing.English) + ": how many", Chinese: m.Name.In(billing.Chinese) + "：笔数"}
	return newInput(string(m.ID)+"_count", name, WholeInput)
}

// completeCalculator finds the inputs that choose a declared calculator's values. It adds those that it lacks, and
// those for the number of events that a fee is taken of.
func (r *reader) completeCalculator(b *Book, c *Calculator, meters *node) {
	for _, d := range b.pricedDimensions() {
		in := c.Input(d.Field)
		if in == nil || in.Type != formula.Text || in.ID == RegionInput && len(b.Regions) > 0 {
			c.Values[d.Field] = c.addUnique(valueInput(b, d))
			continue
		}
		c.Values[d.Field] = in.formula()
		for _, m := range b.Meters {
			if f := c.Meters[m.ID]; in.InRow && f != nil && !c.IsPerRow(f) && slices.Contains(m.Dimensions, d) {
				r.fail(meters.get(string(m.ID)), "each row has its own %s, so the reading of %s must use an input of the "+
					"row; use one, or move %[1]s out of the rows", d.Field, m.ID)
			}
		}
	}
	for _, m := range b.Meters {
		if b.takesFees(m) && c.Meters[m.ID] != nil && c.Events[m.ID] == nil {
			in := eventsInput(m)
			in.Min = exact.Int(1)
			in.Default = "1"
			c.Events[m.ID] = c.addUnique(in)
		}
	}
}

func (in *Input) formula() *formula.Formula {
	return formula.Just(formula.Variable{Name: in.ID, Type: in.Type}, in.Place)
}

// compile returns a formula that the program wrote itself, over inputs whose ids are valid names.
func (c *Calculator) compile(format string, args ...any) *formula.Formula {
	f, _ := formula.Compile(fmt.Sprintf(format, args...), c.variables())
	return f
}
