package estimate

import (
	"fmt"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
)

// usage is what a form describes: some identical resources over some identical periods.
type usage struct {
	region     *book.Region
	readings   [][]portion  // One resource's, for each meter of the book.
	presence   exact.Number // The share of the time for which a resource exists.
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
	if err := u.readMeters(b, f); err != nil {
		return u, err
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

// readMeters fills in the readings. A resource exists for the hours that the form gives, or else for all the time.
func (u *usage) readMeters(b *book.Book, f *form) error {
	periodHours := exact.Ratio(calendar.Hour.InMonth(), b.Cycle.InMonth())
	u.presence = exact.Int(1)
	for _, m := range b.Meters {
		if of := f.calculator.Meters[m.ID]; m.Aggregate == book.Hours && of != nil {
			hours, err := f.quantity(of, periodHours)
			if err != nil {
				return err
			}
			u.presence = exact.Min(u.presence, exact.Int(1).Share(hours, periodHours))
		}
	}
	fallbacks := map[book.Aggregate]exact.Number{book.Resources: u.presence, book.Hours: periodHours.Mul(u.presence)}
	for _, m := range b.Meters {
		portions, err := f.portions(b, m, fallbacks[m.Aggregate])
		if err != nil {
			return err
		}
		u.readings = append(u.readings, portions)
	}
	return nil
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
