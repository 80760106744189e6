package estimate

import (
	"fmt"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
	"meterbook/billing/rating"
)

// usage is what a form describes: some identical resources over some identical periods.
type usage struct {
	region     *book.Region
	readings   []exact.Number // One resource's, for each meter of the book.
	attributes book.Values
	resources  int64
	periods    int64
	units      int64
}

// maxCount limits resources, periods and units.
const maxCount = 1_000_000_000

func usageOf(b *book.Book, f *form) (u usage, err error) {
	var region billing.RegionID
	if len(b.Regions) > 0 {
		region = billing.RegionID(f.values[0][f.calculator.Input(book.RegionInput).Place].Text)
	}
	if u.region, err = b.ChooseRegion(region); err != nil {
		return u, err
	}
	for _, m := range b.Meters {
		var fallback exact.Number
		if m.Aggregate == book.Resources {
			fallback = exact.Int(1) // Active for the whole period.
		}
		reading, err := f.quantity(f.calculator.Meters[m.ID], fallback)
		if err != nil {
			return u, err
		}
		u.readings = append(u.readings, reading)
	}
	if u.resources, err = f.count(f.calculator.Resources); err != nil {
		return u, err
	}
	if u.periods, err = f.count(f.calculator.Periods); err != nil {
		return u, err
	}
	if u.units, err = f.count(f.calculator.Units); err != nil {
		return u, err
	}
	u.attributes, err = attributesOf(b, f)
	return u, err
}

func (f *form) quantity(of *formula.Formula, fallback exact.Number) (exact.Number, error) {
	if of == nil {
		return fallback, nil
	}
	value, err := f.evalRows(f.values, of, sum)
	if err == nil && value.Number.Sign() < 0 {
		err = fmt.Errorf("%s is negative", of.Source)
	}
	return value.Number, err
}

// count evaluates a number of resources, periods or units. It rounds up, since a part of one is billed as a whole.
func (f *form) count(of *formula.Formula) (int64, error) {
	n, err := f.quantity(of, exact.Int(1))
	count, fits := n.Ceil().Int64()
	if err == nil && (!fits || count > maxCount) {
		err = fmt.Errorf("%s is over %d", of.Source, maxCount)
	}
	return count, err
}

// attributesOf returns the resource's attributes. It resolves them through the book, so that defaults and derived
// attributes apply.
func attributesOf(b *book.Book, f *form) (book.Values, error) {
	data := billing.Data{}
	for _, field := range b.Attributes.List {
		value := formula.Value{Type: field.Type}
		switch of := f.calculator.Attributes[field.Name]; {
		case of != nil:
			var err error
			if value, err = f.evalRows(f.values, of, highest); err != nil {
				return nil, err
			}
		case field.Default != nil || field.Derive != nil:
			continue
		case len(field.OneOf) > 0:
			value = field.OneOf[0]
		}
		text := value.String()
		if value.Type == formula.Number {
			text = value.Number.Decimal()
		}
		data[field.Name] = billing.Datum{Text: text}
	}
	return b.Attributes.Resolve("the attribute ", data)
}

// readingsFor returns a charge's readings. For an account-wide charge it adds up the resources, as settlement does.
func (u usage) readingsFor(c *book.Charge) []rating.Reading {
	readings := make([]rating.Reading, len(c.Meters))
	for i, m := range c.Meters {
		times := int64(1)
		if c.AccountWide {
			times = (u.resources + m.Block - 1) / m.Block
		}
		readings[i] = rating.Reading{Meter: m.ID, Value: u.readings[m.Index].Mul(exact.Int(times))}
	}
	return readings
}
