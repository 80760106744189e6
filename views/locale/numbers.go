package locale

import (
	"strings"
	"unicode"

	"github.com/bojanz/currency"

	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// Count groups a whole number's digits.
func (l Locale) Count(n int64) string { return l.Number(exact.Int(n)) }

// Number is a quantity as people read it: three decimals, or as many as it takes to show a small one.
func (l Locale) Number(n exact.Number) string {
	places := int32(3)
	for size := exact.Max(n, n.Neg()); places < 12 && !n.IsZero() && size.Cmp(exact.Scaled(1, 1-places)) < 0; {
		places++
	}
	return l.digits("", n, 0, places)
}

// Exactly is a number with all its digits, as a record or a book gives it.
func (l Locale) Exactly(n exact.Number) string { return l.digits("", n, 0, 12) }

// Quantity is a number with its unit.
func (l Locale) Quantity(n exact.Number, unit book.Text) string {
	name := unit.Many(l.Language)
	if n.Equal(exact.Int(1)) {
		name = unit.In(l.Language)
	}
	return strings.TrimSpace(l.Number(n) + " " + name)
}

// Money shows every digit of an amount, and at least its currency's places.
func (l Locale) Money(a money.Amount, c money.Currency) string { return l.Price(a.Number(), c) }

// Signed is Money with a plus sign on what comes in.
func (l Locale) Signed(a money.Amount, c money.Currency) string {
	if a > 0 {
		return "+" + l.Money(a, c)
	}
	return l.Money(a, c)
}

// Headline is About for the figure that a page is about. It does not show a small cost as nothing.
func (l Locale) Headline(n exact.Number, c money.Currency) string {
	if n.Sign() > 0 && n.Round(c.Places(), exact.HalfEven).IsZero() {
		return "<" + l.About(exact.Scaled(1, -c.Places()), c)
	}
	return l.About(n, c)
}

// HasDecimalComma reports whether the language writes 1.5 as 1,5.
func (l Locale) HasDecimalComma() bool { return l.translation().numbers.point == "," }

// Price is Money for a price, which can have more places than an amount.
func (l Locale) Price(n exact.Number, c money.Currency) string {
	return l.digits(symbol(c), n, c.Places(), 12)
}

// Billed is Money in a book's currency.
func (l Locale) Billed(a money.Amount, b *book.Book) string { return l.Money(a, b.Currency) }

// Padded is Billed with all the book's places, so that the points of a column line up in a terminal.
func (l Locale) Padded(a money.Amount, b *book.Book) string {
	return l.digits(symbol(b.Currency), a.Number(), max(b.Rounding.Places, b.Currency.Places()), money.Places)
}

// Unrounded is a step on the way to an amount.
func (l Locale) Unrounded(n exact.Number, c money.Currency) string {
	return l.digits(symbol(c), n, c.Places(), money.Places)
}

// About is an amount in the currency's own places, for estimates and summaries.
func (l Locale) About(n exact.Number, c money.Currency) string {
	return l.digits(symbol(c), n.Round(c.Places(), exact.HalfEven), c.Places(), c.Places())
}

// Tick is an amount on a chart's axis.
func (l Locale) Tick(n exact.Number, c money.Currency) string {
	if _, whole := n.Int64(); whole {
		return l.digits(symbol(c), n, 0, 0)
	}
	return l.Price(n, c)
}

// Percent is a part of a whole, never shown as nothing unless it is.
func (l Locale) Percent(part, whole exact.Number) string {
	share := exact.Int(100).Share(part, whole)
	if share.Sign() > 0 && share.Cmp(exact.Int(1)) < 0 {
		return "<1%"
	}
	return l.digits("", share, 0, 0) + "%"
}

func symbol(c money.Currency) string {
	region := "en"
	if c == "CNY" || c == "JPY" {
		region = "zh" // It gives the yuan the plain sign, and tells the yen from it.
	}
	sign, _ := currency.GetSymbol(string(c), currency.NewLocale(region))
	if strings.TrimRightFunc(sign, unicode.IsLetter) != sign {
		sign += "\u00a0"
	}
	return sign
}

func (l Locale) digits(symbol string, n exact.Number, least, most int32) string {
	return l.translation().numbers.digits(symbol, n, least, most)
}
