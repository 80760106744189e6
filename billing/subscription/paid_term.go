package subscription

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// TermPrice is the price at which a term was bought. Later prices and discounts do not change it. It is stored as
// JSON, so the names are fixed.
type TermPrice struct {
	UnitPrice exact.Number       `json:"unit_price"`        // For a month: a yearly price is kept as its exact twelfth.
	Discount  exact.Number       `json:"discount,omitzero"` // Per cent.
	Coupon    billing.CouponCode `json:"-"`                 // Set by TermsByDiscount, if a coupon gave the discount.
}

// Monthly is what some units cost for a month, after the discount.
func (p TermPrice) Monthly(units int64) exact.Number {
	list := p.UnitPrice.Mul(exact.Int(units))
	return list.Sub(list.Percent(p.Discount))
}

// Equal reports whether the unit price and the discount are the same.
func (p TermPrice) Equal(other TermPrice) bool {
	return p.UnitPrice.Equal(other.UnitPrice) && p.Discount.Equal(other.Discount)
}

// Term is a span that one order bought, with what it bought and the price. It is whole months, unless it is a trial.
type Term struct {
	calendar.Period
	TermPrice
	Selection
	Trial bool
}

// meanMonth is within three days of a month's length, and any number of them is as close to that many real months.
const meanMonth = 730*time.Hour + 29*time.Minute

// Months returns the length of a paid term.
func (t Term) Months() int { return max(1, int(t.Length().Round(meanMonth)/meanMonth)) }

// MonthlyListPrice returns what a book asks for one unit of the subscription's plan, for each month of a term as long
// as its last.
func (s Subscription) MonthlyListPrice(b *book.Book) exact.Number {
	months := 1
	if n := len(s.Paid.Terms); n > 0 && !s.EndsWithTrial() {
		months = Term{Period: s.Paid.Terms[n-1]}.Months()
	}
	return b.MonthlyPriceOn(b.Plan(s.Plan), s.Region, months)
}

// PaidTerms returns the running term and those that are paid ahead, in order.
func (s Subscription) PaidTerms(now time.Time) []Term {
	return Pricing{Now: now}.paidTerms(s)
}

// paidTerms returns the terms that have not ended. One without a recorded price gets the subscription's latest
// price and the account's current discount.
func (p Pricing) paidTerms(s Subscription) (terms []Term) {
	for i, period := range s.Paid.Terms {
		price := TermPrice{UnitPrice: s.UnitPrice, Discount: p.Terms.Discount}
		if i < len(s.Paid.Prices) {
			price = s.Paid.Prices[i]
		}
		if period.End.After(p.Now) {
			terms = append(terms, Term{period, price, s.selectionAt(period.Start), s.InTrial(period.Start)})
		}
	}
	return terms
}

func (p *Paid) add(t Term) {
	p.Terms = append(p.Terms, t.Period)
	p.Prices = append(p.Prices, t.TermPrice)
}

func (p *Paid) set(terms []Term) {
	p.Terms, p.Prices = nil, nil
	for _, t := range terms {
		p.add(t)
	}
}

// LacksPrices reports whether the terms were stored without their prices, as format 9 did.
func (p Paid) LacksPrices() bool { return len(p.Prices) < len(p.Terms) }

// RecoverPrices sets each term's price from the subscription's orders, which are given oldest first.
func (p *Paid) RecoverPrices(orders []Order) {
	p.Prices = make([]TermPrice, len(p.Terms))
	for _, o := range orders {
		w := o.Working
		switch o.Kind {
		case Correction:
		case Purchase, Renewal:
			i := slices.IndexFunc(p.Terms, func(t calendar.Period) bool { return t.End.Equal(o.Covers.End) })
			if i >= 0 {
				p.Prices[i] = TermPrice{UnitPrice: w.UnitPrice, Discount: w.Terms.Discount}
			}
		default: // A term that was bought later is given its own price by its own order.
			for i, price := range p.Prices {
				p.Prices[i] = price.afterFormat9Change(o)
			}
		}
	}
}

// afterFormat9Change returns a term's price after an upgrade or downgrade. Format 9 charged an upgrade at the latest
// price and that day's discount. Where those were not the term's own, the term gets the mean of what was paid.
func (p TermPrice) afterFormat9Change(o Order) TermPrice {
	w := o.Working
	after := p
	if o.Plan != w.OldPlan {
		after.UnitPrice = w.UnitPrice
	}
	paid := p.Monthly(w.OldUnits).Add(w.NewHourly.Sub(w.OldHourly).Mul(exact.Int(HoursInMonth)))
	if o.Kind != Upgrade || len(w.Changes) > 0 || paid.Equal(after.Monthly(o.Units)) {
		return after
	}
	return TermPrice{UnitPrice: paid.Mul(exact.Ratio(1, o.Units)).Round(money.Places, exact.Up)}
}
