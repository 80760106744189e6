package words

import (
	"slices"

	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/rating"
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
		name := Dotted(l.Name(c.Charge.Name), recordValue(l, c))
		steps = append(steps, measured, Step{Label: name, Result: l.Quantity(c.Quantity, c.Charge.Unit)})
		steps = append(steps, costSteps(l, r.Book, c)...)
	}
	return steps
}

// costSteps is a record's own fee, or its share of a line.
func costSteps(l locale.Locale, b *book.Book, c rating.Contribution) (steps []Step) {
	var fee exact.Number
	if c.Fee != nil {
		steps, fee = feeSteps(l, b, c)
	}
	if c.Cost == nil || c.Line == nil || c.Fee != nil && c.Cost.Equal(fee) {
		return steps
	}
	share := Step{Label: l.T("step.share"), Result: l.Unrounded(*c.Cost, b.Currency), Strong: true}
	amount := l.Billed(c.Line.Amount, b)
	if c.Fee != nil {
		share.Sum = amount + " × " + l.Price(fee, b.Currency) + " ÷ " + l.Price(c.Line.Working.Readings[0].Fees, b.Currency)
	} else if !c.Line.Quantity.IsZero() {
		share.Sum = amount + " × " + l.Number(c.Quantity) + " ÷ " + l.Number(c.Line.Quantity.Add(c.Line.Uncovered()))
	}
	return append(steps, share)
}

// recordValue names the value that priced a contribution. It is empty if its charge has no dimension.
func recordValue(l locale.Locale, c rating.Contribution) string {
	if c.By == nil {
		return ""
	}
	return l.Name(c.By.Name)
}

// RecordKind names a record's type, and the values that priced it.
func RecordKind(l locale.Locale, r bill.Record) string {
	names := []string{Label(l, r.Book, r.Type)}
	for _, c := range r.Contributions {
		if name := recordValue(l, c); !slices.Contains(names[1:], name) {
			names = append(names, name)
		}
	}
	return Dotted(names...)
}
