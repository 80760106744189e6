package portal

import (
	"net/url"
	"slices"
	"strconv"

	"meterbook/billing/advice"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
	"meterbook/views/ui"
	"meterbook/views/words"
)

// adviceShown keeps the page short for an account with thousands of resources.
const adviceShown = 10

func adviceCount(p *ui.Page, all []advice.Advice) (n int64) {
	for _, a := range all {
		best, _ := a.Best(p.Book(a.Product))
		n += int64(len(best) + len(a.Idle) + len(a.Unused))
	}
	return n
}

// usefulFirst puts the products with something to gain before those without.
func usefulFirst(p *ui.Page, all []advice.Advice) []advice.Advice {
	var useful, rest []advice.Advice
	for i, a := range all {
		if adviceCount(p, all[i:i+1]) > 0 {
			useful = append(useful, a)
		} else {
			rest = append(rest, a)
		}
	}
	return append(useful, rest...)
}

// extentText names the days that a result is based on, in the product's own time zone.
func extentText(p *ui.Page, b *book.Book, e advice.Extent) string {
	if e.Span.Length() <= 0 {
		return ""
	}
	l := p.In(b.Zone)
	return l.Zoned(words.DayRange(l, e.Span), e.Span.End)
}

func moveTitle(p *ui.Page, b *book.Book, m advice.Move) string {
	what := string(m.Resources[0])
	if n := int64(len(m.Resources)); n > 1 {
		what = p.Quantity(exact.Int(n), b.Resource)
	}
	return p.T("advice.move", "what", what, "from", p.Name(m.From.Name), "to", p.Name(m.To.Name))
}

func moveResult(p *ui.Page, b *book.Book, m advice.Move) string {
	switch saving := m.Saving().Round(b.Currency.Places(), exact.HalfEven); saving.Sign() {
	case 1:
		return p.T("advice.saves", "amount", p.About(saving, b.Currency))
	case -1:
		return p.T("advice.costs", "amount", p.About(saving.Neg(), b.Currency))
	}
	return p.T("advice.same")
}

func moveSteps(p *ui.Page, b *book.Book, m advice.Move) []words.Step {
	change := func(n exact.Number) string {
		if n.Sign() > 0 {
			return "+" + p.About(n, b.Currency)
		}
		return p.About(n, b.Currency)
	}
	steps := []words.Step{{Label: p.T("pricing.bills"), Result: change(m.Bills.Neg())}}
	if m.Buy > 0 {
		steps = append(steps, words.Step{
			Label: p.T("advice.bought"), Sum: words.Units(p.Locale, b, m.To.ID, m.Buy), Result: change(m.Bought),
		})
	}
	if len(m.Ends) > 0 {
		steps = append(steps, words.Step{Label: p.T("advice.ended"), Result: change(m.Ended.Neg())})
	}
	if len(steps) == 1 {
		return nil
	}
	return append(steps, words.Step{Label: p.T("step.difference"), Result: change(m.Saving().Neg()), Strong: true})
}

// moveAssumptions lists what must hold for the saving to be real, and what is given up for it.
func moveAssumptions(p *ui.Page, b *book.Book, m advice.Move) (all []string) {
	switch {
	case m.To.Covers() != "", m.To.Prepaid != nil && m.To.Prepaid.IsFlat(): // The units are known to be enough.
	case m.Buy > 0:
		units := words.Units(p.Locale, b, m.To.ID, m.Buy)
		most := p.Quantity(m.BreakEven().Floor(), m.To.Prepaid.Unit)
		if m.To.UnitsAreCapacity() {
			all = append(all, p.T("advice.assume_units", "units", units, "most", most))
		} else {
			all = append(all, p.T("advice.assume_enough", "units", units))
		}
	case m.To.Prepaid != nil:
		all = append(all, p.T("advice.assume_room"))
	}
	for _, sub := range m.Ends {
		all = append(all, p.T("advice.assume_end", "subscription", string(sub.ID), "date", p.For(b).Date(sub.ExpiresAt)))
	}
	if len(m.Resources) > 1 {
		all = append(all, p.T("advice.assume_all"))
	}
	var differing []string
	for _, f := range m.From.Features {
		isSame := func(g book.Feature) bool {
			return g.Name == f.Name && slices.EqualFunc(f.Values, g.Values, formula.Value.Equal)
		}
		if !slices.ContainsFunc(m.To.Features, isSame) {
			differing = append(differing, words.Label(p.Locale, b, f.Name))
		}
	}
	if len(differing) > 0 {
		all = append(all, p.T("advice.features", "list", p.List(differing)))
	}
	return all
}

func moveBuyLink(b *book.Book, m advice.Move) string {
	moving := url.Values{}
	for _, id := range m.Resources[:min(len(m.Resources), adviceShown)] {
		moving.Add("resources", string(id))
	}
	return ui.Link("/checkout", moving, "product", string(b.Product), "plan", string(m.To.ID), "region", string(m.Region),
		"units", strconv.FormatInt(m.Buy, 10))
}
