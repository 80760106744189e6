package words

import (
	"strings"

	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/rating"
	"meterbook/billing/subscription"
	"meterbook/views/locale"
)

// Payment says what a bill has done to the balance, if expired credit had no part in it.
func Payment(l locale.Locale, b *book.Book, s bill.Summary) string {
	return BillPayment(l, b, bill.Bill{Summary: s})
}

// BillPayment says where a bill's money came from, or where it went.
func BillPayment(l locale.Locale, b *book.Book, issued bill.Bill) string {
	total, expired := issued.Total, issued.ExpiredCredit
	switch {
	case total == 0:
		return l.T("bill.nothing")
	case issued.Unpaid > 0:
		return l.T("bill.unpaid", "amount", l.Billed(issued.Unpaid, b))
	case total > 0 && expired == 0:
		return l.T("bill.taken")
	case total > 0 && expired == total:
		return l.T("bill.taken_expired")
	case total > 0:
		return l.T("bill.taken_partly", "balance", l.Billed(total-expired, b), "expired", l.Billed(expired, b))
	case expired == 0:
		return l.T("bill.returned")
	case expired == total:
		return l.T("bill.returned_expired")
	}
	return l.T("bill.returned_partly", "balance", l.Billed(expired-total, b), "expired", l.Billed(-expired, b))
}

// OrderPayment says what an order has done to the balance.
func OrderPayment(l locale.Locale, o subscription.Order) string {
	switch {
	case o.Working.Imported:
		return l.T("order.imported")
	case o.Amount == 0:
		return l.T("bill.nothing")
	case o.Kind == subscription.Correction:
		return l.T("order.corrected")
	case o.Amount < 0:
		return l.T("bill.returned")
	case o.Working.Automatic:
		return l.T("order.automatic")
	}
	return l.T("bill.taken")
}

// Covered describes a billed resource's region, and its plans during the period.
func Covered(l locale.Locale, b *book.Book, covered rating.BilledResource) string {
	plans := make([]string, len(covered.Plans))
	for i, id := range covered.Plans {
		plans[i] = Plan(l, b, id)
	}
	return Dotted(Region(l, b, covered.Region), strings.Join(plans, " → "))
}

// Payable rounds an amount that is asked for up to its currency's places, since no bank transfers less.
func Payable(a money.Amount, currency money.Currency) money.Amount {
	rounded, _ := money.FromNumber(a.Number().Round(currency.Places(), exact.Up)) // A debt is far below the limit.
	return rounded
}
