package billing

import "meterbook/billing/exact"

// Terms are what an account adds to the book's prices, in per cent. The
// discount applies first, and the tax to what is left.
type Terms struct {
	Discount exact.Number `json:"discount,omitzero"`
	Tax      exact.Number `json:"tax,omitzero"`
}
