package words

import (
	"strings"

	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/rating"
	"meterbook/billing/subscription"
	"meterbook/views/locale"
)

// Payment says what a bill has done to the balance.
func Payment(l locale.Locale, b *book.Book, s bill.Summary) string {
	switch {
	case s.Total < 0:
		return l.T("bill.returned")
	case s.Unpaid > 0:
		return l.T("bill.unpaid", "amount", l.Billed(s.Unpaid, b))
	}
	return l.T("bill.taken")
}

// OrderPayment says the same of an order.
func OrderPayment(l locale.Locale, o subscription.Order) string {
	switch {
	case o.Amount < 0:
		return l.T("bill.returned")
	case o.Working.Automatic:
		return l.T("order.automatic")
	}
	return l.T("bill.taken")
}

// Covered gives a billed resource's region, and its plans through the period.
func Covered(l locale.Locale, b *book.Book, covered rating.Covered) string {
	plans := make([]string, len(covered.Plans))
	for i, id := range covered.Plans {
		plans[i] = Plan(l, b, id)
	}
	return Dotted(Region(l, b, covered.Region), strings.Join(plans, " → "))
}

// Ordered gives an order's units and term, or its change of units and plan.
func Ordered(l locale.Locale, b *book.Book, o subscription.Order) string {
	var term, from string
	if w := o.Working; w.Months > 0 {
		term = l.N("count.months", int64(w.Months))
	} else if from = l.Count(w.OldUnits) + " → "; w.OldPlan != o.Plan {
		from = Plan(l, b, w.OldPlan) + " " + from + Plan(l, b, o.Plan) + " "
	}
	return Dotted(from+Units(l, b, o.Plan, o.Units), term)
}
