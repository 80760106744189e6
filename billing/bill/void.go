package bill

import (
	"meterbook/billing/calendar"
	"meterbook/billing/money"
)

// Voiding previews what voiding one record would do to its period.
type Voiding struct {
	Period  calendar.Period
	With    money.Amount // The period's price with the record.
	Without money.Amount // The period's price without it.
	Change  money.Amount // The difference, limited so that no more is refunded than was billed.
	Billed  bool         // The period has a bill already.
	Level   bool         // The record sets a level, so later periods can change too.
	Monthly bool         // The record counts toward totals that the rest of its billing month is rated on.
	// Later is how many of that month's later periods, up to the present one, would change, and LaterChange by how much.
	Later       int64
	LaterChange money.Amount
	// OverLimit says that the period costs more than a bill can hold, with or without the record. It has no amounts
	// then.
	OverLimit bool
}
