package words

import (
	"meterbook/billing/bill"
	"meterbook/views/locale"
)

// RecordSteps is the arithmetic from a record's fields to its share of each line.
func RecordSteps(l locale.Locale, r bill.Record) (steps []Step) {
	for _, c := range r.Contributions {
		measured := Step{Label: l.Name(c.Meter.Name), Result: l.Exactly(c.Value)}
		if c.Meter.Value != nil {
			measured.Sum = Formula(identifier.ReplaceAllStringFunc(c.Meter.Value.Source, func(name string) string {
				if i := r.Usage.Kind.Fields.Index(name); i >= 0 {
					return Value(l, r.Book, r.Usage.Values[i])
				}
				return name
			}))
		}
		if measured.Sum == measured.Result { // The formula is one field.
			measured.Sum = ""
		}
		steps = append(steps, measured, Step{Label: l.Name(c.Charge.Name), Result: l.Quantity(c.Quantity, c.Charge.Unit)})
		if c.Cost != nil && c.Line != nil {
			steps = append(steps, Step{
				Label:  l.T("step.share"),
				Sum:    l.Billed(c.Line.Amount, r.Book) + " × " + l.Number(c.Quantity) + " ÷ " + l.Number(c.Line.Quantity),
				Result: l.Unrounded(*c.Cost, r.Book.Currency), Strong: true,
			})
		}
	}
	return steps
}
