package words

import (
	"cmp"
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

// Quantity formats a line's quantity with its unit.
func Quantity(l locale.Locale, b *book.Book, line rating.Line) string {
	switch c := b.Charge(line.Charge); {
	case c != nil:
		return l.Quantity(line.Quantity, c.Unit)
	case line.Charge == book.CorrectionLine, rating.IsShortfallLine(line.Charge):
		return ""
	}
	return l.Exactly(line.Quantity) + "%"
}

// Price formats a line's unit price, or says how many tiers it reached.
func Price(l locale.Locale, b *book.Book, line rating.Line) string {
	c := b.Charge(line.Charge)
	w := line.Working
	switch {
	case w == nil:
		return ""
	case w.Unpriced:
		return l.T("line.unpriced")
	case len(w.Slices) == 0 && w.Bound != "":
		return locale.Word(l, "step", w.Bound)
	case len(w.Slices) == 0:
		return l.T("line.free")
	case len(w.Slices) > 1:
		return l.N("line.tiers", int64(len(w.Slices)))
	}
	price := l.Price(w.Slices[0].Price, b.Currency)
	if !c.Package.IsZero() {
		price = l.T("line.per_package", "price", price, "size", l.Number(c.Package))
	}
	if flat := w.Slices[0].Flat; !flat.IsZero() {
		price += " + " + l.Price(flat, b.Currency)
	}
	return price
}

// Summary returns the price book's own sentence about a line, if it has one.
func Summary(l locale.Locale, b *book.Book, line rating.Line) string {
	pairs := []string{"quantity", Quantity(l, b, line)}
	for _, r := range line.Working.Readings {
		pairs = append(pairs, string(r.Meter), l.Number(r.Value))
	}
	return locale.Fill(l.Name(b.Charge(line.Charge).Summary), pairs...)
}

// Readings lists what the meters read for a line.
func Readings(l locale.Locale, b *book.Book, line rating.Line) string {
	var list []string
	for _, r := range line.Working.Readings {
		list = append(list, l.T("line.reading", "name", l.Name(b.Meter(r.Meter).Name), "value", l.Number(r.Value)))
	}
	return l.T("line.readings", "list", Dotted(list...))
}

// LineSteps is the arithmetic from a line's quantity to its amount. The line must have a working.
func LineSteps(l locale.Locale, b *book.Book, line rating.Line) []Step {
	c := b.Charge(line.Charge)
	w := line.Working
	unrounded := func(n exact.Number) string { return l.Unrounded(n, b.Currency) }
	var steps []Step
	if w.Unpriced {
		steps = append(steps, Step{Label: l.T("line.unpriced"), Sum: l.T("line.unpriced.why"), Result: unrounded(w.Exact)})
	}
	if !w.Free.IsZero() {
		steps = append(steps, Step{
			Label: l.T("step.free"), Sum: l.Quantity(w.Free, c.Unit), Result: unrounded(exact.Number{}),
		})
	}
	if !w.Packages.IsZero() {
		sum := l.T("step.packages_sum",
			"quantity", l.Quantity(line.Quantity.Sub(w.Free), c.Unit), "size", l.Number(c.Package))
		steps = append(steps, Step{Label: l.T("step.packages"), Sum: sum, Result: tierQuantity(l, c, w.Packages)})
	}
	for _, s := range w.Slices {
		sum := tierQuantity(l, c, s.Quantity) + " × " + l.Price(s.Price, b.Currency)
		if !s.Flat.IsZero() {
			sum += " + " + l.Price(s.Flat, b.Currency)
		}
		steps = append(steps, Step{Label: Tier(l, c, s.Tier), Sum: sum, Result: unrounded(s.Cost())})
	}
	if w.Factor != nil {
		steps = append(steps, Step{
			Label:  cmp.Or(l.Name(c.FactorName), l.T("step.factor")),
			Sum:    unrounded(w.Subtotal) + " × " + substituteReadings(l, c.Factor.Source, w.Readings),
			Result: unrounded(w.Subtotal.Mul(*w.Factor)),
		})
	}
	if w.Bound != "" {
		steps = append(steps, Step{Label: locale.Word(l, "step", w.Bound), Result: unrounded(w.Exact)})
	}
	return append(steps, Step{
		Label: l.T("step.billed"), Sum: rounded(l, b.Rounding.Mode, b), Result: l.Billed(line.Amount, b),
		Strong: true,
	})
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
