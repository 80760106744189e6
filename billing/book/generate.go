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

// The hours in the longest day and month, where the clocks go back.
var mostHours = map[calendar.Cycle]int64{calendar.Hour: 1, calendar.Day: 25, calendar.Month: 745}

// exampleEventSize is a believable payment, which is what a fee for each event is most often taken of.
const exampleEventSize = "50"

// generator builds the calculator for a book that declares none.
type generator struct {
	*Calculator
	book *Book
	span calendar.Cycle // The time whose usage it asks for: a month if the book counts by the month, or else a period.
}

// generateCalculator returns a calculator with an input for each meter that a plan reads, and for anything else in
// which the plans differ. The meters that are priced by a field are in rows, each with a value of that field.
func generateCalculator(b *Book) *Calculator {
	g := generator{Calculator: newCalculator(b), book: b, span: b.Cycle}
	g.generated = true
	if b.CountsByMonth() {
		g.span = calendar.Month
	}
	g.addMeters()
	for _, field := range b.Attributes.List {
		if in := attributeInput(b, field); in != nil {
			g.Attributes[field.Name] = g.addUnique(in)
		}
	}
	if g.countsResources() {
		name := Text{
			English: "Number of " + b.Resource.Many(billing.English),
			Chinese: b.Resource.In(billing.Chinese) + "数量",
		}
		g.Resources = g.addUnique(countInput("resources", name, 1))
	}
	asksForUnits := func(p *Plan) bool { return p.Prepaid != nil && !p.Prepaid.IsFlat() && p.Prepaid.Covers == "" }
	if plan := find(b.Plans, asksForUnits); plan != nil {
		in := countInput("units", Text{English: "Prepaid units", Chinese: "预付数量"}, plan.Prepaid.Minimum)
		in.Unit = plan.Prepaid.Unit
		g.Units = g.addUnique(in)
	}
	if g.span == b.Cycle {
		g.Periods = g.addUnique(countInput("periods", periodNames[g.span], 1))
	} else {
		months := countInput("months", periodNames[g.span], 1)
		months.Max = exact.Int(maxMonths)
		g.Periods = g.compile("%s * %d", g.addUnique(months).Source, b.Cycle.InMonth())
	}
	return g.Calculator
}

func (g generator) addMeters() {
	b := g.book
	for _, d := range b.pricedDimensions() {
		g.Rows = &Rows{Name: Text{English: "Item", Chinese: "用量项"}}
		in := valueInput(b, d)
		in.InRow = true
		g.Values[d.Field] = g.addUnique(in)
	}
	for _, inRow := range []bool{true, false} {
		for _, m := range b.Meters {
			hasValues := slices.ContainsFunc(b.chargesOf(m), func(c *Charge) bool { return c.By != nil })
			if hasValues == inRow && b.reads(m) && m.Aggregate != Resources {
				g.addMeter(m, inRow)
			}
		}
	}
}

func (g generator) addMeter(m *Meter, inRow bool) {
	in := meterInput(m)
	in.InRow = inRow
	switch {
	case m.Aggregate == Hours && g.span == calendar.Hour: // The number of periods says it.
	case m.Aggregate == Hours:
		in.Default = exact.Ratio(calendar.Hour.InMonth(), g.span.InMonth()).String()
		in.Max = exact.Int(mostHours[g.span])
		g.Meters[m.ID] = g.addTotal(in)
	case g.book.takesFees(m):
		count := eventsInput(m)
		count.InRow = inRow
		in.Example = exampleEventSize
		g.Events[m.ID] = g.addTotal(count)
		in.ID += "_size"
		in.Name = Text{
			English: m.Name.In(billing.English) + ": size of each", Chinese: m.Name.In(billing.Chinese) + "：每笔大小",
		}
		g.Meters[m.ID] = g.compile("%s * (%s)", g.addUnique(in).Source, g.Events[m.ID].Source)
	case m.IsAdditive():
		g.Meters[m.ID] = g.addTotal(in)
	default:
		g.Meters[m.ID] = g.addUnique(in)
	}
}

// addTotal adds an input for something that adds up over time, and returns the formula for one period's share of it.
func (g generator) addTotal(in *Input) *formula.Formula {
	total := g.addUnique(in)
	if g.span == g.book.Cycle {
		return total
	}
	in.Help = Text{English: "In a month", Chinese: "每月"}
	if g.countsResources() {
		in.Help.English += ", for each " + g.book.Resource.In(billing.English)
		in.Help.Chinese += "，每个" + g.book.Resource.In(billing.Chinese)
	}
	return g.compile("%s / %d", total.Source, g.book.Cycle.InMonth())
}

// countsResources reports whether a cost or a limit depends on how many resources there are.
func (g generator) countsResources() bool {
	b := g.book
	return slices.ContainsFunc(b.Meters, func(m *Meter) bool { return m.IsTimed() && b.reads(m) }) ||
		slices.ContainsFunc(b.Plans, func(p *Plan) bool {
			return p.MaxResources != nil || p.Covers() == CoversResources || p.Prepaid == nil && len(p.Included) > 0
		})
}

// addUnique adds an input under an unused id, and returns the formula for its value.
func (c *Calculator) addUnique(in *Input) *formula.Formula {
	for c.Input(in.ID) != nil {
		in.ID += "_"
	}
	c.add(in)
	return in.formula()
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

// attributeInput returns the input for an attribute that some plan limits or covers, or nil for any other.
func attributeInput(b *Book, field Field) *Input {
	limited := slices.ContainsFunc(b.Plans, func(p *Plan) bool {
		return p.Covers() == field.Name ||
			slices.ContainsFunc(p.Limits, func(l Limit) bool { return l.Attribute == field.Name })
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
