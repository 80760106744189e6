package words

import (
	"regexp"
	"strings"

	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/rating"
	"meterbook/views/locale"
)

// Step is one row of a calculation.
type Step struct {
	Label  string
	Sum    string
	Result string
	Strong bool
}

// LineName names a line by its charge and value. If its period spans two billing months, it also says which.
func LineName(l locale.Locale, b *book.Book, line rating.Line) string {
	var value, month string
	if c := b.Charge(line.Charge); c != nil {
		value = valueName(l, c.By, line.By)
	}
	if w := line.Working; w != nil && w.Running != nil && !w.Running.Span.Start.IsZero() {
		month = monthFrom(l, b, w.Running.Month.Start)
	}
	return Dotted(Charge(l, b, line.Charge), value, month)
}

// Quantity formats a line's quantity with its unit.
func Quantity(l locale.Locale, b *book.Book, line rating.Line) string {
	switch _, c := rating.ChargeOf(b, line); {
	case c != nil:
		return l.Quantity(line.Quantity, c.Unit)
	case line.Charge == book.DiscountLine || line.Charge == book.TaxLine:
		return l.Exactly(line.Quantity) + "%"
	}
	return ""
}

// Price formats the unit price of a line's own quantity, or says how many tiers it reached.
func Price(l locale.Locale, b *book.Book, line rating.Line) string {
	b, c := rating.ChargeOf(b, line)
	w := line.Working
	switch {
	case w == nil || c == nil:
		return ""
	case w.Unpriced:
		return l.T("line.unpriced")
	}
	switch own := line.Breakdown(c); {
	case w.Bound != "" && (len(own.Slices) == 0 || w.Running != nil):
		return locale.Word(l, "step", w.Bound)
	case w.Fee != nil:
		return feeSum(l, b, *w.Fee, "")
	case len(own.Slices) > 1:
		return l.N("line.tiers", int64(len(own.Slices)))
	case len(own.Slices) == 1:
		return slicePrice(l, b, c, own.Slices[0])
	case line.Amount != 0:
		return ""
	case own.Included.Sign() > 0:
		return l.T("line.included")
	}
	return l.T("line.free")
}

func slicePrice(l locale.Locale, b *book.Book, c *book.Charge, s rating.Slice) string {
	price := l.Price(s.Price, b.Currency)
	if size := exact.Max(c.Package, s.Per); !size.IsZero() { // A charge has at most one of them.
		price = l.T("line.per_package", "price", price, "size", l.Number(size))
	}
	if !s.Flat.IsZero() {
		price += " + " + l.Price(s.Flat, b.Currency)
	}
	return price
}

// Summary returns the price book's own sentence about a line, if it has one.
func Summary(l locale.Locale, b *book.Book, line rating.Line) string {
	_, c := rating.ChargeOf(b, line)
	if c == nil {
		return ""
	}
	pairs := []string{"quantity", Quantity(l, b, line)}
	for _, r := range line.Working.Readings {
		pairs = append(pairs, string(r.Meter), l.Number(r.Value))
	}
	if c.By != nil {
		pairs = append(pairs, c.By.Field, valueName(l, c.By, line.By))
	}
	return locale.Fill(l.Name(c.Summary), pairs...)
}

// Readings lists what the meters read for a line in its own period. It is empty if the line has no meters.
func Readings(l locale.Locale, b *book.Book, line rating.Line) string {
	if len(line.Working.Readings) == 0 {
		return ""
	}
	var list []string
	for _, r := range line.Working.Readings {
		list = append(list, l.T("line.reading", "name", l.Name(b.Meter(r.Meter).Name), "value", l.Number(r.Value)))
	}
	return l.T("line.readings", "list", Dotted(list...))
}

// LineSteps is the arithmetic from a line's quantity to its amount. The line must have a working.
func LineSteps(l locale.Locale, b *book.Book, line rating.Line) []Step {
	s := lineSteps{Locale: l, line: line, Working: line.Working}
	s.book, s.charge = rating.ChargeOf(b, line)
	if s.charge == nil {
		s.credit()
		return s.steps
	}
	if s.Unpriced {
		s.add(l.T("line.unpriced"), l.T("line.unpriced.why"), s.unrounded(s.Exact))
	}
	s.percentiles()
	if s.Running != nil {
		s.monthSoFar()
	}
	s.deductions()
	s.prices()
	if s.Running != nil {
		s.lessEarlierBills()
	} else {
		s.billed(rounded(l, s.book.Rounding.Mode, s.book))
	}
	return s.steps
}

func rounded(l locale.Locale, mode exact.Mode, b *book.Book) string {
	return l.N("rounded."+string(mode), int64(b.Rounding.Places))
}

// tierQuantity formats a quantity in the unit that the tiers count: packages, if the charge has them.
func tierQuantity(l locale.Locale, c *book.Charge, n exact.Number) string {
	if packages, whole := n.Int64(); whole && !c.Package.IsZero() {
		return l.N("line.packages", packages)
	}
	return l.Quantity(n, c.Unit)
}

// Tier names the quantities that one of a charge's tiers prices.
func Tier(l locale.Locale, c *book.Charge, i int) string {
	switch to := c.Tiers[i].UpTo; {
	case len(c.Tiers) == 1:
		return l.T("step.usage")
	case to == nil:
		return l.T("step.above", "from", tierQuantity(l, c, *c.Tiers[i-1].UpTo))
	case i > 0:
		return l.T("step.between", "from", l.Number(*c.Tiers[i-1].UpTo), "to", tierQuantity(l, c, *to))
	case c.Model == book.Volume:
		return l.T("step.up_to", "to", tierQuantity(l, c, *to))
	default:
		return l.T("step.first", "to", tierQuantity(l, c, *to))
	}
}

var identifier = regexp.MustCompile(`[\pL_][\pL\pN_]*`)

// substituteReadings writes a formula with each meter's reading in place of its name.
func substituteReadings(l locale.Locale, source string, readings []rating.Reading) string {
	text := identifier.ReplaceAllStringFunc(source, func(name string) string {
		for _, r := range readings {
			if string(r.Meter) == name {
				return l.Number(r.Value)
			}
		}
		return name
	})
	if strings.ContainsAny(source, "+-?") {
		text = "(" + text + ")"
	}
	return Formula(text)
}

// Formula formats a price book's formula with × and ÷.
func Formula(source string) string { return strings.NewReplacer("*", "×", "/", "÷").Replace(source) }
