// Package words explains billing's results in sentences and steps. Pages, mail, PDFs and commands all use it, so they
// explain a figure the same way.
package words

import (
	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
	"meterbook/billing/rating"
	"meterbook/billing/subscription"
	"meterbook/views/locale"
)

// Plan returns a plan's name, or its id if this version of the price book does not have it.
func Plan(l locale.Locale, b *book.Book, id billing.PlanID) string {
	if plan := b.Plan(id); plan != nil {
		return l.Name(plan.Name)
	}
	return string(id)
}

// Region names a region; it is empty for a product that has none.
func Region(l locale.Locale, b *book.Book, id billing.RegionID) string {
	if region := b.Region(id); region != nil {
		return l.Name(region.Name)
	}
	return string(id)
}

// Charge names a line of a bill.
func Charge(l locale.Locale, b *book.Book, id billing.ChargeID) string {
	if c := b.Charge(id); c != nil {
		return l.Name(c.Name)
	}
	if rating.IsAddedLine(id) {
		return AddedLine(l, id)
	}
	return string(id)
}

// DimensionValue names a row of one of a book's dimensions, or returns its key if this version has no such row.
func DimensionValue(l locale.Locale, b *book.Book, key billing.DimensionValue) string {
	for _, d := range b.Dimensions {
		if v := d.Value(key); v != nil && v.Key == key {
			return l.Name(v.Name)
		}
	}
	return string(key)
}

func valueName(l locale.Locale, d *book.Dimension, key billing.DimensionValue) string {
	if v := d.Value(key); v != nil && v.Key == key {
		return l.Name(v.Name)
	}
	return string(key)
}

// Label names an event type, field, attribute or feature.
func Label[T ~string](l locale.Locale, b *book.Book, name T) string {
	return locale.Capital(l.Name(b.Label(string(name))))
}

// Records counts the usage records of one type.
func Records(l locale.Locale, b *book.Book, kind billing.EventType, n int64) string {
	label := b.Label(string(kind))
	name := label.Many(l.Language)
	if n == 1 {
		name = l.Name(label)
	}
	return l.N("bill.records_of", n, "kind", name)
}

// Value formats the value of a field, attribute or feature.
func Value(l locale.Locale, b *book.Book, v formula.Value) string {
	switch {
	case v.Type == formula.Number:
		return l.Exactly(v.Number)
	case v.Type == formula.Text:
		return l.Name(b.Label(v.Text))
	case v.Bool:
		return l.T("yes")
	}
	return l.T("no")
}

// Units formats a number of a prepaid plan's units. It is empty for a flat plan, which has none to speak of.
func Units(l locale.Locale, b *book.Book, id billing.PlanID, units int64) string {
	var unit book.Text
	if plan := b.Plan(id); plan != nil && plan.Prepaid != nil {
		if plan.Prepaid.IsFlat() && units <= 1 {
			return ""
		}
		unit = plan.Prepaid.Unit
	}
	return l.Quantity(exact.Int(units), unit)
}

// OrderKind names what an order did.
func OrderKind(l locale.Locale, o subscription.Order) string {
	if o.Units == 0 {
		return l.T("kind.cancellation")
	}
	if o.Working.Trial {
		return l.T("kind.trial")
	}
	if o.Working.Imported {
		return l.T("kind.imported")
	}
	return locale.Word(l, "kind", o.Kind)
}

// Dotted joins the non-empty parts with " · ".
func Dotted(parts ...string) (text string) {
	for _, part := range parts {
		if text != "" && part != "" {
			text += " · "
		}
		text += part
	}
	return text
}
