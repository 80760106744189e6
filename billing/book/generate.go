package book

import (
	"regexp"
	"slices"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
)

var periodNames = map[calendar.Cycle]Text{
	calendar.Hour:  {English: "Number of hours", Chinese: "小时数"},
	calendar.Day:   {English: "Number of days", Chinese: "天数"},
	calendar.Month: {English: "Number of months", Chinese: "月数"},
}

// generateCalculator builds the calculator for a book that declares none. It has an input for each meter that a
// plan charges for, and for anything else in which the plans differ.
func generateCalculator(b *Book) *Calculator {
	c := newCalculator(b)
	c.generated = true
	counted := slices.ContainsFunc(b.Plans, func(p *Plan) bool { return p.MaxResources != nil })
	for _, m := range b.Meters {
		switch {
		case !slices.ContainsFunc(b.Plans, func(p *Plan) bool { return slices.ContainsFunc(m.Charges, p.Has) }):
		case m.Aggregate == Resources:
			counted = true
		default:
			c.Meters[m.ID] = c.addUnique(meterInput(m))
		}
	}
	for _, field := range b.Attributes.List {
		if in := attributeInput(b, field); in != nil {
			c.Attributes[field.Name] = c.addUnique(in)
		}
	}
	if counted {
		name := Text{
			English: "Number of " + b.Resource.Many(billing.English),
			Chinese: b.Resource.In(billing.Chinese) + "数量",
		}
		c.Resources = c.addUnique(countInput("resources", name, 1))
	}
	if plan := find(b.Plans, func(p *Plan) bool { return p.Prepaid != nil && !p.Prepaid.IsFlat() }); plan != nil {
		in := countInput("units", Text{English: "Prepaid units", Chinese: "预付数量"}, plan.Prepaid.Minimum)
		in.Unit = plan.Prepaid.Unit
		c.Units = c.addUnique(in)
	}
	c.Periods = c.addUnique(countInput("periods", periodNames[b.Cycle], 1))
	return c
}

// addUnique adds an input under an unused id, and returns the formula for its value.
func (c *Calculator) addUnique(in *Input) *formula.Formula {
	for c.Input(in.ID) != nil {
		in.ID += "_"
	}
	c.add(in)
	return formula.Just(formula.Variable{Name: in.ID, Type: in.Type}, in.Place)
}

func countInput(id string, name Text, initial int64) *Input {
	in := newInput(id, name, WholeInput)
	in.Min = exact.Int(1)
	in.Max = exact.Int(maxCount)
	in.Default = exact.Int(initial).String()
	return in
}

func meterInput(m *Meter) *Input {
	inBytes := regexp.MustCompile(`(^|[^\pL\pN_])` + regexp.QuoteMeta(string(m.ID)) + `\s*/\s*[KMGT]iB\b`)
	if slices.ContainsFunc(m.Charges, func(c *Charge) bool { return inBytes.MatchString(c.Quantity.Source) }) {
		return newInput(string(m.ID), m.Name, BytesInput)
	}
	in := newInput(string(m.ID), m.Name, NumberInput)
	in.Max = maxQuantity // The reading may be in any unit, however small.
	if c := find(m.Charges, func(c *Charge) bool { return c.Quantity.Source == string(m.ID) }); c != nil {
		in.Unit = c.Unit
	}
	return in
}

// attributeInput returns the input for an attribute that some plan limits, or nil for any other.
func attributeInput(b *Book, field Field) *Input {
	limited := slices.ContainsFunc(b.Plans, func(p *Plan) bool {
		return slices.ContainsFunc(p.Limits, func(l Limit) bool { return l.Attribute == field.Name })
	})
	switch {
	case !limited || field.Type == formula.Text || len(field.OneOf) > 0:
		return nil
	case field.Type == formula.Boolean:
		return newInput(field.Name, b.Label(field.Name), FlagInput)
	}
	in := newInput(field.Name, b.Label(field.Name), NumberInput)
	in.Max = maxQuantity
	if field.Default != nil {
		in.Default = field.Default.String()
	}
	return in
}
