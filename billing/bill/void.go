package bill

import (
	"meterbook/billing/calendar"
	"meterbook/billing/money"
)

// Voiding is what taking one record out would do to its period.
type Voiding struct {
	Period  calendar.Period
	With    money.Amount // The period's price as its usage stands.
	Without money.Amount
	Change  money.Amount // The difference, but never more back than was billed.
	Billed  bool
	Level   bool // The record sets a level, so later periods can change too.
	// OverLimit says that the period costs more than a bill can hold, with or without the record. It has no amounts then.
	OverLimit bool
}
