package payment

import (
	"meterbook/billing/money"
	"meterbook/billing/wallet"
)

// Patience is how long a pending card charge is waited for.
//
// Deprecated: use ChargeTimeout.
const Patience = ChargeTimeout

// Cover divides credit among the reversals whose debt it has paid.
//
// Deprecated: use AllocateCredit.
func Cover(reversals []Reversal, stillOwed money.Amount, credit wallet.ReversalCredit) []Reversal {
	return AllocateCredit(reversals, stillOwed, credit)
}

// Cover returns the smallest chargeable amount that is at least need.
//
// Deprecated: use RoundUp.
func (r Range) Cover(need money.Amount) money.Amount { return r.RoundUp(need) }
