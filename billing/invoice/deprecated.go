package invoice

import "meterbook/billing/money"

// Reckoned is the closing balance that follows from the invoice's other figures.
//
// Deprecated: use ExpectedClosing.
func (v Invoice) Reckoned() money.Amount { return v.ExpectedClosing() }
