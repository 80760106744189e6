package locale

import "meterbook/billing/money"

// Column shows a table's amounts in one currency, in English.
//
// Deprecated: use Locale.Money and Locale.Signed.
type Column struct{ currency money.Currency }

// NewColumn returns a column in a currency. The rows do not change how an amount is shown.
//
// Deprecated: use Locale.Money and Locale.Signed.
func NewColumn[T any](c money.Currency, _ []T, _ func(T) []money.Amount) Column { return Column{c} }

// Money shows one of the amounts.
func (c Column) Money(a money.Amount) string { return Locale{}.Money(a, c.currency) }

// Signed is Money with a plus sign on what comes in.
func (c Column) Signed(a money.Amount) string { return Locale{}.Signed(a, c.currency) }
