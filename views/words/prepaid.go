package words

import (
	"strings"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/subscription"
	"meterbook/views/locale"
)

// Selection names a plan with its units, or alone if it is flat.
func Selection(l locale.Locale, b *book.Book, s subscription.Selection) string {
	return Dotted(Plan(l, b, s.Plan), Units(l, b, s.Plan, s.Units))
}

// PrepaidPrice describes what a prepaid plan costs, for a month and for each term with a price of its own, and its trial.
func PrepaidPrice(l locale.Locale, b *book.Book, paid *book.Prepaid) string {
	monthly := PriceRange(l, b, paid.Monthly)
	text := l.T("plans.a_month", "amount", monthly)
	if !paid.IsFlat() {
		text = l.T("plans.monthly", "price", monthly, "unit", l.Name(paid.Unit), "minimum", l.Count(paid.Minimum))
	}
	for _, term := range paid.Terms() {
		if term.Months > 1 {
			price := PriceRange(l, b, term.Price)
			if !paid.IsFlat() {
				price = l.T("plans.per", "amount", price, "unit", l.Name(paid.Unit))
			}
			text = Dotted(text, ForTerm(l, price, term.Months))
		}
	}
	if paid.Trial > 0 {
		text = Dotted(text, Trial(l, paid.Trial))
	}
	return text
}

// ForTerm says that a price is for a whole term.
func ForTerm(l locale.Locale, price string, months int) string {
	return l.T("plans.for_term", "price", price, "term", l.N("count.months", int64(months)))
}

// Trial describes a trial by its length.
func Trial(l locale.Locale, length time.Duration) string {
	return l.T("plans.trial", "length", Duration(l, length))
}

// Duration names a length of time in days, or else in hours.
func Duration(l locale.Locale, length time.Duration) string {
	const day = 24 * time.Hour
	if length%day == 0 {
		return l.N("count.days", int64(length/day))
	}
	return l.N("count.hours", int64(length/time.Hour))
}

// TermOffer describes a term that can be bought: its length, one unit's price, and what it saves on paying monthly.
func TermOffer(l locale.Locale, b *book.Book, plan *book.Plan, region billing.RegionID, months int) string {
	text := UnitsPrice(l, b, plan, b.TermPrice(plan, region, months))
	return Dotted(l.N("count.months", int64(months)), text, Saving(l, SavedPercent(b, plan, region, months)))
}

// UnitsPrice says that a price is for each of a prepaid plan's units, unless the plan is flat.
func UnitsPrice(l locale.Locale, b *book.Book, plan *book.Plan, price exact.Number) string {
	text := l.Price(price, b.Currency)
	if plan.Prepaid.IsFlat() {
		return text
	}
	return l.T("line.per_package", "price", text, "size", l.Name(plan.Prepaid.Unit))
}

// Ordered describes an order's units and term, or its change of units and plan.
func Ordered(l locale.Locale, b *book.Book, o subscription.Order) string {
	w := o.Working
	var term string
	if w.Trial {
		term = Trial(l, o.Covers.Length())
	} else if w.Months > 0 {
		term = l.N("count.months", int64(w.Months))
	}
	plan, units := Plan(l, b, o.Plan), Units(l, b, o.Plan, o.Units)
	oldUnits := Units(l, b, w.OldPlan, w.OldUnits)
	switch {
	case w.OldPlan != "" && w.OldPlan != o.Plan:
		if oldUnits != "" && units != "" { // The new units name the unit.
			oldUnits = l.Count(w.OldUnits)
		}
		return Dotted(spaced(Plan(l, b, w.OldPlan), oldUnits)+" → "+spaced(plan, units), term)
	case units == "":
		return Dotted(plan, term)
	case w.OldPlan != "":
		return Dotted(l.Count(w.OldUnits)+" → "+units, term)
	}
	return Dotted(units, term)
}

func spaced(first, second string) string { return strings.TrimSpace(first + " " + second) }
