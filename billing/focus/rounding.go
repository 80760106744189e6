package focus

import (
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/money"
)

// OfRounding returns the rows of an invoice's rounding entry, which make the month's rows add up to its net and its
// tax. Every row needs a service, so they take that of a book on the invoice.
func OfRounding(b *book.Book, month calendar.Period, net, tax money.Amount) (charges []Charge) {
	for _, c := range []Charge{
		{Category: Adjustment, Description: "Invoice rounding", Billed: net},
		{Category: Tax, Description: "Invoice rounding of tax", Billed: tax},
	} {
		if c.Billed != 0 {
			c.Book, c.Period = b, month
			c.List, c.Contracted = c.Billed.Number(), c.Billed.Number()
			charges = append(charges, c)
		}
	}
	return charges
}
