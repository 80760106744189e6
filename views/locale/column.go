package locale

import "meterbook/billing/money"

// Column shows a table's amounts in one currency, as Locale.Money does.
type Column struct {
	currency money.Currency
	numbers  numberFormat
}

// NewColumn returns a column in a currency. The rows do not change how an amount is shown.
func NewColumn[T any](c money.Currency, _ []T, _ func(T) []money.Amount) Column {
	return Column{currency: c}
}

// In returns the column with a reader's number format. Without it the format is English.
func (c Column) In(l Locale) Column {
	c.numbers = l.translation().numbers
	return c
}

// Money shows one of the amounts.
func (c Column) Money(a money.Amount) string {
	return c.numbers.digits(symbol(c.currency), a.Number(), c.currency.Places(), money.Places)
}

// Signed is Money with a plus sign on what comes in.
func (c Column) Signed(a money.Amount) string {
	if a > 0 {
		return "+" + c.Money(a)
	}
	return c.Money(a)
}
